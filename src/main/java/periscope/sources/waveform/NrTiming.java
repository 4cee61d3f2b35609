package periscope.sources.waveform;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds an NR downlink's symbols by their cyclic prefixes, which equal the samples one FFT length
 * later.
 *
 * <p>The likeness of a timing is |Σ r(t) conj r(t + N)| over the mean energy of the two, summed
 * over all prefixes. Empty symbols add nothing to either sum, so TDD and part load leave it near 1.
 */
final class NrTiming {
  /** That of a cell 5 dB under its noise. Noise alone reaches 0.12 on the narrowest carrier. */
  static final double LEAST_LIKENESS = 0.25;

  private final NrFrame frame;

  /** The likeness at the timing that was last found. */
  double likeness;

  /** The carrier's offset at that timing, in subcarriers within ±1/2. */
  double offset;

  NrTiming(NrFrame frame) {
    this.frame = frame;
  }

  /** Returns the sample at which the first whole half millisecond starts, of so many samples. */
  int acquire(float[] pairs, int samples) {
    int period = (int) Math.ceil(frame.period());
    var sums = new double[3][2 * period + 1];
    for (double from = 0; from + frame.fftLength() < samples; from += frame.period()) {
      add(
          pairs,
          (int) Math.round(from),
          Math.min(period, samples - frame.fftLength() - (int) Math.round(from)),
          sums);
    }
    // A tone is like itself at every timing, and the prefixes are too few to move the median.
    for (double[] part : List.of(sums[0], sums[1])) {
      double tones =
          Arrays.stream(part, 1, period + 1).sorted().skip(period / 2).findFirst().orElse(0);
      Arrays.setAll(part, i -> i == 0 ? 0 : part[i] - tones);
    }
    for (double[] part : sums) {
      System.arraycopy(part, 1, part, period + 1, period);
    }
    return best(
        sums,
        period,
        IntStream.range(0, frame.symbolsInPeriod())
            .map(symbol -> frame.bodyStart(symbol) - frame.prefix())
            .toArray());
  }

  /**
   * Returns how many samples late some symbols are, within a reach, if symbol 0 was expected at an
   * origin.
   */
  int follow(float[] pairs, int origin, int firstSymbol, int symbols, int reach) {
    var sums = new double[3][frame.prefix() + 2 * reach + 1];
    for (int symbol = firstSymbol; symbol < firstSymbol + symbols; symbol++) {
      int from = origin + frame.bodyStart(symbol) - frame.prefix() - reach;
      if (from >= 0) {
        add(pairs, from, frame.prefix() + 2 * reach, sums);
      }
    }
    return best(sums, 2 * reach + 1, new int[] {0}) - reach;
  }

  /**
   * Adds the real part, the imaginary part and the energy of a run of products, from index 1 on.
   */
  private void add(float[] pairs, int from, int count, double[][] sums) {
    for (int i = 1, a = 2 * from, b = a + 2 * frame.fftLength(); i <= count; i++, a += 2, b += 2) {
      double re = pairs[a];
      double im = pairs[a + 1];
      double laterRe = pairs[b];
      double laterIm = pairs[b + 1];
      sums[0][i] += re * laterRe + im * laterIm;
      sums[1][i] += im * laterRe - re * laterIm;
      sums[2][i] += (re * re + im * im + laterRe * laterRe + laterIm * laterIm) / 2;
    }
  }

  private int best(double[][] sums, int offsets, int[] prefixStarts) {
    for (double[] part : sums) {
      for (int i = 1; i < part.length; i++) {
        part[i] += part[i - 1];
      }
    }
    int best = 0;
    likeness = 0;
    for (int late = 0; late < offsets; late++) {
      double energy = over(sums[2], late, prefixStarts);
      double here =
          Math.hypot(over(sums[0], late, prefixStarts), over(sums[1], late, prefixStarts)) / energy;
      if (energy > 0 && here > likeness) {
        likeness = here;
        best = late;
      }
    }
    offset =
        -Math.atan2(over(sums[1], best, prefixStarts), over(sums[0], best, prefixStarts))
            / (2 * Math.PI);
    return best;
  }

  private double over(double[] running, int late, int[] prefixStarts) {
    double sum = 0;
    for (int start : prefixStarts) {
      sum += running[late + start + frame.prefix()] - running[late + start];
    }
    return sum;
  }
}
