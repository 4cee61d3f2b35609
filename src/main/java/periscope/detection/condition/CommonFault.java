package periscope.detection.condition;

import java.util.Arrays;
import periscope.dsp.Fft;

/**
 * Estimates what two parts of the scene have in common, which is the radio's doing: a radio turns
 * all ranges alike, and a mover only its own.
 *
 * <p>In each Doppler bin the parts read a = f + noise and b = f + noise, and the fault f has the
 * variance that the radio has shown there. Any of the three may be an outlier, at a cost that grows
 * only with the logarithm of its size. The cheapest explanation is taken. So a part that moves
 * alone is a mover, a fault that both show is undone at once, and a steady radio is left alone.
 * What is remembered fades within about a hundred CPIs.
 */
final class CommonFault {
  /** The log odds against an outlier. Noise is taken for one in about one bin of 3000. */
  private static final double OUTLIER = 6;

  /** Where only one part can see it, a mover is so much likelier than a new fault, in log odds. */
  private static final double MOVER_OVER_FAULT = 5;

  /** But nothing flies in the direct leak. */
  private static final double FAULT_OVER_MOVER_IN_THE_LEAK = 2;

  /** The square of a real Gaussian has a tail twice as long as a complex one's. */
  private static final double REAL_TAIL = 2;

  private static final double MEMORY_CPIS = 50;

  /** A mover passes a reflector in about so many CPIs. */
  private static final double UNREST_CPIS = 20;

  /** Three standard deviations of the mean cosine between two parts that have nothing in common. */
  private static final double AGREEMENT = 3 / Math.sqrt(4 * MEMORY_CPIS);

  /** One CPI moves what is remembered as if it had no more than this many times as much. */
  private static final double MOST_SURPRISE = 8;

  /** The estimate, by symbol, and whether it is anywhere other than zero. */
  final double[] re;

  final double[] im;
  boolean found;

  private final double tail;
  private final Spectrum first;
  private final Spectrum second;
  private final Fft estimate;
  private final double[] weights;

  // By bin, with the mean last: the parts' mean cosine, the fault's variance, and how many times
  // the
  // parts usually differ by more than noise, since real scenes are not quite still.
  private final double[] agreement;
  private final double[] variance;
  private final double[] unrest;

  private boolean fitted;

  // The estimate in one bin.
  private double binRe;
  private double binIm;

  /** One part's mean, and the spectrum of what is left. */
  private final class Spectrum {
    final Fft fft = Fft.holding(re.length);
    double meanRe;
    double meanIm;
    double meanNoise;
    double binNoise;

    /** Where the part has no reading, another's stands in, and counts for next to nothing. */
    void of(Readings part, Readings standIn, double noise) {
      double total = Double.MIN_NORMAL;
      meanRe = meanIm = meanNoise = binNoise = 0;
      for (int n = 0; n < re.length; n++) {
        boolean own = part.energy[n] > 0;
        Readings from = own ? part : standIn;
        double square = weights[n] * weights[n];
        double error = square > 0 ? square / (own ? part.energy[n] : 1e-3 * standIn.energy[n]) : 0;
        total += square;
        meanRe += square * from.re[n];
        meanIm += square * from.im[n];
        meanNoise += square * error;
        binNoise += error;
      }
      meanRe /= total;
      meanIm /= total;
      meanNoise = part.doubt * noise * meanNoise / (total * total) + part.bias;
      binNoise *= noise;
      fft.clear();
      for (int n = 0; n < re.length; n++) {
        Readings from = part.energy[n] > 0 ? part : standIn;
        fft.pairs[2 * n] = (float) (weights[n] * (from.re[n] - meanRe));
        fft.pairs[2 * n + 1] = (float) (weights[n] * (from.im[n] - meanIm));
      }
      fft.forward();
    }

    /** Makes it a part that sees nothing. */
    void blind(Spectrum other) {
      fft.clear();
      meanRe = meanIm = 0;
      meanNoise = 1e12 * other.meanNoise;
      binNoise = 1e12 * other.binNoise;
    }
  }

