package periscope.detection.condition;

import java.util.Arrays;
import java.util.stream.Stream;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Quantiles;
import periscope.dsp.RowSums;

/**
 * Weighs down the subcarriers and symbols on which interference is loud.
 *
 * <p>An echo spreads over all of a CPI, while a tone sits on a subcarrier and a glitch on a symbol.
 * A line whose residual is louder than noise can be is scaled down to the median, in the reference
 * as well, which is the matched filter for that noise. Lines that hold only zeros were not
 * measured, and get no weight at all. Nothing is remembered from one CPI to the next.
 */
public final class Blanker {
  /** Noise alone is weighed down on one line in ten thousand. */
  private static final double LOUD_SIGMAS = 3.7;

  /** With more lines the limit rises, so that noise still leaves 99 CPIs in 100 alone. */
  private static final double USUAL_LINES = 100;

  /**
   * Lines within 1.5 dB of the median cost less as they are than the passes that would weigh them.
   */
  private static final double LEAST_LOUDNESS = 1.4;

  private static final double ONE_SIGMA_DOWN = 0.16;

  /** Fewer lines have no median that a loud one could stand out from. */
  private static final int FEWEST_LINES = 4;

  /** Keeps a weight invertible in single precision. */
  private static final double LEAST_WEIGHT = 1e-6;

  /** A weight that would change by less than this is left as it is. */
  private static final double SETTLED = 0.1;

  private static final int PROBES = 64;

  private final Dwell dwell;
  private final int[] symbolFill;
  private final int[] subcarrierFill;
  private final ComplexMatrix[] weighed;
  private boolean patchy;
  private final RowSums rows;
  private final float[] powers;
  private final float[] sorted;
  private final ComplexMatrix bySymbol;
  private final ComplexMatrix bySubcarrier;

