package periscope.sources.waveform;

import java.util.function.IntToDoubleFunction;
import periscope.dsp.Taps;

/**
 * Gives a signal's values between its samples, by a windowed sinc. All channels get the same
 * filter, so its droop cancels.
 */
final class Resampler {
  /**
   * Under this window, the images of a band are 70 dB down if the taps times its margin are 4.3.
   */
  private static final double BETA = 6.8;

  private static final double TAPS_TIMES_MARGIN = 4.3;

  /** These serve a band that fills 0.82 of the rate. */
  static final int MOST_REACH = 12;

  /** The nearest of so many phases errs by less than −60 dB. */
  private static final int PHASES = 1024;

  private static final Taps BY_PHASE =
      taps(PHASES + 1, MOST_REACH, phase -> (double) phase / PHASES);

  private Resampler() {}

  /** Returns how many samples to each side a band needs that fills a share of the rate. */
  static int reach(double filled) {
    return (int) Math.min(MOST_REACH, Math.ceil(TAPS_TIMES_MARGIN / 2 / Math.max(0, 1 - filled)));
  }

  /** Returns the filter for outputs at places that count from the input reach − 1. */
  static Taps taps(int outputs, int reach, IntToDoubleFunction place) {
    return new Taps(
        Integer.MAX_VALUE,
        outputs,
        output -> reach - 1 + place.applyAsDouble(output),
        reach,
        away -> Taps.sinc(away, reach, BETA));
  }

  /** Writes so many pairs, a step apart, from a place that counts from the input MOST_REACH − 1. */
  static void interpolate(float[] in, double place, double step, int count, float[] out) {
    for (int i = 0; i < count; i++) {
      double at = place + i * step;
      int phase = (int) ((at - (int) at) * PHASES + 0.5);
      float re = 0;
      float im = 0;
      int from = 2 * ((int) at + BY_PHASE.first[phase]);
      for (int tap = 0, t = phase * 2 * MOST_REACH; tap < 2 * MOST_REACH; tap++, t++) {
        re += BY_PHASE.weights[t] * in[from + 2 * tap];
        im += BY_PHASE.weights[t] * in[from + 2 * tap + 1];
      }
      out[2 * i] = re;
      out[2 * i + 1] = im;
    }
  }
}
