package periscope.tracking.track;

import java.util.Arrays;
import java.util.List;

/**
 * Soft association by belief propagation (Williams and Lau, 2014). Targets and plots exchange
 * messages until each pairing knows how likely its plot is not another target's. The cost is linear
 * in the pairings.
 */
final class Association {
  /** Two targets that want one plot alike settle slowest, and are within a few percent by then. */
  private static final int MOST_ROUNDS = 30;

  private static final double SETTLED = 1e-3;

  private double[] claims = new double[0];

  /** Sets {@link Pairing#free} for the pairings of these targets, among so many plots. */
  void solve(List<Target> targets, int plots) {
    claims = claims.length < plots ? new double[2 * plots] : claims;
    double change = 1;
    for (int round = 0; round < MOST_ROUNDS && change > SETTLED; round++) {
      Arrays.fill(claims, 0, plots, 0);
      for (Target target : targets) {
        claim(target);
      }
      change = 0;
      for (Target target : targets) {
        for (Pairing pairing : target.pairings) {
          double free = 1 / (1 + Math.max(0, claims[pairing.index] - pairing.claim));
          change = Math.max(change, Math.abs(free / pairing.free - 1));
          pairing.free = free;
        }
      }
    }
  }

  private void claim(Target target) {
    double silent = target.oddsOfSilence();
    for (Pairing pairing : target.pairings) {
      double others = silent;
      for (Pairing other : target.pairings) {
        others += other.index == pairing.index ? 0 : other.ratio * other.free;
      }
      pairing.claim = pairing.ratio / others;
      claims[pairing.index] += pairing.claim;
    }
  }
}
