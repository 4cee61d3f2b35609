package periscope.sources.uplink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.formats.arrays.UnreadableFileException;

/**
 * The SRS estimates in a stream of OpenAirInterface's T tracer. The stream starts with the
 * station's list of events, whose FORMAT line says where the fields lie.
 */
final class TTracer implements SoundingSource {
  static final String EVENT = "GNB_PHY_UL_FREQ_CHANNEL_ESTIMATE";
  private static final int LIST_PART = -1;
  private static final int LIST_END = -2;

  /** The time and the event's number. */
  private static final int HEAD_BYTES = 20;

  private static final int MOST_EVENT_BYTES = 16 << 20;
  private static final int MOST_LIST_BYTES = 16 << 20;
  private static final int MOST_BINS = 1 << 14;

  /** A sounding is a multiple of four resource blocks wide. */
  private static final int WIDTH_UNIT = 48;

  private final Records records;
  private final List<String> events = new ArrayList<>();

  /** Each field's type and name. */
  private final List<String[]> fields = new ArrayList<>();

  private final Map<Integer, Band> bands = new HashMap<>();

  /** The antennas of the sounding that is being gathered. */
  private final List<ShortBuffer> antennas = new ArrayList<>();

  private int rnti;
  private long timeNs;

  private record Band(int bins, int first, int tones, int comb) {}

  TTracer(Records records) throws IOException {
    this.records = records;
    var list = new ByteArrayOutputStream();
    ByteBuffer event = event();
    for (;
        event != null
            && event.getInt(16) == LIST_PART
            && event.limit() >= HEAD_BYTES + 4
            && list.size() < MOST_LIST_BYTES;
        event = event()) {
      list.write(event.array(), HEAD_BYTES + 4, event.limit() - HEAD_BYTES - 4);
    }
    if (event == null || event.getInt(16) != LIST_END) {
      throw refusal("does not start with a whole list of T tracer events");
    }
    list.toString(ISO_8859_1)
        .lines()
        .map(line -> line.split("=", 2))
        .filter(parts -> parts.length == 2)
        .forEach(
            parts -> {
              if (parts[0].strip().equals("ID")) {
                events.add(parts[1].strip());
              } else if (parts[0].strip().equals("FORMAT")
                  && !events.isEmpty()
                  && events.get(events.size() - 1).equals(EVENT)) {
                Arrays.stream(parts[1].split(":", -1))
                    .forEach(field -> fields.add(field.strip().split("\\s*,\\s*", 2)));
              }
            });
    if (fields.stream().anyMatch(field -> field.length != 2 || !field[0].matches("int|buffer"))
        || fields.stream().filter(field -> field[0].equals("buffer")).count() != 1) {
      throw refusal(
          "has no event " + EVENT + " of whole numbers and one buffer; is it a 5G station?");
    }
  }

  static boolean begins(ByteBuffer first) {
    return first.limit() >= 28
        && first.getInt(20) == LIST_PART
        && first.getInt(24) == first.getInt(0) - 24;
  }

  /** Returns the message that makes a station send the estimates, and nothing else. */
  byte[] request() {
    ByteBuffer request =
        ByteBuffer.allocate(5 + 4 * events.size())
            .order(ByteOrder.LITTLE_ENDIAN)
            .put((byte) 1)
            .putInt(events.size());
    events.forEach(event -> request.putInt(event.equals(EVENT) ? 1 : 0));
    return request.array();
  }

  @Override
  public @Nullable Sounding next() throws IOException {
    int wanted = events.indexOf(EVENT);
    for (ByteBuffer event; (event = event()) != null; ) {
      Map<String, Integer> numbers = new HashMap<>();
      ShortBuffer values = event.getInt(16) == wanted ? parse(event, numbers) : null;
      if (values == null || numbers.getOrDefault("port", 0) != 0) {
        continue;
      }
      int antenna = numbers.getOrDefault("antenna", 0);
      Sounding whole = antenna == 0 ? gathered() : null;
      if (antenna == 0) {
        rnti = numbers.getOrDefault("rnti", 0);
        timeNs = event.getLong(0) * 1_000_000_000 + event.getLong(8);
      }
      if (antenna == antennas.size()
          && antenna < SrsGrid.MOST_ANTENNAS
          && rnti == numbers.getOrDefault("rnti", 0)) {
        antennas.add(values);
      }
      if (whole != null) {
        return whole;
      }
    }
    return gathered();
  }

