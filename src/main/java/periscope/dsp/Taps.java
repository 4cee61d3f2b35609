package periscope.dsp;

import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;

/** A filter whose outputs may lie anywhere between its inputs: a banded matrix of real weights. */
public final class Taps {
  public final int outputs;

  /** The inputs to each output. It is even. */
  public final int length;

  /** By output, its first input. */
  public final int[] first;

  /** [output][tap]. */
  public final float[] weights;

  /**
   * Centres a kernel on each output's place. Inputs beyond the ends count as zeros, and there must
   * be more inputs than the kernel is wide.
   *
   * @param kernel of the distance from the place; it is 0 from the reach on
   */
  public Taps(
      int inputs,
      int outputs,
      IntToDoubleFunction place,
      double reach,
      DoubleUnaryOperator kernel) {
    this.outputs = outputs;
    length = 2 * (int) Math.ceil(reach);
    first = new int[outputs];
    weights = new float[outputs * length];
    for (int output = 0; output < outputs; output++) {
      double at = place.applyAsDouble(output);
      first[output] = Math.max(0, Math.min(inputs - length, (int) Math.floor(at - reach) + 1));
      for (int tap = 0; tap < length; tap++) {
        double away = first[output] + tap - at;
        weights[output * length + tap] =
            Math.abs(away) < reach ? (float) kernel.applyAsDouble(away) : 0;
      }
    }
  }

  /** Filters one real signal. */
  public void apply(float[] in, float[] out) {
    for (int output = 0, i = 0; output < outputs; output++) {
      float sum = 0;
      for (int tap = 0, from = first[output]; tap < length; tap++) {
        sum += weights[i++] * in[from + tap];
      }
      out[output] = sum;
    }
  }

  /** Returns the kernel that interpolates between samples, under Kaiser's window. */
  public static double sinc(double away, int reach, double beta) {
    return (away == 0 ? 1 : Math.sin(Math.PI * away) / (Math.PI * away))
        * kaiser(away / reach, beta);
  }

  /** Returns Kaiser's window at x from −1 to 1, with 1 in the middle. */
  public static double kaiser(double x, double beta) {
    return bessel(beta * Math.sqrt(Math.max(0, 1 - x * x))) / bessel(beta);
  }

  /** Returns I₀ by its series. */
  private static double bessel(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-9 * sum; k++) {
      term *= x * x / (4 * k * k);
      sum += term;
    }
    return sum;
  }
}