  public Blanker(Dwell dwell) {
    this.dwell = dwell;
    weighed =
        Stream.concat(
                Stream.of(dwell.reference),
                Arrays.stream(dwell.channels)
                    .flatMap(channel -> Stream.of(channel.echo, channel.scene, channel.residual)))
            .toArray(ComplexMatrix[]::new);
    symbolFill = new int[dwell.symbols];
    subcarrierFill = new int[dwell.subcarriers];
    rows = new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);
    powers = new float[Math.max(dwell.symbols, dwell.reference.stride)];
    sorted = new float[powers.length];
    bySymbol = new ComplexMatrix(1, dwell.symbols);
    bySubcarrier = new ComplexMatrix(1, dwell.subcarriers);
  }

  /**
   * Returns a line's weight in power, from its mean power over so many samples. It is 1 while the
   * usual power is not known.
   */
  public static double weightOf(double power, double usual, double samples) {
    return usual > 0
            && power > LEAST_LOUDNESS * usual
            && power > usual * Quantiles.ofMeanPower(Math.max(1, samples), LOUD_SIGMAS)
        ? Math.max(LEAST_WEIGHT * LEAST_WEIGHT, usual / power)
        : 1;
  }

  /** Takes the lines without a measurement out of a dwell that was just loaded. */
  public void dropEmptyLines() {
    boolean any = false;
    for (int n = 0; n < dwell.symbols; n++) {
      int q = 0;
      while (q < dwell.subcarriers && dwell.loudest().echo.power(n, q) == 0) {
        q++;
      }
      dwell.symbolWeights[n] = q < dwell.subcarriers ? 1 : 0;
      any |= q == dwell.subcarriers;
    }
    for (int q = 0; q < dwell.subcarriers; q++) {
      boolean heard = dwell.receivedLevel.bySubcarrier[q] > 0;
      dwell.subcarrierWeights[q] = heard ? 1 : 0;
      any |= !heard;
    }
    if (any) {
      weigh(dwell.reference);
      dwell.reweighed();
    }
    measureFill();
  }

  /**
   * A line that is partly marked as empty holds less noise, and must not make the full ones look
   * loud.
   */
  private void measureFill() {
    ComplexMatrix echo = dwell.loudest().echo;
    int count = dwell.symbols * dwell.subcarriers;
    patchy = false;
    for (int i = 0; i < count && !patchy; i += (count / PROBES) | 1) {
      int n = i / dwell.subcarriers;
      int q = i % dwell.subcarriers;
      patchy =
          echo.power(n, q) == 0
              && dwell.reference.power(n, q) == 0
              && dwell.symbolWeights[n] * dwell.subcarrierWeights[q] > 0;
    }
    if (patchy) {
      Arrays.fill(symbolFill, 0);
      Arrays.fill(subcarrierFill, 0);
      for (int n = 0; n < dwell.symbols; n++) {
        for (int q = 0; q < dwell.subcarriers; q++) {
          int held = echo.power(n, q) > 0 ? 1 : 0;
          symbolFill[n] += held;
          subcarrierFill[q] += held;
        }
      }
    }
  }

  /** Makes the lines' powers comparable, and returns the fewest samples that one rests on. */
  private int byFill(int[] fill, int full) {
    int fewest = full;
    for (int i = 0; i < fill.length && patchy; i++) {
      powers[i] /= Math.max(1, fill[i]);
      fewest = fill[i] > 0 ? Math.min(fewest, fill[i]) : fewest;
    }
    return fewest;
  }

  /** Gives a matrix that is new in the dwell the weights that the others carry. */
  public void weigh(ComplexMatrix matrix) {
    boolean symbols = copy(dwell.symbolWeights, bySymbol);
    boolean subcarriers = copy(dwell.subcarrierWeights, bySubcarrier);
    if (symbols || subcarriers) {
      dwell.kernels.modulate(matrix, bySymbol, bySubcarrier, false, matrix);
    }
  }

  /** Sets the weights anew from the residual as it now is. Says whether they changed. */
  public boolean reweigh() {
    Arrays.fill(powers, 0);
    for (Dwell.Channel channel : dwell.channels) {
      dwell.kernels.columnProducts(channel.residual, channel.residual, sorted);
      for (int q = 0; q < dwell.subcarriers; q++) {
        powers[q] += sorted[q];
      }
    }
    boolean subcarriers =
        revise(
            dwell.subcarrierWeights,
            byFill(subcarrierFill, used(dwell.symbolWeights)),
            bySubcarrier);
    if (subcarriers) {
      apply(bySubcarrier, 1, dwell.symbols, dwell.reference.stride);
    }
    Arrays.fill(powers, 0);
    for (Dwell.Channel channel : dwell.channels) {
      rows.energies(channel.residual);
      for (int n = 0; n < dwell.symbols; n++) {
        powers[n] += (float) rows.energy[n];
      }
    }
    boolean symbols =
        revise(dwell.symbolWeights, byFill(symbolFill, used(dwell.subcarrierWeights)), bySymbol);
    if (symbols) {
      apply(bySymbol, dwell.reference.stride, dwell.subcarriers, 1);
    }
    return subcarriers || symbols;
  }

  /** Returns the share of the measured samples that the weights give up. */
  public double share() {
    return 1 - kept(dwell.symbolWeights) * kept(dwell.subcarrierWeights);
  }

  /** Revises the weights from {@link #powers}, and writes the factors that lead to them. */
  private boolean revise(double[] weights, int samples, ComplexMatrix factors) {
    int count = 0;
    float least = Float.MAX_VALUE;
    float most = 0;
    double sum = 0;
    boolean weighted = false;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        float power = weights[i] == 1 ? powers[i] : (float) (powers[i] / (weights[i] * weights[i]));
        weighted |= weights[i] < 1;
        powers[i] = power;
        sorted[count++] = power;
        least = power < least ? power : least;
        most = power > most ? power : most;
        sum += power;
      }
    }
    double sigmas =
        Math.sqrt(LOUD_SIGMAS * LOUD_SIGMAS + 2 * Math.log(Math.max(1, count / USUAL_LINES)));
    double loud = Math.max(LEAST_LOUDNESS, Quantiles.ofMeanPower(samples, sigmas));
    // Most CPIs end here, without a sort. Loud lines would raise the mean far above the least.
    boolean level =
        most <= loud * sum / count
            && least >= Quantiles.ofMeanPower(samples, -sigmas) * sum / count;
    if (count < FEWEST_LINES || (level && !weighted)) {
      return false;
    }
    double usual = Quantiles.of(sorted, count, 0.499) / Quantiles.ofMeanPower(samples, 0);
    loud = Math.max(loud, loudByScatter(count, sigmas));
    boolean changed = false;
    for (int i = 0; i < weights.length; i++) {
      double wanted =
          usual > 0 && powers[i] > loud * usual
              ? Math.max(LEAST_WEIGHT, Math.sqrt(usual / powers[i]))
              : 1;
      boolean moves = weights[i] > 0 && Math.abs(wanted / weights[i] - 1) > SETTLED;
      factors.set(0, i, moves ? wanted / weights[i] : 1, 0);
      weights[i] = moves ? wanted : weights[i];
      changed |= moves;
    }
    return changed;
  }

  /**
   * Multipath makes the lines differ more than noise does. The quiet half shows by how much, in the
   * cube root, in which a mean power is nearly normal.
   */
  private double loudByScatter(int count, double sigmas) {
    double sigma =
        1
            - Math.cbrt(
                Quantiles.of(sorted, count, ONE_SIGMA_DOWN)
                    / (Quantiles.of(sorted, count, 0.499) + Double.MIN_NORMAL));
    return Math.pow(1 + sigmas * sigma, 3);
  }

  /**
   * Few lines change, so they are scaled one by one. Lines lie a pitch apart, and their samples a
   * step.
   */
  private void apply(ComplexMatrix factors, int pitch, int samples, int step) {
    for (ComplexMatrix matrix : weighed) {
      for (int line = 0; line < factors.columns; line++) {
        float factor = factors.re[line];
        for (int i = line * pitch, end = i + samples * step; factor != 1 && i < end; i += step) {
          matrix.re[i] *= factor;
          matrix.im[i] *= factor;
        }
      }
    }
    dwell.reweighed();
  }

  /** Says whether any weight is not 1. */
  private static boolean copy(double[] weights, ComplexMatrix into) {
    boolean any = false;
    for (int i = 0; i < weights.length; i++) {
      into.re[i] = (float) weights[i];
      any |= weights[i] != 1;
    }
    return any;
  }

  static int used(double[] weights) {
    int count = 0;
    for (double weight : weights) {
      count += weight > 0 ? 1 : 0;
    }
    return count;
  }

  private static double kept(double[] weights) {
    double sum = 0;
    for (double weight : weights) {
      sum += weight * weight;
    }
    return sum / used(weights);
  }
}
