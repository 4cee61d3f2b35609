package periscope.tracking.track;

import java.util.Arrays;

/**
 * Finds the score that noise passes at a given rate. Its tail is close to exponential, so rates too
 * small to count are reached by extending it.
 */
public final class ScoreTail {
  /** With fewer scores the decay is taken as that of one plot's statistic. */
  private static final int FEWEST_IN_TAIL = 20;

  private ScoreTail() {}

  /**
   * Returns the threshold.
   *
   * @param scores the best of each scan of noise; not finite for a scan without any trajectory
   * @param tailShare the share of them, from the top, that the tail is fitted to
   */
  public static double threshold(double[] scores, double rate, double tailShare) {
    double[] finite = Arrays.stream(scores).filter(Double::isFinite).sorted().toArray();
    double allowed = rate * scores.length;
    int tail =
        Math.min(
            finite.length - 1, Math.max(3 * FEWEST_IN_TAIL, (int) (tailShare * scores.length)));
    if (finite.length == 0 || allowed >= finite.length) {
      // Noise hardly ever makes a plot, so any plot may be a track.
      return -Double.MAX_VALUE;
    }
    if (allowed >= tail) {
      return finite[finite.length - 1 - (int) allowed];
    }
    double foot = finite[finite.length - 1 - tail];
    double decay =
        tail < FEWEST_IN_TAIL
            ? 1
            : Arrays.stream(finite, finite.length - tail, finite.length).average().orElseThrow()
                - foot;
    return foot + decay * Math.log(tail / allowed);
  }
}
