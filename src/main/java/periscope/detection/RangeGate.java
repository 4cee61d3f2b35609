package periscope.detection;

import java.util.ArrayList;
import java.util.List;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.RowSums;
import periscope.dsp.Taper;
import periscope.site.Radio;

/**
 * Compresses a dwell to a single range, which keeps all of the Doppler that the map's grid leaves
 * out.
 */
final class RangeGate {
  private final Dwell dwell;
  private final double[] weights;
  private final RowSums sums;

  /** By key. Each is filled again for the next probe with that key. */
  private final List<SlowTime> answers = new ArrayList<>();

  RangeGate(Dwell dwell, Taper taper) {
    this.dwell = dwell;
    weights = taper.weights(dwell.subcarriers);
    sums = new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);
  }

  /**
   * Returns a residual's correlation at a delay, for each symbol. It is good until the next call.
   */
  RowSums compress(Dwell.Channel channel, double delayRad) {
    sums.byColumn.setCentredRamp(0, delayRad, weights);
    sums.products(channel.residual, dwell.reference);
    return sums;
  }

  /**
   * Answers a probe, until the next scan.
   *
   * @param removed the echoes that are out of the residual
   * @param beams what each beam multiplies each channel by
   * @param scale that of the beam's map
   */
  SlowTime open(Probe probe, Radio radio, StrongEchoes removed, ComplexMatrix beams, float scale) {
    while (answers.size() <= probe.key()) {
      answers.add(new SlowTime(answers.size(), new ComplexMatrix(1, dwell.symbols)));
    }
    ComplexMatrix samples = answers.get(probe.key()).samples();
    samples.clear();
    double delayRad = radio.delayStepRad(probe.rangeM());
    for (int c = 0; c < dwell.channels.length; c++) {
      compress(dwell.channels[c], delayRad);
      removed.addTones(delayRad, c, sums);
      double re = beams.re(probe.beam(), c) * Math.sqrt(scale);
      double im = beams.im(probe.beam(), c) * Math.sqrt(scale);
      for (int n = 0; n < dwell.symbols; n++) {
        samples.re[n] += (float) (re * sums.re[n] - im * sums.im[n]);
        samples.im[n] += (float) (re * sums.im[n] + im * sums.re[n]);
      }
    }
    return answers.get(probe.key());
  }
}
