package periscope.detection.condition;

import java.util.Arrays;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Pairs;

/**
 * The directions at the receive panel from which other transmitters are heard. Once a {@link
 * Nuller} has handed them out they never change.
 *
 * <p>They stand for the covariance R = I + Σ ρ v vᴴ, and the weights R⁻¹a that follow from it are
 * those of the minimum-variance beamformer (Capon, 1969).
 */
public final class Nulls {
  public static final Nulls NONE = new Nulls(0, 0);

  /** Orthonormal, as I, Q pairs by antenna. */
  final double[][] directions;

  /** ρ: each one's power over the noise of one antenna. */
  final double[] powers;

  int count;

  Nulls(int most, int antennas) {
    directions = new double[most][2 * antennas];
    powers = new double[most];
  }

  public int count() {
    return count;
  }

  /** Multiplies I, Q pairs by R^−½, which makes the noise white. */
  public void whiten(double[] values) {
    for (int i = 0; i < count; i++) {
      Pairs.takeOut(directions[i], 1 - 1 / Math.sqrt(1 + powers[i]), values);
    }
  }

  /** Writes w = R⁻¹a / √(aᴴR⁻¹a) for one subcarrier, as I, Q pairs. Returns wᴴa. */
  public double weigh(ComplexMatrix signature, int subcarrier, double[] weights) {
    for (int r = 0; r < signature.rows; r++) {
      weights[2 * r] = signature.re(r, subcarrier);
      weights[2 * r + 1] = signature.im(r, subcarrier);
    }
    whiten(weights);
    double gain = Math.sqrt(Pairs.normalise(weights));
    whiten(weights);
    return gain;
  }

  Nulls copy() {
    var copy = new Nulls(count, 0);
    Arrays.setAll(copy.directions, i -> directions[i].clone());
    System.arraycopy(powers, 0, copy.powers, 0, count);
    copy.count = count;
    return copy;
  }
}