  private @Nullable ByteBuffer event() throws IOException {
    ByteBuffer length = records.read(4);
    if (length != null && (length.getInt(0) < HEAD_BYTES || length.getInt(0) > MOST_EVENT_BYTES)) {
      records.giveUp("an event of " + length.getInt(0) + " bytes");
      return null;
    }
    return length == null ? null : records.read(length.getInt(0));
  }

  private @Nullable ShortBuffer parse(ByteBuffer event, Map<String, Integer> numbers) {
    ShortBuffer values = null;
    event.position(HEAD_BYTES);
    for (String[] field : fields) {
      boolean buffer = field[0].equals("buffer");
      boolean there = event.remaining() >= 4;
      int number = there ? event.getInt() : 0;
      if (!there
          || (buffer && (number < 0 || number > Math.min(event.remaining(), 4 * MOST_BINS)))) {
        records.giveUp("an estimate that does not fit its FORMAT line");
        return null;
      }
      if (buffer) {
        values =
            event.slice(event.position(), number).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
        event.position(event.position() + number);
      } else {
        numbers.put(field[1].toLowerCase(Locale.ROOT), number);
      }
    }
    return values;
  }

  private @Nullable Sounding gathered() {
    List<ShortBuffer> all = List.copyOf(antennas);
    antennas.clear();
    Band band =
        all.isEmpty() ? null : bands.computeIfAbsent(rnti & 0xffff, unused -> band(all.get(0)));
    if (band == null || all.stream().anyMatch(values -> values.limit() / 2 != band.bins)) {
      return null;
    }
    Samples estimates = Samples.allocate(SampleFormat.CF32, all.size(), 1, band.tones);
    for (int i = 0; i < estimates.count(); i++) {
      int at = 2 * ((band.first + i % band.tones * band.comb) % band.bins);
      estimates.setFloats(i, all.get(i / band.tones).get(at), all.get(i / band.tones).get(at + 1));
    }
    return new Sounding(timeNs, rnti & 0xffff, band.comb, 0, estimates);
  }

  /**
   * The band is what the longest run of zeros leaves, in whichever order the bins are. The station
   * interpolates between its tones, which lie at least two apart, so every second bin holds all.
   */
  private static @Nullable Band band(ShortBuffer values) {
    int bins = values.limit() / 2;
    int[] used =
        IntStream.range(0, bins)
            .filter(bin -> values.get(2 * bin) != 0 || values.get(2 * bin + 1) != 0)
            .toArray();
    if (used.length < SrsResource.FEWEST_TONES) {
      return null;
    }
    IntUnaryOperator gap =
        i -> Math.floorMod(used[i] - used[Math.floorMod(i - 1, used.length)], bins);
    int first =
        IntStream.range(0, used.length)
            .boxed()
            .max(Comparator.comparingInt(gap::applyAsInt))
            .orElseThrow();
    int comb = IntStream.range(0, used.length).map(gap).min().orElseThrow() >= 4 ? 4 : 2;
    int width = WIDTH_UNIT * Math.round((bins - gap.applyAsInt(first) + 1f) / WIDTH_UNIT);
    return new Band(bins, used[first], Math.max(width, WIDTH_UNIT) / comb, comb);
  }

  private UnreadableFileException refusal(String fault) throws IOException {
    records.close();
    return new UnreadableFileException(records.name, fault);
  }

  @Override
  public double progress() {
    return records.progress();
  }

  @Override
  public void close() throws IOException {
    records.close();
  }
}
