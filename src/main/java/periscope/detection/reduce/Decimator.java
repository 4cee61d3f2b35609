package periscope.detection.reduce;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import periscope.dsp.Taps;

/**
 * Lowers the rate along one axis, by any factor, and leaves white noise white.
 *
 * <p>A short Kaiser window does the work at the high rate. Its droop is undone at the low one, by
 * the filter that whitens its output, and the two together are a root-Nyquist filter. Each has a
 * gain of 1 at zero frequency.
 */
final class Decimator {
  /**
   * Of the low rate, to each side: level within 0.06 dB, and all that folds into it is 63 dB down.
   */
  static final double CLEAN_BAND = 0.25;

  /** This much is level within 0.12 dB. */
  static final double FLAT_BAND = 0.4;

  // In outputs.
  private static final int WINDOW_REACH = 2;
  private static final int WHITENING_REACH = 8;

  private static final double BETA = 9;

  /** Under this factor the window would need more taps than it saves samples. */
  private static final double LEAST_FACTOR = 1.5;

  /** The points of a numerical integral, to an output. */
  private static final int POINTS = 16;

  private static final double[] WHITENING = whitening();
  private static final double[] SPREAD = spread();

  /** A filter at the low rate: as a matrix, and as the taps that all its rows have. */
  static final class Stage {
    final Taps matrix;
    final float[] taps;

    private Stage(int outputs, int margin, double[] half) {
      double sum = 2 * Arrays.stream(half).sum() - half[0];
      taps = new float[2 * half.length - 1];
      for (int t = 0; t < taps.length; t++) {
        taps[t] = (float) (half[Math.abs(t + 1 - half.length)] / sum);
      }
      // A spare input lets the filter of one tap have its two.
      matrix =
          new Taps(
              outputs + Math.max(1, 2 * margin),
              outputs,
              m -> m + margin,
              half.length,
              away -> taps[(int) away + half.length - 1]);
    }
  }

  /** The window has so many further outputs at each end. */
  final int margin;

  final Taps window;
  final Stage whitening;

  /** Follows the window in place of the whitening, for powers: it says where noise ends up. */
  final Stage spread;

  Decimator(int inputs, int outputs) {
    margin = inputs == outputs ? 0 : WINDOW_REACH;
    if (inputs == outputs) {
      whitening = spread = new Stage(outputs, 0, new double[] {1});
      window = whitening.matrix;
      return;
    }
    double factor = (double) inputs / outputs;
    int padded = outputs + 2 * WINDOW_REACH;
    double area = factor * integral(-WINDOW_REACH, WINDOW_REACH, Decimator::window);
    window =
        new Taps(
            inputs,
            padded,
            m -> (m - WINDOW_REACH + 0.5) * factor - 0.5,
            WINDOW_REACH * factor,
            away -> window(away / factor) / area);
    whitening = new Stage(outputs, margin, WHITENING);
    spread = new Stage(outputs, margin, SPREAD);
  }

  /** Returns how many outputs to make, if a share of the inputs is needed. */
  static int outputs(int inputs, double share, int fewest) {
    // The allowance keeps a reduced axis as it is, whatever the rounding.
    double needed = Math.max(fewest, Math.ceil(inputs * share * (1 - 1e-5)));
    return needed * LEAST_FACTOR > inputs ? inputs : (int) needed;
  }

  private static double window(double at) {
    return Math.abs(at) < WINDOW_REACH ? Taps.kaiser(at / WINDOW_REACH, BETA) : 0;
  }

  /** Returns the inverse transform of one over the root of the window's folded power spectrum. */
  private static double[] whitening() {
    double[] lags =
        IntStream.range(0, 2 * WINDOW_REACH)
            .mapToDouble(
                lag -> integral(-WINDOW_REACH, WINDOW_REACH, at -> window(at) * window(at - lag)))
            .toArray();
    DoubleUnaryOperator power =
        rad ->
            IntStream.range(1 - lags.length, lags.length)
                .mapToDouble(lag -> lags[Math.abs(lag)] * Math.cos(lag * rad))
                .sum();
    var taps = new double[WHITENING_REACH + 1];
    Arrays.setAll(
        taps,
        k -> integral(0, Math.PI, rad -> Math.cos(k * rad) / Math.sqrt(power.applyAsDouble(rad))));
    // The taps alternate, so the last one stands in for the mean of the tail that is cut off.
    taps[WHITENING_REACH] *= 0.65;
    return taps;
  }

  /** Returns the whole filter's energy at each distance. */
  private static double[] spread() {
    DoubleUnaryOperator whole =
        at ->
            IntStream.rangeClosed(-WHITENING_REACH, WHITENING_REACH)
                .mapToDouble(k -> WHITENING[Math.abs(k)] * window(at - k))
                .sum();
    return IntStream.rangeClosed(0, WHITENING_REACH)
        .mapToDouble(k -> integral(k - 0.5, k + 0.5, at -> Math.pow(whole.applyAsDouble(at), 2)))
        .toArray();
  }

  private static double integral(double from, double to, DoubleUnaryOperator of) {
    int points = (int) Math.ceil(POINTS * (to - from));
    double step = (to - from) / points;
    return step
        * IntStream.range(0, points)
            .mapToDouble(i -> of.applyAsDouble(from + (i + 0.5) * step))
            .sum();
  }
}
