package periscope.signal.condition;

import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Fft;
import periscope.signal.dsp.RowSums;

/**
 * Tells a fault of the radio from a target: a radio turns all of the scene alike, and a target is
 * at one range.
 *
 * <p>The strongest reflector is set aside, since it may be a mover or have one beside it. The rest
 * of the scene is the witness, and a correction is the radio's if it makes that rest fit better.
 * The direct leak at range zero is never set aside, because nothing flies there.
 */
final class Witness {
  /** The rest must stand this far above the noise, and thrice above the scene's own error. */
  private static final double LEAST_SNR = 30;

  private static final double OVER_OWN_ERROR = 3;

  /** Setting a reflector aside leaves about a tenth of this share of it behind. */
  private static final double LEAST_SHARE = 1e-3;

  private final Dwell dwell;
  private final Fft fft;
  private final double[] pointEnergy;
  private final double[] slopeEnergy;
  private final double[] centroid;
  private final Parts scene;
  private final Parts residual;
  private final RowSums sums;
  private long preparedFor = -1;
  private double restEnergy;
  private double sceneEnergy;

  /**
   * A signal's parts along a unit echo at the reflector's range and, made orthogonal to that, along
   * its derivative by range.
   */
  private final class Parts {
    final RowSums along = new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);

    /** Returns the signal's whole energy. */
    double of(ComplexMatrix signal) {
      double energy = along.productsAndSlopes(signal, dwell.reference);
      for (int n = 0; n < dwell.symbols; n++) {
        along.slopeRe[n] -= centroid[n] * along.re[n];
        along.slopeIm[n] -= centroid[n] * along.im[n];
      }
      return energy;
    }

    /** Returns Re Σ this conj(other) of these parts, in one symbol. */
    double product(Parts other, int n) {
      double onPoint = along.re[n] * other.along.re[n] + along.im[n] * other.along.im[n];
      double onSlope =
          along.slopeRe[n] * other.along.slopeRe[n] + along.slopeIm[n] * other.along.slopeIm[n];
      return (pointEnergy[n] > 0 ? onPoint / pointEnergy[n] : 0)
          + (slopeEnergy[n] > 0 ? onSlope / slopeEnergy[n] : 0);
    }
  }

  Witness(Dwell dwell) {
    this.dwell = dwell;
    fft = Fft.oversampling(2 * dwell.subcarriers);
    pointEnergy = new double[dwell.symbols];
    slopeEnergy = new double[dwell.symbols];
    centroid = new double[dwell.symbols];
    scene = new Parts();
    residual = new Parts();
    sums = new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);
  }

  /** Sets the strongest reflector aside, unless the dwell's scene is as it was. */
  void prepare(ExpectedScene expected) {
    if (preparedFor == dwell.edition()) {
      return;
    }
    preparedFor = dwell.edition();
    double delayRad = strongestDelayRad(expected.response());
    scene.along.byColumn.setCentredRamp(0, delayRad);
    residual.along.byColumn.setCentredRamp(0, delayRad);
    sums.moments(dwell.reference);
    for (int n = 0; n < dwell.symbols; n++) {
      pointEnergy[n] = sums.energy[n];
      centroid[n] = pointEnergy[n] > 0 ? sums.first[n] / pointEnergy[n] : 0;
      double energy = sums.second[n] - centroid[n] * sums.first[n];
      slopeEnergy[n] = energy > 1e-3 * pointEnergy[n] ? energy : 0;
    }
    sceneEnergy = scene.of(dwell.scene);
    restEnergy = sceneEnergy;
    for (int n = 0; n < dwell.symbols; n++) {
      restEnergy -= scene.product(scene, n);
    }
  }

  /** Returns the residual's energy away from the reflector, in the units that the echo came in. */
  double misfit(RadioError undone) {
    residual.of(dwell.residual);

    double misfit = 0;
    for (int n = 0; n < dwell.symbols; n++) {
      misfit +=
          (residual.along.energy[n] - residual.product(residual, n))
              * undone.gain[n]
              * undone.gain[n];
    }
    return misfit;
  }

  /**
   * Says whether the rest is strong enough to judge by, and is there in the echo as of the last
   * {@link #misfit}. The trail that a mover left in a young scene is not.
   *
   * @param ownError the energy of the scene's error, in units of the noise of one sample
   */
  boolean credible(double noise, double ownError) {
    if (restEnergy < (LEAST_SNR + OVER_OWN_ERROR * ownError) * noise + LEAST_SHARE * sceneEnergy) {
      return false;
    }
    sums.products(dwell.residual, dwell.scene);
    double along = 0;
    for (int n = 0; n < dwell.symbols; n++) {
      along += sums.re[n] - residual.product(scene, n);
    }
    return Math.abs(along) < restEnergy / 2;
  }

  private double strongestDelayRad(ComplexMatrix response) {
    fft.load(response, 0);
    fft.backward();
    int length = fft.length();
    int cell = Math.min(length / 2, (length + dwell.subcarriers - 1) / dwell.subcarriers);
    int best = cell;
    for (int bin = cell; bin <= length - cell; bin++) {
      best = fft.power(bin) > fft.power(best) ? bin : best;
    }
    return fft.turnRad(fft.peakNear(best));
  }
}
