package periscope.sources.waveform;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.dsp.Rails;
import periscope.formats.Figures;

/** The next samples of every channel of a stream, with no known gap among them. */
final class IqWindow {
  private static final Logger LOG = LoggerFactory.getLogger(IqWindow.class);

  /** I, Q pairs, by channel. */
  final float[][] channels;

  /** How many samples each holds. */
  int filled;

  private final IqStream stream;
  private final String name;
  private final Rails rails = new Rails();

  /** By channel: the samples that it is ahead by, which wait for the others. */
  private final float[][] waiting;

  /** The first sample, counted from the stream's start with the lost ones. */
  private long first;

  private long lost;
  private long toSkip;
  private long gaps;
  private long clipped;

  IqWindow(IqStream stream, String name, int channelCount, int capacity) {
    this.stream = stream;
    this.name = name;
    channels = new float[channelCount][2 * capacity];
    waiting = new float[channelCount][0];
  }

  /** Reads until it is full or the stream ends. Says whether it had to start again after a gap. */
  boolean fill() throws IOException {
    int capacity = channels[0].length / 2;
    boolean broken = false;
    for (int count;
        filled < capacity && (count = stream.read(channels, filled, capacity - filled)) > 0; ) {
      holdBack(count);
      int before = filled;
      filled += count;
      if (stream.lost() == lost) {
        discard(toSkip);
      } else {
        discard(before);
        first += stream.lost() - lost;
        lost = stream.lost();
        broken = true;
        countGap();
      }
    }
    return broken;
  }

  /** Forgets so many samples, of which some may not have arrived yet. */
  void discard(long samples) {
    int now = (int) Math.min(samples, filled);
    for (int channel = 0; channel < channels.length && now > 0; channel++) {
      System.arraycopy(channels[channel], 2 * now, channels[channel], 0, 2 * (filled - now));
    }
    filled -= now;
    first += now;
    toSkip = samples - now;
  }

  /**
   * Forgets so many samples of one channel, which is late by that; or, for a negative number, of
   * all others.
   */
  void align(int late, int samples, int reference) {
    int count = Math.abs(samples);
    for (int c = 0; c < channels.length; c++) {
      if ((c == late) == (samples > 0)) {
        System.arraycopy(channels[c], 2 * count, channels[c], 0, 2 * (filled - count));
        first += c == reference ? count : 0;
      } else {
        float[] longer =
            Arrays.copyOfRange(channels[c], 2 * (filled - count), 2 * filled + waiting[c].length);
        System.arraycopy(waiting[c], 0, longer, 2 * count, waiting[c].length);
        waiting[c] = longer;
      }
    }
    filled -= count;
    int common =
        Math.min(
            2 * count, Arrays.stream(waiting).mapToInt(pairs -> pairs.length).min().orElseThrow());
    for (int c = 0; c < channels.length; c++) {
      System.arraycopy(waiting[c], 0, channels[c], 2 * filled, common);
      waiting[c] = Arrays.copyOfRange(waiting[c], common, waiting[c].length);
    }
    filled += common / 2;
  }

  /** Passes so many samples that were just read through each channel's wait. */
  private void holdBack(int count) {
    for (int c = 0; c < channels.length; c++) {
      float[] held = waiting[c];
      if (held.length > 0) {
        float[] both = Arrays.copyOf(held, held.length + 2 * count);
        System.arraycopy(channels[c], 2 * filled, both, held.length, 2 * count);
        System.arraycopy(both, 0, channels[c], 2 * filled, 2 * count);
        System.arraycopy(both, 2 * count, held, 0, held.length);
      }
    }
  }

  /** Says how much of a file's end made no CPI, if that is more than so many samples. */
  void tellOfTheRest(int usual, double sampleRateHz) {
    if (filled > usual && stream.progress() == 1) {
      LOG.info(
          "{}: the last {} are too few for a CPI, and are left out",
          name,
          Figures.of(filled / sampleRateHz, "s"));
      filled = 0;
    }
  }

  long timeNs(int sample, double sampleRateHz) {
    return stream.startNs() + Math.round((first + sample) / sampleRateHz * 1e9);
  }

  /** Notes a gap that only the samples show. */
  void untoldGap() {
    stream.noteGap();
    countGap();
  }

  long gaps() {
    return gaps;
  }

  /** The transforms hide the rails from the detector, so they are looked for here. */
  void warnOfClipping() {
    warnOfClipping(channel -> rails.clipped(channels[channel], 0, 2 * filled));
  }

  void warnOfClipping(IntPredicate isClipped) {
    for (int channel = 0; channel < channels.length; channel++) {
      if (isClipped.test(channel) && Long.bitCount(++clipped) == 1) {
        LOG.warn(
            "{}: channel {} is clipped, which raises the noise and makes ghosts; lower its gain",
            name,
            channel);
      }
    }
  }

  private void countGap() {
    if (Long.bitCount(++gaps) == 1) {
      LOG.warn("{}: samples are missing; {} gaps so far", name, gaps);
    }
  }
}
