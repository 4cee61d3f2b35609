package periscope.lab.sim;

import java.util.Arrays;
import java.util.SplittableRandom;
import periscope.dsp.Decibels;

/** How a simulated echo changes from scan to scan. Its mean power is 1. */
public enum Fluctuation {
  /** Swerling I: a new complex Gaussian in each scan. */
  SWERLING,

  /** A constant size, and a phase that follows the range. */
  STEADY,

  /** That phase, and a size that is new in each scan but varies little. */
  LOG_NORMAL;

  /** A small drone in 3GPP TR 38.901. */
  private static final double SPREAD_DB = 3.74;

  /** Draws the I, Q pairs of a body's parts for a scan. */
  void draw(double[] parts, SplittableRandom random) {
    double sigma = this == LOG_NORMAL ? SPREAD_DB / Decibels.PER_NEPER : 0;
    Arrays.setAll(
        parts,
        i ->
            this == SWERLING
                ? random.nextGaussian() / Math.sqrt(parts.length)
                : i % 2 == 1
                    ? 0
                    : Math.sqrt(
                        Math.exp(sigma * (random.nextGaussian() - sigma / 2)) * 2 / parts.length));
  }
}
