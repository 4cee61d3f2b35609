package periscope.tracking.track;

import java.util.List;
import periscope.signal.detect.Plot;

/**
 * Finds the targets that are only more of another one's echo: a limb, a skirt, a wall's image, or
 * its trace in another beam.
 *
 * <p>Such a ghost is followed like any target, so that its plots start nothing new, but is not
 * reported. One scan cannot tell it from a real neighbour, so the scans vote: a target that came on
 * its own stays while it passes another, and a ghost that goes its own way is soon reported.
 */
final class Ghosts {
  /** A wall takes at least half of an echo's power, and the longer way takes more. */
  private static final double IMAGE_LOSS = 2;

  /** Two like targets differ by less, through their beams' gains and their own fading. */
  private static final double TWIN_LOSS = 2.5;

  /** A plot that noise makes in one cell of three thousand. */
  private static final double CLEAR_PLOT = 8;

  /** A faint echo shows in all three beams at least this often. */
  private static final int SCANS_BETWEEN_FADES = 8;

  // Two bodies that the radar resolves both have a plot in nearly every scan. The peaks in one
  // echo's skirts come and go: in the measured yard, two showed together in under half of the
  // scans.
  private static final double RESOLVED_SHARE = 0.7;
  private static final int FEWEST_SCANS_TO_RESOLVE = 10;
  private static final int MOST_SCANS_TO_RESOLVE = 32;

  // The votes that are remembered for a target, and against it. Passing another takes seconds.
  private static final double MOST_FOR_S = 4;
  private static final double MOST_AGAINST_S = 1;
  private static final int FEWEST_VOTES = 4;

  private final Bodies bodies;
  private final int mostFor;
  private final int mostAgainst;

  Ghosts(Bodies bodies, double scanS) {
    this.bodies = bodies;
    mostFor = (int) Math.max(FEWEST_VOTES, Math.min(1e6, MOST_FOR_S / scanS));
    mostAgainst = (int) Math.max(FEWEST_VOTES, Math.min(1e6, MOST_AGAINST_S / scanS));
  }

  /** Takes a scan's vote on a target. Without a plot it has none, unless it is new. */
  void vote(Target target, List<Target> all) {
    if (!target.seen() && target.independence != 0) {
      return;
    }
    boolean explained = false;
    for (int i = 0; i < all.size() && !explained; i++) {
      Target other = all.get(i);
      explained =
          other.independence > 0
              && !other.equals(target)
              && (belongsTo(target, other) || imageOf(target, other));
    }
    int step = explained ? -1 : 1;
    int votes = target.independence + step;
    target.independence = Math.max(-mostAgainst, Math.min(mostFor, votes == 0 ? step : votes));
  }

  /** Says whether a target is a part of the echo of one that was there before it. */
  boolean belongsTo(Target part, Target body) {
    return (body.age >= part.age || part.independence <= 0)
        && (bodies.touch(part.now, body.now)
            || (bodies.inSkirts(part.now, body.now) && !resolved(part, body)));
  }

  /**
   * Something strong outside the sector shows in the sidelobes of several beams, at one range and
   * rate. Only the strongest counts, and with three of them only at the sector's edge, where its
   * bearing is nearly right. Two targets seldom agree in both, so this needs no votes.
   */
  boolean throughSidelobes(Target target, List<Target> all, List<Plot> plots) {
    int twinPlots = 0;
    for (int i = 0; i < plots.size() && plots.get(i).statistic() > CLEAR_PLOT; i++) {
      twinPlots += bodies.twins(target.now, plots.get(i)) ? 1 : 0;
    }
    target.scansAsOneOfThree =
        twinPlots > 1 ? SCANS_BETWEEN_FADES : Math.max(0, target.scansAsOneOfThree - 1);
    int twins = 0;
    for (int i = 0; i < all.size(); i++) {
      Target other = all.get(i);
      if (other.scansUnseen() < FEWEST_VOTES + target.scansUnseen()
          && bodies.twins(target.now, other.now)) {
        if (other.meanPower > TWIN_LOSS * target.meanPower) {
          return true;
        }
        twins++;
      }
    }
    return (twins > 1 || target.scansAsOneOfThree > 0) && !bodies.atTheEdge(target.now);
  }

  private boolean imageOf(Target image, Target body) {
    return body.meanPower > IMAGE_LOSS * image.meanPower && bodies.mirrors(image.now, body.now);
  }

  private static boolean resolved(Target a, Target b) {
    long scans =
        Math.max(FEWEST_SCANS_TO_RESOLVE, Math.min(MOST_SCANS_TO_RESOLVE, Math.min(a.age, b.age)));
    return Long.bitCount(a.hits & b.hits & ((1L << scans) - 1)) > RESOLVED_SHARE * scans;
  }
}
