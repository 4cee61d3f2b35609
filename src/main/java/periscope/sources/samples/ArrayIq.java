package periscope.sources.samples;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import periscope.formats.arrays.Capture;
import periscope.formats.arrays.NumberArray;
import periscope.sources.waveform.IqStream;

/** Time-domain IQ out of an array [sample][channel], with the gaps that its captures tell of. */
final class ArrayIq implements IqStream {
  /** A host's stamps jitter by this much, and OfdmReader finds shorter gaps by itself. */
  private static final double JITTER_NS = 1e6;

  /** The channels lie interleaved, so they are read in runs that stay in the cache. */
  private static final int RUN = 2048;

  private final NumberArray array;
  private final Capture.Source captures;
  private final double sampleNs;
  private final long startNs;

  /** One run of all channels, where they lie together and so can be copied in bulk; else empty. */
  private final float[] interleaved;

  private @Nullable Capture ahead;

  /** The stream's index less the file's, if it is known. */
  private OptionalLong shift;

  private long next;
  private long lost;

  ArrayIq(NumberArray array, Capture.Source captures, double sampleRateHz) throws IOException {
    this.array = array;
    this.captures = captures;
    sampleNs = 1e9 / sampleRateHz;
    interleaved = new float[array.storedByRows() ? Math.toIntExact(2 * RUN * array.length(1)) : 0];
    Capture first = Objects.requireNonNullElse(captures.next(), Capture.BARE);
    startNs = first.timeNs();
    shift = OptionalLong.of(first.streamIndex().orElse(0));
    ahead = captures.next();
  }

  @Override
  public int read(float[][] channels, int at, int most) throws IOException {
    for (; ahead != null && ahead.start() <= next; ahead = captures.next()) {
      heed(ahead);
    }
    long end = Math.min(array.length(0), ahead == null ? Long.MAX_VALUE : ahead.start());
    int count = (int) Math.min(most, end - next);
    for (int done = 0; done < count; done += RUN) {
      copyRun(next + done, Math.min(RUN, count - done), channels, at + done);
    }
    next += Math.max(0, count);
    return count > 0 ? count : -1;
  }

  private void copyRun(long first, int count, float[][] channels, int at) {
    boolean together = interleaved.length > 0;
    if (together) {
      array.copy(first * array.stride(0), 1, count * channels.length, interleaved, 0);
    }
    for (int channel = 0; channel < channels.length; channel++) {
      float[] pairs = channels[channel];
      if (!together) {
        array.copy(
            first * array.stride(0) + channel * array.stride(1), array.stride(0), count, pairs, at);
        continue;
      }
      for (int to = 2 * at, from = 2 * channel;
          to < 2 * (at + count);
          to += 2, from += 2 * channels.length) {
        pairs[to] = interleaved[from];
        pairs[to + 1] = interleaved[from + 1];
      }
    }
  }

  private void heed(Capture capture) {
    if (capture.streamIndex().isPresent()) {
      long now = capture.streamIndex().getAsLong() - next;
      // An index that falls is a new stream, and so a gap of unknown length.
      lost += now < shift.orElse(now) ? 1 : now - shift.orElse(now);
      shift = OptionalLong.of(now);
    }
    long countedNs = startNs + Math.round((next + lost) * sampleNs);
    if (capture.stamp().filter(stamp -> stamp.contradicts(countedNs, JITTER_NS)).isPresent()) {
      lost += Math.round((capture.timeNs() - countedNs) / sampleNs);
      shift = capture.streamIndex().isPresent() ? shift : OptionalLong.empty();
    }
  }

  @Override
  public long lost() {
    return lost;
  }

  @Override
  public long startNs() {
    return startNs;
  }

  @Override
  public double progress() {
    return (double) next / array.length(0);
  }
}
