package periscope.formats.arrays;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A SigMF recording. Its one array is [sample][channel], from the first capture's start on. */
public final class Sigmf implements ArrayFile {
  private static final Pattern DATATYPE = Pattern.compile("c([fiu])(8|16|32|64)(?:_(le|be))?");
  private static final int MOST_CHANNELS = 1024;

  /** Channels that were recorded together are stamped alike to a millisecond, even by a host. */
  private static final double TOGETHER_NS = 1e6;

  private final JsonFile meta;
  private final JsonNode global;
  private final NumberArray samples;

  /** Finds the samples that the metadata names. */
  interface DataFinder {
    MappedBytes find(JsonNode global) throws IOException;
  }

  private Sigmf(JsonFile meta, JsonNode global, NumberArray samples) {
    this.meta = meta;
    this.global = global;
    this.samples = samples;
  }

  static Sigmf of(JsonFile meta, DataFinder finder) throws IOException {
    JsonNode global = meta.object("global");
    NumberType type = type(meta.name(), global);
    long channels = global.has("core:num_channels") ? global.get("core:num_channels").asLong() : 1;
    if (channels < 1 || channels > MOST_CHANNELS) {
      throw new UnreadableFileException(
          meta.name(), "needs core:num_channels from 1 to " + MOST_CHANNELS);
    }
    long sampleBytes = 2L * type.bytes() * channels;
    MappedBytes data = withoutHeaders(meta, global, finder.find(global), sampleBytes);
    return new Sigmf(
        meta,
        global,
        NumberArray.stored(
            meta.name(),
            Elements.Stored.of(data, type, true),
            new long[] {data.length() / sampleBytes, channels},
            false));
  }

  /** Returns the recordings as the channels of one, or nothing if they were not made together. */
  static Optional<Sigmf> joined(String name, List<Sigmf> parts) throws IOException {
    Sigmf first = parts.get(0);
    for (Sigmf other : parts) {
      if (!first.madeWith(other)) {
        return Optional.empty();
      }
    }
    return Optional.of(
        new Sigmf(
            first.meta,
            first.global,
            NumberArray.joined(name, parts.stream().map(part -> part.samples).toList())));
  }

  @Override
  public Map<String, Long> sizes() {
    return Map.of("", samples.count());
  }

  @Override
  public NumberArray open(String unused) {
    return samples;
  }

  public JsonNode global() {
    return global;
  }

  /** The captures as they are written, one by one. */
  public interface RawCaptures {
    /** Returns null after the last. */
    @Nullable JsonNode next() throws IOException;
  }

  public RawCaptures rawCaptures() throws IOException {
    return meta.list("captures")::next;
  }

  public Capture.Source captures() throws IOException {
    long firstStart = firstStart(meta);
    JsonFile.Items items = meta.list("captures");
    return () -> {
      JsonNode capture = items.next();
      return capture == null
          ? null
          : new Capture(
              start(capture) - firstStart,
              capture.hasNonNull("core:global_index")
                  ? OptionalLong.of(capture.get("core:global_index").asLong())
                  : OptionalLong.empty(),
              stamp(meta, capture));
    };
  }

  /** Returns the centre frequency, of those that the captures give, that lies furthest from one. */
  public OptionalDouble frequencyFurthestFrom(double hertz) throws IOException {
    OptionalDouble furthest = OptionalDouble.empty();
    JsonFile.Items items = meta.list("captures");
    for (JsonNode capture; (capture = items.next()) != null; ) {
      double given = capture.path("core:frequency").asDouble();
      if (given > 0 && Math.abs(given - hertz) > Math.abs(furthest.orElse(hertz) - hertz)) {
        furthest = OptionalDouble.of(given);
      }
    }
    return furthest;
  }

  private boolean madeWith(Sigmf other) throws IOException {
    Capture.Source ours = captures();
    Capture.Source theirs = other.captures();
    while (true) {
      Capture a = ours.next();
      Capture b = theirs.next();
      if (a == null || b == null) {
        return (a == null || a.start() == 0) && (b == null || b.start() == 0);
      }
      if (a.start() != b.start()
          || !a.streamIndex().equals(b.streamIndex())
          || (b.stamp().isPresent()
              && a.stamp()
                  .filter(stamp -> stamp.contradicts(b.timeNs(), TOGETHER_NS))
                  .isPresent())) {
        return false;
      }
    }
  }

  private static NumberType type(String name, JsonNode global) throws UnreadableFileException {
    Matcher datatype =
        DATATYPE.matcher(global.path("core:datatype").asText().strip().toLowerCase(Locale.ROOT));
    if (!datatype.matches()
        || (datatype.group(3) == null && !datatype.group(2).equals("8"))
        || datatype.group().startsWith("cf8")) {
      throw new UnreadableFileException(
          name,
          "needs a complex core:datatype with a byte order in its global object, such as cf32_le or ci16_be");
    }
    return new NumberType(
        datatype.group(1).charAt(0),
        Integer.parseInt(datatype.group(2)) / 8,
        "be".equals(datatype.group(3)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Returns the captures' samples, one after the other; in a copy if headers stand between them.
   */
  private static MappedBytes withoutHeaders(
      JsonFile meta, JsonNode global, MappedBytes data, long sampleBytes) throws IOException {
    long end = data.length() - within(global.path("core:trailing_bytes").asLong(), data.length());
    JsonFile.Items captures = meta.list("captures");
    JsonNode first = captures.next();
    if (first == null) {
      return data.slice(0, end);
    }
    // Some writers count from the file's start, though they give an offset.
    long offset = Math.max(0, global.path("core:offset").asLong());
    long skipped = within(start(first) - (start(first) >= offset ? offset : 0), end);
    long from = within(skipped * sampleBytes + header(first, end), end);
    MappedBytes copy = null;
    long copied = 0;
    long last = start(first);
    for (JsonNode capture; (capture = captures.next()) != null; last = start(capture)) {
      if (start(capture) < last) {
        throw new UnreadableFileException(
            meta.name(), "has captures that are not in the order of their core:sample_start");
      }
      if (header(capture, end) > 0) {
        copy = copy == null ? MappedBytes.scratch(meta.name(), end) : copy;
        long length =
            within(within(start(capture) - start(first), end) * sampleBytes - copied, end - from);
        copy.fill(copied, data.slice(from, length).stream(), length);
        copied += length;
        from = within(from + length + header(capture, end), end);
      }
    }
    if (copy == null) {
      return data.slice(from, end - from);
    }
    copy.fill(copied, data.slice(from, end - from).stream(), end - from);
    return copy.slice(0, copied + end - from);
  }

  private static Optional<Capture.Stamp> stamp(JsonFile meta, JsonNode capture)
      throws UnreadableFileException {
    return capture.hasNonNull("core:datetime")
        ? Optional.of(Capture.Stamp.parse(meta.name(), capture.get("core:datetime").asText()))
        : Optional.empty();
  }

  private static long firstStart(JsonFile meta) throws IOException {
    JsonNode first = meta.list("captures").next();
    return first == null ? 0 : start(first);
  }

  private static long start(JsonNode capture) {
    return Math.max(0, capture.path("core:sample_start").asLong());
  }

  private static long header(JsonNode capture, long most) {
    return within(capture.path("core:header_bytes").asLong(), most);
  }

  private static long within(long value, long most) {
    return Math.max(0, Math.min(value, most));
  }
}
