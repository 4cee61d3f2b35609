package periscope.dsp;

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

  public int length() {
    return pairs.length / 2;
  }

  public void clear() {
    Arrays.fill(pairs, 0);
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
    for (int bin = 1; bin < length(); bin++) {
      best = power(bin) > power(best) ? bin : best;
    }
    return best;
  }
}
