package periscope.detection.reduce;

import periscope.detection.condition.Blanker;
import periscope.dsp.Batch;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Quantiles;

/**
 * Each symbol's gain and delay against the predicted scene, and its noise.
 *
 * <p>A symbol holds the scene times (gain + slope · x), with x from −1 to 1 over the band. It is
 * turned to the scene's phase while it is cancelled, and a loud one is weighed down.
 */
final class SymbolFits {
  /** A misfit under this share of the noise is not worth the fit. */
  private static final double NEGLIGIBLE = 0.02;

  /** Noise passes this many samples' worth in one fit of ten million. */
  private static final double SIGNIFICANT = 20;

  /** At this SNR a symbol's phase is known to 4°, which costs 0.02 dB. */
  private static final double CLEAR = 100;

  /** Single precision leaves about this share of a misfit, and of a scene that has gone. */
  private static final double ROUNDING = 1e-6;

  final int symbols;

  /** By symbol. A gain of 1 and a slope of 0 stand for one that needed no fit. */
  final ComplexMatrix gains;

  final ComplexMatrix slopes;

  /** What each symbol was multiplied by, of modulus 1. */
  final ComplexMatrix turns;

  /** In power, below 1 for a loud symbol. */
  final float[] weights;

  /** In a sample, before the weight. */
  final float[] noise;

  /** The energy that was sent on the measured subcarriers, and how many samples that is worth. */
  final float[] sent;

  final float[] samples;

  private final float[] sorted;

  SymbolFits(int symbols) {
    this.symbols = symbols;
    gains = new ComplexMatrix(1, symbols);
    slopes = new ComplexMatrix(1, symbols);
    turns = new ComplexMatrix(1, symbols);
    weights = new float[symbols];
    noise = new float[symbols];
    sent = new float[symbols];
    samples = new float[symbols];
    sorted = new float[symbols];
  }

  /**
   * Fits a batch from what {@link BatchKernels#measure} gave, and writes the factors for {@link
   * BatchKernels#cancel} and each lane's weight.
   *
   * @param usualNoise 0 if it is not known yet
   */
  void fit(int first, Batch sums, double usualNoise, Batch byLane, float[] laneWeights) {
    for (int lane = 0, n = first; lane < Batch.LANES; lane++, n++) {
      int own = Math.min(n, symbols - 1);
      if (n == own) {
        fit(n, sums, lane, usualNoise);
      }
      laneWeights[lane] = n == own ? weights[n] : 0;
      byLane.set(0, lane, 1, 0);
      byLane.set(1, lane, gains.re[own], gains.im[own]);
      byLane.set(2, lane, slopes.re[own], slopes.im[own]);
      for (int row = 0; row < 3; row++) {
        byLane.scale(
            row, lane, laneWeights[lane] * turns.re[own], laneWeights[lane] * turns.im[own]);
      }
    }
  }

  private void fit(int n, Batch sums, int lane, double usualNoise) {
    double energy = sums.re(2, lane) + Double.MIN_NORMAL;
    double centre = sums.im(2, lane) / energy;
    double spread = sums.re(3, lane) - centre * centre * energy;
    double stiffness = spread > ROUNDING * energy * SIGNIFICANT ? 1 / spread : 0;
    double alongRe = sums.re(0, lane), alongIm = sums.im(0, lane);
    double tiltRe = sums.re(1, lane) - centre * alongRe,
        tiltIm = sums.im(1, lane) - centre * alongIm;
    double fitted =
        (alongRe * alongRe + alongIm * alongIm) / energy
            + (tiltRe * tiltRe + tiltIm * tiltIm) * stiffness;
    double left = Math.max(sums.im(3, lane) - fitted, ROUNDING * sums.im(3, lane));
    sent[n] = sums.re(4, lane);
    samples[n] = sent[n] > 0 ? sent[n] / sums.im(4, lane) * sent[n] : 0;
    gains.set(0, n, 1, 0);
    slopes.set(0, n, 0, 0);
    turns.set(0, n, 1, 0);
    if (fitted > left * Math.max(NEGLIGIBLE, SIGNIFICANT / samples[n])) {
      slopes.set(0, n, tiltRe * stiffness, tiltIm * stiffness);
      gains.set(
          0,
          n,
          1 + alongRe / energy - centre * slopes.re[n],
          alongIm / energy - centre * slopes.im[n]);
      if (gains.power(0, n) * energy * samples[n] > CLEAR * left) {
        double size = Math.sqrt(gains.power(0, n));
        turns.set(0, n, gains.re[n] / size, -gains.im[n] / size);
      }
    } else {
      left = sums.im(3, lane);
    }
    noise[n] = sent[n] > 0 ? (float) (left / sent[n]) : 0;
    // A symbol of zeros was not measured.
    boolean blank = gains.power(0, n) < ROUNDING && left <= SIGNIFICANT * ROUNDING * energy;
    weights[n] = blank ? 0 : (float) Blanker.weightOf(noise[n], usualNoise, samples[n]);
  }

  boolean fitted(int n) {
    return gains.re[n] != 1 || gains.im[n] != 0 || slopes.power(0, n) != 0;
  }

  /** Returns what a symbol counts for. */
  double energy(int n) {
    return weights[n] * sent[n];
  }

  /** Returns the median of the noise, over the symbols in which something was sent. */
  double usualNoise() {
    int count = 0;
    for (int n = 0; n < symbols; n++) {
      sorted[count] = noise[n];
      count += energy(n) > 0 ? 1 : 0;
    }
    return count == 0 ? 0 : Quantiles.of(sorted, count, 0.5);
  }

  /**
   * Returns the share of the noise that the right weights would take away, and of the signal that
   * they would give back.
   */
  double gainOfWeights(double usualNoise) {
    double saved = 0, heard = Double.MIN_NORMAL, regained = 0, total = Double.MIN_NORMAL;
    for (int n = 0; n < symbols; n++) {
      if (energy(n) > 0) {
        double wanted = Blanker.weightOf(noise[n], usualNoise, samples[n]);
        heard += energy(n) * weights[n] * noise[n];
        saved += energy(n) * noise[n] * Math.max(0, weights[n] - wanted);
        total += sent[n] * wanted;
        regained += sent[n] * Math.max(0, wanted - weights[n]);
      }
    }
    return saved / heard + regained / total;
  }

  /** Returns the mean noise in a sample, under the weights. */
  double weightedNoise() {
    double sum = 0;
    double total = Double.MIN_NORMAL;
    for (int n = 0; n < symbols; n++) {
      sum += energy(n) * weights[n] * noise[n];
      total += energy(n);
    }
    return sum / total;
  }

  /** Writes the mean gain and the mean slope into two columns, either as heard or as turned. */
  void mean(boolean turned, ComplexMatrix into) {
    double total = Double.MIN_NORMAL, re = Double.MIN_NORMAL, im = 0, slopeRe = 0, slopeIm = 0;
    for (int n = 0; n < symbols; n++) {
      double byRe = energy(n) * (turned ? turns.re[n] : 1);
      double byIm = energy(n) * (turned ? turns.im[n] : 0);
      total += energy(n);
      re += gains.re[n] * byRe - gains.im[n] * byIm;
      im += gains.re[n] * byIm + gains.im[n] * byRe;
      slopeRe += slopes.re[n] * byRe - slopes.im[n] * byIm;
      slopeIm += slopes.re[n] * byIm + slopes.im[n] * byRe;
    }
    into.set(0, 0, re / total, im / total);
    into.set(0, 1, slopeRe / total, slopeIm / total);
  }
}
