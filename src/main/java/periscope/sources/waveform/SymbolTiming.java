package periscope.sources.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds symbols by their cyclic prefixes, which equal the samples one FFT length later.
 *
 * <p>The likeness of a timing is |Σ r(t) conj r(t + N)| over the mean energy of the two, summed
 * over the prefixes. Empty symbols add nothing to either sum, so TDD and part load leave it near 1.
 */
final class SymbolTiming {
  /** That of a cell 5 dB under its noise. Noise alone reaches 0.12 on the narrowest carrier. */
  static final double LEAST_LIKENESS = 0.25;

  /** A clean signal's offset is known to 10⁻⁴ of a subcarrier from so many products. */
  private static final int ENOUGH_PRODUCTS = 1 << 13;

  private static final int MOST_ACQUIRED = 1 << 21;

  /** A gap this near to a CPI's end hardly lowers the likeness of the whole. */
  private static final int LAST_SYMBOLS = 8;

  private final OfdmFrame frame;
  private final IqWindow window;
  private final int channel;

  /** How far the timing may move from one CPI to the next. */
  final int reach;

  /** The likeness at the timing that was last found. */
  double likeness;

  /** The carrier's offset at that timing, in bins within ±1/2. */
  double offset;

  /** The mean energy of a prefix at that timing. */
  private double energy;

  private final float[] early;
  private final float[] late;
  private final double[][] followed;

  SymbolTiming(OfdmFrame frame, IqWindow window, int channel, int reach) {
    this.frame = frame;
    this.window = window;
    this.channel = channel;
    this.reach = reach;
    early = new float[2 * Math.max(frame.period(), frame.prefix() + 2 * reach)];
    late = new float[early.length];
    followed = new double[3][frame.prefix() + 2 * reach + 1];
  }

  /** Returns the sample at which the window's first whole period starts. */
  int acquire() {
    int period = frame.period();
    int samples = Math.min(window.filled, MOST_ACQUIRED) - frame.fftLength();
    var sums = new double[3][2 * period + 1];
    for (int from = 0; from < samples; from += period) {
      add(from, Math.min(period, samples - from), sums);
    }
    // A tone is like itself at every timing, and prefixes that are few do not move the median.
    for (int part = 0; part < 2 && 2 * frame.prefix() <= frame.fftLength(); part++) {
      double[] sum = sums[part];
      double tones =
          Arrays.stream(sum, 1, period + 1).sorted().skip(period / 2).findFirst().orElse(0);
      Arrays.setAll(sum, i -> i == 0 ? 0 : sum[i] - tones);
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
   * Returns how many samples late some symbols are, if symbol 0 was expected at an origin. A few of
   * them tell, unless they are less alike than a clean signal's, and then all are asked.
   */
  int follow(int origin, int first, int symbols) {
    // The step shares no factor with a slot's or a TDD pattern's symbols.
    int every = 1;
    while ((long) symbols * frame.prefix() >= 3L * every * ENOUGH_PRODUCTS) {
      every *= 3;
    }
    int lateBy = follow(origin, first, symbols, every);
    return likeness < 1 - LEAST_LIKENESS && every > 1 ? follow(origin, first, symbols, 1) : lateBy;
  }

  /** Says whether the last of the symbols that were just followed keep to their timing. */
  boolean endsInStep(int origin, int first, int symbols) {
    double whole = likeness, wholeOffset = offset, wholeEnergy = energy;
    int count = Math.min(LAST_SYMBOLS, symbols / 4);
    follow(origin, first + symbols - count, count, 1);
    // Silent symbols say nothing.
    boolean inStep = !(energy > wholeEnergy / 2 && likeness < whole - 2 * LEAST_LIKENESS);
    likeness = whole;
    offset = wholeOffset;
    return inStep;
  }

  private int follow(int origin, int first, int symbols, int every) {
    for (double[] part : followed) {
      Arrays.fill(part, 0);
    }
    int count = 0;
    for (int symbol = first; symbol < first + symbols; symbol += every, count++) {
      add(
          origin + frame.bodyStart(symbol) - frame.prefix() - reach,
          frame.prefix() + 2 * reach,
          followed);
    }
    int lateBy = best(followed, 2 * reach + 1, new int[] {0}) - reach;
    energy /= count;
    return lateBy;
  }

  /**
   * Adds the real part, the imaginary part and the energy of a run of products, from index 1 on.
   */
  private void add(int from, int count, double[][] sums) {
    window.read(channel, from, count, early);
    window.read(channel, from + frame.fftLength(), count, late);
    for (int i = 0; i < count; i++) {
      double re = early[2 * i];
      double im = early[2 * i + 1];
      double laterRe = late[2 * i];
      double laterIm = late[2 * i + 1];
      sums[0][i + 1] += re * laterRe + im * laterIm;
      sums[1][i + 1] += im * laterRe - re * laterIm;
      sums[2][i + 1] += (re * re + im * im + laterRe * laterRe + laterIm * laterIm) / 2;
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
    for (int lateBy = 0; lateBy < offsets; lateBy++) {
      double total = over(sums[2], lateBy, prefixStarts);
      double re = over(sums[0], lateBy, prefixStarts) / total;
      double im = over(sums[1], lateBy, prefixStarts) / total;
      if (total > 0 && re * re + im * im > likeness * likeness) {
        likeness = Math.hypot(re, im);
        best = lateBy;
      }
    }
    energy = over(sums[2], best, prefixStarts);
    offset =
        -Math.atan2(over(sums[1], best, prefixStarts), over(sums[0], best, prefixStarts))
            / (2 * Math.PI);
    return best;
  }

  private double over(double[] running, int lateBy, int[] prefixStarts) {
    double sum = 0;
    for (int start : prefixStarts) {
      sum += running[lateBy + start + frame.prefix()] - running[lateBy + start];
    }
    return sum;
  }
}
