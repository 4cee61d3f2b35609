package periscope.detection.condition;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.Parabola;
import periscope.dsp.Samples;

/**
 * Gives channel estimates the direct path's clock, where the transmitter has a clock of its own.
 *
 * <p>Each symbol's delay and phase are found against the mean of those before it, and undone. That
 * mean starts with its direct path at zero delay, so ranges count from there. The direct path is
 * the first that is not much weaker than the strongest.
 */
public final class PathLock {
  /**
   * A path within 10 dB of the strongest, and up to this share of the span before it, is the direct
   * one.
   */
  private static final double DIRECT_SHARE = 0.1;

  private static final double EARLIEST = 1 / 16.0;

  /** Over its mean at all delays, the correlation with noise stays below this. */
  private static final double STANDS_OUT = 16;

  private static final int MEMORY_SYMBOLS = 512;
  private static final int NEWTON_STEPS = 2;

  /**
   * From one symbol to the next, phases that are drawn anew agree by 0.25 in sixteen symbols, and a
   * body's by nearly 1.
   */
  private static final int FEWEST_SYMBOLS = 16;

  private static final double UNRELATED = 0.6;

  private final int subcarriers;
  private final int comb;
  private final ComplexMatrix mean;
  private final ComplexMatrix products;
  private final ComplexMatrix ramp;
  private final Fft fft;
  private final int[] counts;
  private boolean started;

  /** The last symbol's turn from one subcarrier to the next, and its amplitude there. */
  private double stepRad;

  private double re;
  private double im;

  /** A symbol may hold only every so many subcarriers, and zeros between them. */
  public PathLock(int antennas, int subcarriers, int comb) {
    this.subcarriers = subcarriers;
    this.comb = comb;
    mean = new ComplexMatrix(antennas, subcarriers);
    products = new ComplexMatrix(1, subcarriers);
    ramp = new ComplexMatrix(1, subcarriers);
    fft = Fft.oversampling(subcarriers);
    counts = new int[subcarriers];
  }

  /** Says whether each symbol has a clear path whose phase is its own, as no body's is. */
  public boolean unsynchronised(Samples estimates) {
    double lastRe = 0, lastIm = 0, sumRe = 0, sumIm = 0, power = 0;
    int found = 0;
    for (int n = 0; n < Math.min(estimates.symbols(), 2 * FEWEST_SYMBOLS); n++) {
      load(estimates, 0, n);
      if (findPeak()) {
        sumRe += re * lastRe + im * lastIm;
        sumIm += im * lastRe - re * lastIm;
        power += re * re + im * im;
        lastRe = re;
        lastIm = im;
        found++;
      } else if (n > 2 * found + 2) {
        return false;
      }
    }
    return found >= FEWEST_SYMBOLS && Math.hypot(sumRe, sumIm) < UNRELATED * power;
  }

  /**
   * Writes the locked estimates, which are CF32 and may be the same samples, and zeros for a symbol
   * without the path. Says whether any has it.
   */
  public boolean lock(Samples estimates, Samples locked) {
    boolean any = false;
    for (int n = 0; n < estimates.symbols(); n++) {
      if (empty(estimates, n) || !(started ? follow(estimates, n) : start(estimates, n))) {
        for (int antenna = 0; antenna < mean.rows; antenna++) {
          locked.clear(locked.index(antenna, n, 0), subcarriers);
        }
        continue;
      }
      double scale = estimates.scale() / Math.hypot(re, im);
      ramp.setCentredRamp(0, -stepRad);
      for (int q = 0; q < subcarriers; q++) {
        ramp.scale(0, q, scale * re, -scale * im);
        boolean sent =
            estimates.re(n * subcarriers + q) != 0 || estimates.im(n * subcarriers + q) != 0;
        counts[q] = Math.min(MEMORY_SYMBOLS, counts[q] + (sent ? 1 : 0));
        for (int antenna = 0; antenna < mean.rows; antenna++) {
          int i = estimates.index(antenna, n, q);
          float nowRe = estimates.re(i) * ramp.re[q] - estimates.im(i) * ramp.im[q];
          float nowIm = estimates.re(i) * ramp.im[q] + estimates.im(i) * ramp.re[q];
          locked.setFloats(i, nowRe, nowIm);
          if (sent) {
            learn(antenna, q, nowRe, nowIm);
          }
        }
      }
      started = any = true;
    }
    if (!any) {
      started = false;
      Arrays.fill(counts, 0);
    }
    return any;
  }

  /** Returns the mean of the locked symbols, [antenna][subcarrier]. It must not be changed. */
  public ComplexMatrix mean() {
    return mean;
  }

  private boolean empty(Samples estimates, int n) {
    for (int antenna = 0; antenna < mean.rows; antenna++) {
      if (!estimates.isZero(estimates.index(antenna, n, 0), subcarriers)) {
        return false;
      }
    }
    return true;
  }

