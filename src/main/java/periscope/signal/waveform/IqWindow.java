package periscope.signal.waveform;

import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.signal.dsp.Rails;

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
  }

  /** Reads until it is full or the stream ends. Says whether it had to start again after a gap. */
  boolean fill() throws IOException {
    int capacity = channels[0].length / 2;
    boolean broken = false;
    for (int count;
        filled < capacity && (count = stream.read(channels, filled, capacity - filled)) > 0; ) {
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
    for (int channel = 0; channel < channels.length; channel++) {
      if (rails.clipped(channels[channel], 2 * filled) && Long.bitCount(++clipped) == 1) {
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
