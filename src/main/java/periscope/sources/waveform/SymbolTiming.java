package periscope.sources.waveform;

/**
 * Finds where symbols begin, from the cyclic prefix: it equals the samples one FFT length later.
 *
 * <p>The likeness at an offset is |Σ r(t) conj r(t + N)| over the mean energy of the two, summed
 * over the prefix and over several symbols. It is 1 for a clean signal, whatever its frequency
 * offset.
 */
final class SymbolTiming {
  /** Enough samples of prefix that noise alone stays well under the least likeness. */
  private static final int SAMPLES_TO_SUM = 2048;

  private static final int FEWEST_SYMBOLS = 8;

  private final int fftLength;
  private final int prefixLength;
  private final int length;

  // Running sums over the offset, for real part, imaginary part and energy.
  private final double[][] sums;

  /** The likeness at the offset that was last found. */
  double likeness;

  SymbolTiming(OfdmSignal signal) {
    fftLength = signal.fftLength();
    prefixLength = signal.prefixLength();
    length = fftLength + prefixLength;
    sums = new double[3][length + prefixLength + 1];
  }

  /** Returns how many samples are worth looking at. */
  int span() {
    return (Math.max(FEWEST_SYMBOLS, SAMPLES_TO_SUM / prefixLength) + 1) * length;
  }

  /**
   * Returns the first sample from {@code from} on at which a prefix begins, looking up to {@code
   * end}.
   */
  int find(float[] pairs, int from, int end) {
    for (int offset = 0; offset < length + prefixLength; offset++) {
      double re = 0;
      double im = 0;
      double energy = 0;
      for (int t = from + offset; t + fftLength < end; t += length) {
        double aRe = pairs[2 * t];
        double aIm = pairs[2 * t + 1];
        double bRe = pairs[2 * (t + fftLength)];
        double bIm = pairs[2 * (t + fftLength) + 1];
        re += aRe * bRe + aIm * bIm;
        im += aIm * bRe - aRe * bIm;
        energy += (aRe * aRe + aIm * aIm + bRe * bRe + bIm * bIm) / 2;
      }
      sums[0][offset + 1] = sums[0][offset] + re;
      sums[1][offset + 1] = sums[1][offset] + im;
      sums[2][offset + 1] = sums[2][offset] + energy;
    }
    int best = 0;
    likeness = 0;
    for (int offset = 0; offset < length && from + offset + length <= end; offset++) {
      double here = Math.hypot(over(0, offset), over(1, offset)) / over(2, offset);
      if (here > likeness) {
        likeness = here;
        best = offset;
      }
    }
    return from + best;
  }

  private double over(int part, int offset) {
    return sums[part][offset + prefixLength] - sums[part][offset];
  }
}