  /** Subcarriers that have had no pilot yet take a neighbour's. */
  private void learn(int antenna, int q, float nowRe, float nowIm) {
    for (int near = Math.max(0, q - comb / 2);
        near < Math.min(subcarriers, q + comb / 2 + 1);
        near++) {
      if (near == q || counts[near] == 0) {
        double gain = counts[q] > 1 && near == q ? 1.0 / counts[q] : 1;
        mean.set(
            antenna,
            near,
            (1 - gain) * mean.re(antenna, near) + gain * nowRe,
            (1 - gain) * mean.im(antenna, near) + gain * nowIm);
      }
    }
  }

  private boolean start(Samples estimates, int n) {
    var profile = new double[fft.length()];
    for (int antenna = mean.rows - 1; antenna >= 0; antenna--) {
      load(estimates, antenna, n);
      transform();
      Arrays.setAll(profile, bin -> profile[bin] + fft.power(bin));
    }
    IntToDoubleFunction at = bin -> profile[Math.floorMod(bin, profile.length)];
    int reach = profile.length / (2 * comb);
    int strongest =
        IntStream.range(-reach, reach)
            .boxed()
            .max(Comparator.comparingDouble(at::applyAsDouble))
            .orElseThrow();
    double least =
        STANDS_OUT
            / Math.sqrt(mean.rows)
            * Arrays.stream(profile).sorted().toArray()[profile.length / 2]
            / Math.log(2);
    if (!(at.applyAsDouble(strongest) > least)) {
      return false;
    }
    // A later path turns further backwards.
    int direct = strongest;
    for (int bin = strongest; bin < strongest + EARLIEST * 2 * reach; bin++) {
      double power = at.applyAsDouble(bin);
      boolean peak = power > at.applyAsDouble(bin - 1) && power >= at.applyAsDouble(bin + 1);
      direct =
          peak && power > Math.max(least, DIRECT_SHARE * at.applyAsDouble(strongest))
              ? bin
              : direct;
    }
    stepRad =
        fft.turnRad(
            direct
                + Parabola.offset(
                    Math.sqrt(at.applyAsDouble(direct - 1)),
                    Math.sqrt(at.applyAsDouble(direct)),
                    Math.sqrt(at.applyAsDouble(direct + 1))));
    re = 1;
    im = 0;
    return true;
  }

  private boolean follow(Samples estimates, int n) {
    for (int q = 0; q < subcarriers; q++) {
      double sumRe = 0;
      double sumIm = 0;
      for (int antenna = 0; antenna < mean.rows; antenna++) {
        int i = estimates.index(antenna, n, q);
        sumRe +=
            (double) estimates.re(i) * mean.re(antenna, q)
                + (double) estimates.im(i) * mean.im(antenna, q);
        sumIm +=
            (double) estimates.im(i) * mean.re(antenna, q)
                - (double) estimates.re(i) * mean.im(antenna, q);
      }
      products.set(0, q, sumRe, sumIm);
    }
    return findPeak();
  }

  private void load(Samples estimates, int antenna, int n) {
    for (int q = 0, i = estimates.index(antenna, n, 0); q < subcarriers; q++, i++) {
      products.set(0, q, estimates.re(i), estimates.im(i));
    }
  }

  private void transform() {
    fft.load(products, 0);
    fft.forward();
  }

  /** Sets the turn and the amplitude of the products' peak, and says whether that stands out. */
  private boolean findPeak() {
    transform();
    int peak = 0;
    double sum = 0;
    for (int bin = 0, reach = fft.length() / (2 * comb); bin < fft.length(); bin++) {
      sum += fft.power(bin);
      peak =
          (bin < reach || bin >= fft.length() - reach) && fft.power(bin) > fft.power(peak)
              ? bin
              : peak;
    }
    stepRad = fft.turnRad(peak);
    for (int step = 0; step <= NEWTON_STEPS; step++) {
      measure(step < NEWTON_STEPS);
    }
    return re * re + im * im
        > Math.min(STANDS_OUT, subcarriers / (4.0 * comb)) * sum / fft.length();
  }

  private void measure(boolean climb) {
    ramp.setCentredRamp(0, -stepRad);
    double firstRe = 0, firstIm = 0, secondRe = 0, secondIm = 0;
    re = 0;
    im = 0;
    for (int q = 0; q < subcarriers; q++) {
      double x = q - (subcarriers - 1) / 2.0;
      double nowRe = products.re[q] * ramp.re[q] - products.im[q] * ramp.im[q];
      double nowIm = products.re[q] * ramp.im[q] + products.im[q] * ramp.re[q];
      re += nowRe;
      im += nowIm;
      firstRe += x * nowRe;
      firstIm += x * nowIm;
      secondRe += x * x * nowRe;
      secondIm += x * x * nowIm;
    }
    double curvature = secondRe * re + secondIm * im - firstRe * firstRe - firstIm * firstIm;
    double mostRad = 2 * Math.PI / fft.length();
    stepRad +=
        climb && curvature > 0
            ? Math.max(-mostRad, Math.min(mostRad, (firstIm * re - firstRe * im) / curvature))
            : 0;
  }
}
