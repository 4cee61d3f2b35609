package periscope.sources.waveform;

import java.io.IOException;

/**
 * Raises a stream's sample rate, by a windowed sinc. All channels get the same filter, so its droop
 * cancels.
 */
final class Resampler extends IqFilter {
  /**
   * Under a Blackman window, these keep the images of a band that fills 0.77 of the rate 70 dB
   * down.
   */
  private static final int TAPS = 24;

  /** The nearest of so many phases errs by less than −60 dB. */
  private static final int PHASES = 1024;

  private static final int RUN = 1 << 14;
  private static final float[] WEIGHTS = weights();

  private final double step;
  private final float[][] held;
  private int filled = TAPS / 2 - 1;

  /** Where among the held samples the next output's first tap lies. */
  private double position;

  private long lost;

  /** Takes so many of the source's samples, at most 1, for each of its own. */
  Resampler(IqStream source, int channels, double step) {
    super(source);
    this.step = step;
    held = new float[channels][2 * (RUN + TAPS)];
  }

  @Override
  public int read(float[][] channels, int at, int most) throws IOException {
    while ((int) position + TAPS > filled) {
      int used = (int) position;
      for (float[] pairs : held) {
        System.arraycopy(pairs, 2 * used, pairs, 0, 2 * (filled - used));
      }
      filled -= used;
      position -= used;
      int count = source.read(held, filled, RUN);
      if (count < 0) {
        return -1;
      }
      filled += count;
    }
    lost = (long) Math.ceil(source.lost() / step);
    int count = 0;
    for (; count < most && (int) position + TAPS <= filled; count++, position += step) {
      int first = (int) position;
      int phase = TAPS * (int) Math.round((position - first) * PHASES);
      for (int c = 0; c < held.length; c++) {
        float[] pairs = held[c];
        float re = 0;
        float im = 0;
        for (int tap = 0; tap < TAPS; tap++) {
          re += WEIGHTS[phase + tap] * pairs[2 * (first + tap)];
          im += WEIGHTS[phase + tap] * pairs[2 * (first + tap) + 1];
        }
        channels[c][2 * (at + count)] = re;
        channels[c][2 * (at + count) + 1] = im;
      }
    }
    return count;
  }

  @Override
  public long lost() {
    return lost;
  }

  private static float[] weights() {
    var weights = new float[(PHASES + 1) * TAPS];
    for (int i = 0; i < weights.length; i++) {
      int phase = i / TAPS;
      double x = Math.PI * (i % TAPS + 1 - TAPS / 2.0 - (double) phase / PHASES);
      double window = 0.42 + 0.5 * Math.cos(2 * x / TAPS) + 0.08 * Math.cos(4 * x / TAPS);
      weights[i] = (float) (x == 0 ? 1 : window * Math.sin(x) / x);
    }
    return weights;
  }
}
