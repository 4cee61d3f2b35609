package periscope.detect;

import java.util.List;
import periscope.beam.Beam;
import periscope.dsp.ComplexMatrix;
import periscope.site.Radio;

/** What one beam's samples are multiplied by, kept until its plan or the range offset changes. */
final class BeamWeights {
  /** conj(a_q) / ‖a_q‖, with the range offset undone: [antenna][subcarrier]. */
  final ComplexMatrix combining;

  /** Gives c_q(n) ‖a_q‖ from the streams, tapered, at a mean power near 1: [stream][subcarrier]. */
  final ComplexMatrix mixing;

  final Beam beam;
  final List<Double> shares;

  BeamWeights(
      Radio radio,
      Beam beam,
      List<Double> shares,
      double[] subcarrierWeights,
      double rangeOffsetM) {
    this.beam = beam;
    this.shares = shares;
    ComplexMatrix receive = beam.signature().receive();
    ComplexMatrix transmit = beam.signature().transmit();
    combining = new ComplexMatrix(receive.rows, receive.columns);
    mixing = new ComplexMatrix(transmit.rows, transmit.columns);
    double typical = Math.sqrt(beam.signature().twoWay(shares) / radio.subcarriers());
    for (int q = 0; q < radio.subcarriers(); q++) {
      double norm = receive.columnNorm(q);
      if (norm == 0 || typical == 0 || radio.emptySubcarriers().contains(q)) {
        continue;
      }
      double turn = radio.delayStepRad(rangeOffsetM) * q;
      double turnRe = Math.cos(turn) / norm;
      double turnIm = Math.sin(turn) / norm;
      for (int antenna = 0; antenna < receive.rows; antenna++) {
        combining.set(antenna, q, receive.re(antenna, q), -receive.im(antenna, q));
        combining.scale(antenna, q, turnRe, turnIm);
      }
      double weight = norm * subcarrierWeights[q] / typical;
      for (int stream = 0; stream < transmit.rows; stream++) {
        mixing.set(stream, q, transmit.re(stream, q) * weight, transmit.im(stream, q) * weight);
      }
    }
  }
}
