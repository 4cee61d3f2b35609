package periscope.detection.condition;

import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.dsp.ComplexMatrix;
import periscope.site.Radio;
import periscope.site.beam.Beam;

/** What one beam's samples are multiplied by, kept until its plan, nulls or range offset change. */
public final class BeamWeights {
  /**
   * conj(w_q), which passes the noise at a gain of 1, with the range offset undone:
   * [antenna][subcarrier].
   */
  public final ComplexMatrix combining;

  /** Gives c_q(n) w_qᴴ a_q from the streams, at a mean power near 1: [stream][subcarrier]. */
  public final ComplexMatrix mixing;

  public final Beam beam;
  public final List<Double> shares;
  public final Nulls nulls;
  public final double rangeOffsetM;

  public BeamWeights(
      Radio radio, Beam beam, List<Double> shares, Nulls nulls, double rangeOffsetM) {
    this.beam = beam;
    this.shares = shares;
    this.nulls = nulls;
    this.rangeOffsetM = rangeOffsetM;
    ComplexMatrix receive = beam.signature().receive();
    ComplexMatrix transmit = beam.signature().transmit();
    combining = new ComplexMatrix(receive.rows, receive.columns);
    mixing = new ComplexMatrix(transmit.rows, transmit.columns);
    double typical = Math.sqrt(beam.signature().twoWay(shares) / radio.subcarriers());
    var weights = new double[2 * receive.rows];
    for (int q = 0; q < radio.subcarriers(); q++) {
      if (receive.columnNorm(q) == 0 || typical == 0 || radio.emptySubcarriers().contains(q)) {
        continue;
      }
      double gain = nulls.weigh(receive, q, weights) / typical;
      double turn = radio.delayStepRad(rangeOffsetM) * q;
      double turnRe = Math.cos(turn);
      double turnIm = Math.sin(turn);
      for (int antenna = 0; antenna < receive.rows; antenna++) {
        combining.set(antenna, q, weights[2 * antenna], -weights[2 * antenna + 1]);
        combining.scale(antenna, q, turnRe, turnIm);
      }
      for (int stream = 0; stream < transmit.rows; stream++) {
        mixing.set(stream, q, transmit.re(stream, q) * gain, transmit.im(stream, q) * gain);
      }
    }
  }

  /** Says whether the antennas are combined alike, and the surface holds the same phases. */
  public boolean sameView(BeamWeights other) {
    return nulls.equals(other.nulls)
        && rangeOffsetM == other.rangeOffsetM
        && beam.pattern().equals(other.beam.pattern());
  }

  /** Says whether a fixed scene returns the same under both. */
  public boolean seesAs(BeamWeights other) {
    return equals(other)
        || (sameView(other)
            && shares.equals(other.shares)
            && beam.precoder().distanceSquared(other.beam.precoder()) == 0);
  }

  /** Returns the weights that were known, unless what they rest on has changed. */
  public static BeamWeights renewed(
      @Nullable BeamWeights known,
      Radio radio,
      Beam beam,
      List<Double> shares,
      Nulls nulls,
      double rangeOffsetM) {
    return known != null
            && known.beam.signature().equals(beam.signature())
            && known.nulls.equals(nulls)
            && known.rangeOffsetM == rangeOffsetM
        ? known
        : new BeamWeights(radio, beam, shares, nulls, rangeOffsetM);
  }
}
