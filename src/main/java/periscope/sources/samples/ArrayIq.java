package periscope.sources.samples;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.formats.arrays.Capture;
import periscope.formats.arrays.NumberArray;
import periscope.sources.waveform.IqStream;

/**
 * Time-domain IQ out of arrays [sample][channel] that start together, with the gaps that their
 * captures tell of.
 */
final class ArrayIq implements IqStream {
  /** A host's stamps jitter by this much, and OfdmReader finds shorter gaps by itself. */
  private static final double JITTER_NS = 1e6;

  private final List<Strand> strands = new ArrayList<>();
  private final long length;
  private final Capture.Source captures;
  private final double sampleNs;
  private final long startNs;
  private @Nullable Capture ahead;

  /** The stream's index less the file's, if it is known. */
  private OptionalLong shift;

  /** Up to the last capture that was heeded: where that starts, and how much was lost. */
  private long heededAt;

  private long lost;

  // What was lost before the last run, and where that ends.
  private long lostBefore;
  private long end;

  ArrayIq(List<NumberArray> arrays, Capture.Source captures, double sampleRateHz)
      throws IOException {
    arrays.forEach(array -> array.parts().forEach(this::addStrands));
    length = arrays.stream().mapToLong(array -> array.length(0)).min().orElseThrow();
    this.captures = captures;
    sampleNs = 1e9 / sampleRateHz;
    Capture first = Objects.requireNonNullElse(captures.next(), Capture.BARE);
    startNs = first.timeNs();
    shift = OptionalLong.of(first.streamIndex().orElse(0));
    ahead = captures.next();
  }

  /** A radio's own formats are copied as they are. Other numbers become CF32, one by one. */
  private void addStrands(NumberArray array) {
    int channels = (int) array.length(1);
    Optional<SampleFormat> interleaved =
        array
            .wireFormat(array.stride(1))
            .filter(unused -> array.stride(0) == channels * array.stride(1));
    int together = interleaved.isPresent() ? channels : 1;
    Optional<SampleFormat> format = interleaved.or(() -> array.wireFormat(array.stride(0)));
    int bytes = together * format.orElse(SampleFormat.CF32).bytes();
    for (int channel = 0; channel < channels; channel += together) {
      long from = channel * array.stride(1);
      strands.add(
          new Strand(
              together,
              format.orElse(SampleFormat.CF32),
              format.isPresent()
                  ? (first, count, into, at) ->
                      array.copyBytes(from + first * array.stride(0), count * bytes, into, at)
                  : (first, count, into, at) ->
                      convert(array, from + first * array.stride(0), count, into, at)));
    }
  }

  private static void convert(NumberArray array, long place, int count, byte[] into, int at) {
    var pairs = new Samples();
    pairs.wrap(into, at, SampleFormat.CF32, 1);
    for (int i = 0; i < count; i++, place += array.stride(0)) {
      pairs.setFloats(i, (float) array.re(place), (float) array.im(place));
    }
  }

  @Override
  public List<Strand> strands() {
    return strands;
  }

  @Override
  public long hold(long from, long until) throws IOException {
    end = Math.min(until, length);
    // A gap that was found ahead still ends the run, until it is passed.
    while (heededAt <= from || lost == lostBefore) {
      lostBefore = heededAt <= from ? lost : lostBefore;
      if (ahead == null || ahead.start() >= end) {
        return end;
      }
      heededAt = ahead.start();
      heed(ahead);
      ahead = captures.next();
    }
    end = Math.min(end, heededAt);
    return end;
  }

  @Override
  public boolean ended() {
    return end == length;
  }

  private void heed(Capture capture) {
    if (capture.streamIndex().isPresent()) {
      long now = capture.streamIndex().getAsLong() - heededAt;
      // An index that falls is a new stream, and so a gap of unknown length.
      lost += now < shift.orElse(now) ? 1 : now - shift.orElse(now);
      shift = OptionalLong.of(now);
    }
    long countedNs = startNs + Math.round((heededAt + lost) * sampleNs);
    if (capture.stamp().filter(stamp -> stamp.contradicts(countedNs, JITTER_NS)).isPresent()) {
      lost += Math.round((capture.timeNs() - countedNs) / sampleNs);
      shift = capture.streamIndex().isPresent() ? shift : OptionalLong.empty();
    }
  }

  @Override
  public long lost() {
    return lostBefore;
  }

  @Override
  public long startNs() {
    return startNs;
  }

  @Override
  public double progress() {
    return (double) end / length;
  }
}