  /** A fault may be real, as a delay is, or complex. */
  CommonFault(int symbols, boolean real) {
    tail = real ? REAL_TAIL : 1;
    re = new double[symbols];
    im = new double[symbols];
    weights = new double[symbols];
    first = new Spectrum();
    second = new Spectrum();
    estimate = Fft.holding(symbols);
    agreement = new double[estimate.length() + 1];
    variance = new double[agreement.length];
    unrest = new double[agreement.length];
    Arrays.fill(unrest, 1);
  }

  /** Estimates the fault. The strongest part may be the direct leak. */
  void fit(Readings strongest, Readings rest, double noise, boolean leak) {
    double most = 0;
    int witnessed = 0;
    for (int n = 0; n < re.length; n++) {
      weights[n] = strongest.energy[n] > 0 ? strongest.energy[n] + rest.energy[n] : 0;
      most = weights[n] > most ? weights[n] : most;
      witnessed += rest.energy[n] > 0 ? 1 : weights[n] > 0 ? -1 : 0;
    }
    fitted = most > 0;
    found = false;
    if (!fitted) {
      Arrays.fill(re, 0);
      Arrays.fill(im, 0);
      return;
    }
    for (int n = 0; n < re.length; n++) {
      weights[n] = Math.sqrt(weights[n] / most);
    }
    first.of(strongest, strongest, noise);
    if (witnessed > 0) {
      second.of(rest, strongest, noise);
    } else {
      second.blind(first);
    }
    float[] a = first.fft.pairs;
    float[] b = second.fft.pairs;
    float[] fault = estimate.pairs;
    int bins = estimate.length();
    for (int bin = 0, i = 0; bin < bins && bins > 1; bin++, i += 2) {
      judge(
          bin,
          a[i],
          a[i + 1],
          first.binNoise * unrest[bin],
          b[i],
          b[i + 1],
          second.binNoise * unrest[bin],
          leak);
      fault[i] = (float) (binRe / bins);
      fault[i + 1] = (float) (binIm / bins);
    }
    boolean varies = found;
    judge(
        bins,
        first.meanRe,
        first.meanIm,
        first.meanNoise * unrest[bins],
        second.meanRe,
        second.meanIm,
        second.meanNoise * unrest[bins],
        leak);
    if (varies) {
      estimate.backward();
    }
    double power = Double.MIN_NORMAL;
    for (int i = 0; i < 2 * re.length && varies; i++) {
      power += fault[i] * fault[i] / re.length;
    }
    // A symbol that holds too little of the scene to show such a fault keeps to the mean.
    double least = noise / most / power;
    for (int n = 0; n < re.length; n++) {
      double inverse = varies ? weights[n] / (weights[n] * weights[n] + least) : 0;
      re[n] = binRe + fault[2 * n] * inverse;
      im[n] = binIm + fault[2 * n + 1] * inverse;
    }
  }

  /** Remembers the readings of the last fit. */
  void learn() {
    if (!fitted) {
      return;
    }
    float[] a = first.fft.pairs;
    float[] b = second.fft.pairs;
    int bins = estimate.length();
    for (int bin = 0, i = 0; bin < bins && bins > 1; bin++, i += 2) {
      remember(
          bin,
          a[i],
          a[i + 1],
          first.binNoise * unrest[bin],
          b[i],
          b[i + 1],
          second.binNoise * unrest[bin]);
    }
    remember(
        bins,
        first.meanRe,
        first.meanIm,
        first.meanNoise * unrest[bins],
        second.meanRe,
        second.meanIm,
        second.meanNoise * unrest[bins]);
  }

