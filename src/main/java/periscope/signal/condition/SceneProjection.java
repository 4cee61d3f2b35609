package periscope.signal.condition;

import periscope.signal.dsp.RowSums;

/**
 * Measures each symbol's complex gain and delay against the expected scene, by least squares.
 *
 * <p>The delay is one Gauss-Newton step from the one that is undone already. The results are
 * totals, counted from the echo as it arrived, so that a later measurement can take an earlier one
 * back.
 */
final class SceneProjection {
  /** Single precision leaves errors of about this share of a strong scene's energy. */
  private static final double ROUNDING = 1e-11;

  final double[] gainRe;
  final double[] gainIm;
  final double[] delayRad;

  /** The scene's energy in each symbol. A gain has the variance {@link #noise} over this. */
  final double[] energy;

  /** The same for a delay, which has half that variance, being real. */
  final double[] delayEnergy;

  double sceneEnergy;

  /** The echo's energy along the scene, whatever each symbol's gain. */
  double explainedEnergy;

  double residualEnergy;

  /** Per sample: what no gain or delay can explain. */
  double noise;

  private final Dwell dwell;

  private final double[] centroid;
  private final double[] spread;
  private final RowSums sums;
  private long preparedFor = -1;

  SceneProjection(Dwell dwell) {
    this.dwell = dwell;
    gainRe = new double[dwell.symbols];
    gainIm = new double[dwell.symbols];
    delayRad = new double[dwell.symbols];
    energy = new double[dwell.symbols];
    delayEnergy = new double[dwell.symbols];
    centroid = new double[dwell.symbols];
    spread = new double[dwell.symbols];
    sums = new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);
  }

  /** Measures the scene, unless it is as it was. */
  private void prepare() {
    if (preparedFor == dwell.edition()) {
      return;
    }
    preparedFor = dwell.edition();
    sceneEnergy = sums.moments(dwell.scene);
    for (int n = 0; n < energy.length; n++) {
      energy[n] = sums.energy[n];
      centroid[n] = energy[n] > 0 ? sums.first[n] / energy[n] : 0;
      spread[n] = sums.second[n] - centroid[n] * sums.first[n];
      // A scene on a single subcarrier has no slope, only rounding errors.
      spread[n] = spread[n] > 1e-3 * energy[n] ? spread[n] : 0;
    }
  }

  void measure(RadioError undone) {
    prepare();
    residualEnergy = sums.productsAndSlopes(dwell.residual, dwell.scene);
    double fitted = 0;
    double unknowns = 0;
    explainedEnergy = 0;
    for (int n = 0; n < energy.length; n++) {
      double inverse = energy[n] > 0 ? 1 / energy[n] : 0;
      double re = 1 + sums.re[n] * inverse;
      double im = sums.im[n] * inverse;
      double power = re * re + im * im;
      double slopeRe = sums.slopeRe[n] - centroid[n] * sums.re[n];
      double slopeIm = sums.slopeIm[n] - centroid[n] * sums.im[n];
      // A gain that noise has made small says little, and must not make the step large.
      delayEnergy[n] = spread[n] * Math.max(power, 1);
      double stepRad = spread[n] > 0 ? (slopeRe * im - slopeIm * re) / delayEnergy[n] : 0;
      delayRad[n] = undone.delayRad[n] + stepRad;
      double turnRad = undone.phaseRad[n];
      double turnRe = undone.gain[n] * (turnRad == 0 ? 1 : Math.cos(turnRad));
      double turnIm = undone.gain[n] * (turnRad == 0 ? 0 : Math.sin(turnRad));
      gainRe[n] = re * turnRe - im * turnIm;
      gainIm[n] = re * turnIm + im * turnRe;
      fitted += sums.power(n) * inverse + stepRad * stepRad * delayEnergy[n];
      explainedEnergy += power * energy[n];
      unknowns += energy[n] > 0 ? 1.5 : 0;
    }
    double samples =
        (double) Blanker.used(dwell.symbolWeights) * Blanker.used(dwell.subcarrierWeights);
    noise =
        (Math.max(residualEnergy - fitted, 1e-6 * residualEnergy) + ROUNDING * sceneEnergy)
            / Math.max(1, samples - unknowns);
  }

  /**
   * Turns a symbol's gain as undoing a further delay would: the scene's centre is not the band's.
   */
  void allowForDelay(int symbol, double furtherRad) {
    double turnRad = furtherRad * centroid[symbol];
    double re = gainRe[symbol];
    gainRe[symbol] = re * Math.cos(turnRad) - gainIm[symbol] * Math.sin(turnRad);
    gainIm[symbol] = re * Math.sin(turnRad) + gainIm[symbol] * Math.cos(turnRad);
  }
}
