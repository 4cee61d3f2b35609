package periscope.dsp;

import org.ejml.data.ZMatrixRMaj;

/** Arrays of I, Q pairs, which is how complex numbers travel and are stored. */
public final class Pairs {
  private Pairs() {}

  public static double energy(double[] pairs) {
    double sum = 0;
    for (double part : pairs) {
      sum += part * part;
    }
    return sum;
  }

  /**
   * Scales the pairs to an energy of 1, unless they have none, and returns the energy that they
   * had.
   */
  public static double normalise(double[] pairs) {
    double energy = energy(pairs);
    double factor = energy > 0 ? 1 / Math.sqrt(energy) : 0;
    for (int i = 0; i < pairs.length; i++) {
      pairs[i] *= factor;
    }
    return energy;
  }

  /** Returns the real part of Σ conj(a) b. */
  public static double productRe(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** Returns the imaginary part of Σ conj(a) b. */
  public static double productIm(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i += 2) {
      sum += a[i] * b[i + 1] - a[i + 1] * b[i];
    }
    return sum;
  }

  /** Adds a complex multiple of some pairs to others. */
  public static void add(double byRe, double byIm, double[] pairs, double[] into) {
    for (int i = 0; i < pairs.length; i += 2) {
      into[i] += byRe * pairs[i] - byIm * pairs[i + 1];
      into[i + 1] += byRe * pairs[i + 1] + byIm * pairs[i];
    }
  }

  /** Takes a share of what lies along a unit vector out of some pairs. */
  public static void takeOut(double[] unit, double share, double[] from) {
    add(-share * productRe(unit, from), -share * productIm(unit, from), unit, from);
  }

  /** Returns [row][column] out of pairs in the order [column][row][subcarrier]. */
  public static ZMatrixRMaj ofSubcarrier(
      float[] pairs, int columns, int rows, int subcarriers, int subcarrier) {
    var matrix = new ZMatrixRMaj(rows, columns);
    for (int column = 0, from = 2 * subcarrier; column < columns; column++) {
      for (int row = 0; row < rows; row++, from += 2 * subcarriers) {
        matrix.set(row, column, pairs[from], pairs[from + 1]);
      }
    }
    return matrix;
  }
}
