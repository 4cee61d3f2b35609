package periscope.signal.detect;

import periscope.signal.condition.Dwell;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.RowSums;
import periscope.signal.dsp.Taper;
import periscope.site.Radio;

/**
 * Compresses a dwell to a single range, which keeps all of the Doppler that the map's grid leaves
 * out.
 */
final class RangeGate {
  private final Dwell dwell;
  private final double[] weights;
  private final RowSums sums;

  RangeGate(Dwell dwell, Taper taper) {
    this.dwell = dwell;
    weights = taper.weights(dwell.subcarriers);
    sums = new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);
  }

  /**
   * Returns the residual's correlation at a delay, for each symbol. It is good until the next call.
   */
  RowSums compress(double delayRad) {
    sums.byColumn.setCentredRamp(0, delayRad, weights);
    sums.products(dwell.residual, dwell.reference);
    return sums;
  }

  /** Takes the echoes that are out of the residual, and the map's scale. */
  SlowTime open(Probe probe, Radio radio, StrongEchoes removed, float scale) {
    compress(radio.delayStepRad(probe.rangeM()));
    var samples = new ComplexMatrix(1, dwell.symbols);
    for (int n = 0; n < dwell.symbols; n++) {
      samples.set(0, n, sums.re[n], sums.im[n]);
    }
    removed.addTones(radio.delayStepRad(probe.rangeM()), samples);
    for (int n = 0; n < dwell.symbols; n++) {
      samples.scale(0, n, Math.sqrt(scale), 0);
    }
    return new SlowTime(probe.key(), samples);
  }
}