  /** Sets the estimate in one bin, from the two readings and the variances of their noise. */
  private void judge(
      int bin,
      double aRe,
      double aIm,
      double aNoise,
      double bRe,
      double bIm,
      double bNoise,
      boolean leak) {
    // In the leak an outlier is taken for a fault anyway, so its tail needs no room.
    double usual = leak ? variance[bin] : agreement[bin] > AGREEMENT ? tail * variance[bin] : 0;
    double apartInverse = 1 / (aNoise + bNoise);
    double share = aNoise * apartInverse;
    double bothRe = aRe + share * (bRe - aRe);
    double bothIm = aIm + share * (bIm - aIm);
    double bothNoise = share * bNoise;
    double both = bothRe * bothRe + bothIm * bothIm;
    double apart = (square(aRe - bRe) + square(aIm - bIm)) * apartInverse;
    double gain = usual == 0 ? 0 : wiener(both, bothNoise, usual);
    binRe = gain * bothRe;
    binIm = gain * bothIm;
    if (both > OUTLIER * (usual + bothNoise) || apart > OUTLIER) {
      double surprise = both / (usual + bothNoise);
      double asUsual = surprise + cost(apart);
      double asFault =
          outlier(surprise)
              + cost(apart)
              + (leak ? -FAULT_OVER_MOVER_IN_THE_LEAK : MOVER_OVER_FAULT);
      double byA = costOfTrusting(aRe, aIm, aNoise, bRe, bIm, bNoise, usual);
      double byB = costOfTrusting(bRe, bIm, bNoise, aRe, aIm, aNoise, usual);
      // Where the radio's usual faults hide which part is off, the two are averaged.
      double byOne = Math.min(byA, byB) + 1;
      if (asFault < Math.min(asUsual, byOne)) {
        binRe = bothRe;
        binIm = bothIm;
      } else if (byOne < asUsual) {
        gain = byA < byB ? trust(aRe, aIm, aNoise, usual) : trust(bRe, bIm, bNoise, usual);
        binRe = gain * (byA < byB ? aRe : bRe);
        binIm = gain * (byA < byB ? aIm : bIm);
      }
    }
    found |= binRe != 0 || binIm != 0;
  }

  /** A beam whose scene is too weak to show the fault leaves the memory nearly as it is. */
  private void remember(
      int bin, double aRe, double aIm, double aNoise, double bRe, double bIm, double bNoise) {
    double aPower = aRe * aRe + aIm * aIm;
    double bPower = bRe * bRe + bIm * bIm;
    double product = aRe * bRe + aIm * bIm;
    double apart = (aPower + bPower - 2 * product) / (aNoise + bNoise);
    double calmer =
        unrest[bin] * (1 + ((apart < MOST_SURPRISE ? apart : MOST_SURPRISE) - 1) / UNREST_CPIS);
    unrest[bin] = calmer > 1 ? calmer : 1;
    double shown = (aPower < bPower + bNoise ? aPower : bPower + bNoise) - aNoise;
    double size = shown > variance[bin] ? shown : variance[bin];
    double gain = (size > aNoise ? 1 : size / aNoise) / MEMORY_CPIS;
    agreement[bin] +=
        gain * (product / Math.sqrt(aPower * bPower + Double.MIN_NORMAL) - agreement[bin]);
    double most = MOST_SURPRISE * (variance[bin] + aNoise);
    double next = variance[bin] + gain * ((shown < most ? shown : most) - variance[bin]);
    variance[bin] = next > 0 ? next : 0;
  }

  /**
   * Returns the cost of the fault's being the usual one as one part reads it, whatever the other
   * does.
   */
  private static double costOfTrusting(
      double re,
      double im,
      double noise,
      double otherRe,
      double otherIm,
      double otherNoise,
      double usual) {
    double gain = trust(re, im, noise, usual);
    return cost((re * re + im * im) / (usual + noise))
        + cost(
            (square(otherRe - gain * re) + square(otherIm - gain * im))
                / (otherNoise + gain * noise));
  }

  /**
   * Returns the share of one part's reading that is the usual fault: none, if it is too large for
   * that.
   */
  private static double trust(double re, double im, double noise, double usual) {
    double power = re * re + im * im;
    return power > OUTLIER * (usual + noise) ? 0 : wiener(power, noise, usual);
  }

  /** A clear fault is not shrunk: the scene would learn what that leaves, and grow by it. */
  private static double wiener(double power, double noise, double usual) {
    return power > OUTLIER * noise && usual > noise ? 1 : usual / (usual + noise);
  }

  /** Returns the negative log likelihood of a power, in units of its mean. */
  private static double cost(double power) {
    return power < OUTLIER ? power : Math.min(power, outlier(power));
  }

  private static double outlier(double power) {
    return OUTLIER + Math.log(Math.max(1, power));
  }

  private static double square(double value) {
    return value * value;
  }
}
