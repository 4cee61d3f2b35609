package periscope.signal.dsp;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/** A discrete Fourier transform of any length, in place on its own I, Q pairs. Not thread-safe. */
public final class Fft {
  static {
    // Callers are already one to a core, and the library's pool would keep the JVM alive.
    ConcurrencyUtils.setNumberOfThreads(1);
  }

  public final float[] pairs;
  private final FloatFFT_1D transform;

  public Fft(int length) {
    pairs = new float[2 * length];
    transform = new FloatFFT_1D(length);
  }

  /** Returns a transform that pads so many values with zeros to at least twice their number. */
  public static Fft oversampling(int values) {
    return new Fft(Integer.highestOneBit(4 * values - 1));
  }

  /**
   * Returns the shortest transform of a power of two that holds so many values. Those allocate
   * nothing.
   */
  public static Fft holding(int values) {
    return new Fft(Integer.highestOneBit(2 * values - 1));
  }

  public int length() {
    return pairs.length / 2;
  }

  public void clear() {
    Arrays.fill(pairs, 0);
  }

  /** Takes one row of a matrix, and pads it with zeros. */
  public void load(ComplexMatrix values, int row) {
    Arrays.fill(pairs, 2 * values.columns, pairs.length, 0);
    for (int column = 0; column < values.columns; column++) {
      pairs[2 * column] = values.re(row, column);
      pairs[2 * column + 1] = values.im(row, column);
    }
  }

  /** Sums with exp(−i2π kn/N). */
  public void forward() {
    transform.complexForward(pairs);
  }

  /** Sums with exp(+i2π kn/N), without dividing by N. */
  public void backward() {
    transform.complexInverse(pairs, false);
  }

  public double power(int bin) {
    return (double) pairs[2 * bin] * pairs[2 * bin]
        + (double) pairs[2 * bin + 1] * pairs[2 * bin + 1];
  }

  public int strongestBin() {
    int best = 0;
    double highest = power(0);
    for (int bin = 1; bin < length(); bin++) {
      if (power(bin) > highest) {
        best = bin;
        highest = power(bin);
      }
    }
    return best;
  }

  /** Returns where between the bins a peak at this one lies. */
  public double peakNear(int bin) {
    return bin
        + Parabola.offset(
            Math.sqrt(power(Math.floorMod(bin - 1, length()))),
            Math.sqrt(power(bin)),
            Math.sqrt(power((bin + 1) % length())));
  }

  /** Returns the turn from one value to the next that a bin stands for, within ±π. */
  public double turnRad(double bin) {
    return 2 * Math.PI * (bin / length() - Math.rint(bin / length()));
  }
}
