package periscope.signal.condition;

import java.util.List;
import periscope.signal.dsp.ComplexMatrix;

/**
 * The directions at the receive panel from which other transmitters are heard. Immutable.
 *
 * <p>They stand for the covariance R = I + Σ ρ v vᴴ, and the weights R⁻¹a that follow from it are
 * those of the minimum-variance beamformer (Capon, 1969).
 */
public final class Nulls {
  public static final Nulls NONE = new Nulls(List.of(), List.of());

  /** Orthonormal, as I, Q pairs by antenna. */
  private final List<double[]> directions;

  /** ρ: each one's power over the noise of one antenna. */
  private final List<Double> powers;

  Nulls(List<double[]> directions, List<Double> powers) {
    this.directions = directions;
    this.powers = powers;
  }

  public int count() {
    return directions.size();
  }

  /** Writes w = R⁻¹a / √(aᴴR⁻¹a) for one subcarrier, as I, Q pairs. Returns wᴴa. */
  double weigh(ComplexMatrix signature, int subcarrier, double[] weights) {
    for (int r = 0; r < signature.rows; r++) {
      weights[2 * r] = signature.re(r, subcarrier);
      weights[2 * r + 1] = signature.im(r, subcarrier);
    }
    for (int i = 0; i < directions.size(); i++) {
      takeOut(directions.get(i), powers.get(i) / (1 + powers.get(i)), weights);
    }
    double gain = 0;
    for (int r = 0; r < signature.rows; r++) {
      gain +=
          weights[2 * r] * signature.re(r, subcarrier)
              + weights[2 * r + 1] * signature.im(r, subcarrier);
    }
    gain = Math.sqrt(Math.max(gain, Double.MIN_NORMAL));
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= gain;
    }
    return gain;
  }

  private static void takeOut(double[] direction, double share, double[] from) {
    double re = 0;
    double im = 0;
    for (int i = 0; i < from.length; i += 2) {
      re += direction[i] * from[i] + direction[i + 1] * from[i + 1];
      im += direction[i] * from[i + 1] - direction[i + 1] * from[i];
    }
    for (int i = 0; i < from.length; i += 2) {
      from[i] -= share * (re * direction[i] - im * direction[i + 1]);
      from[i + 1] -= share * (re * direction[i + 1] + im * direction[i]);
    }
  }
}
