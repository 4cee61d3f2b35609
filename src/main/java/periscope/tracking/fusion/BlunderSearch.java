package periscope.tracking.fusion;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import org.ejml.simple.SimpleMatrix;
import periscope.site.Direction;
import periscope.site.Vec3;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Track;

/**
 * Finds the one gross error that explains why a mast's tracks match no other mast's.
 *
 * <p>Each pair of unmatched tracks says how wrong the heading, the place, the range or the clock
 * would have to be, were the two one target. The right guess then also fits pairs from other
 * moments, in place and in velocity, which a wrong pairing's does not.
 */
final class BlunderSearch {
  /**
   * Two unrelated targets seldom keep one geometry over so many moments, which lie 5 m or more
   * apart.
   */
  private static final int FEWEST_MOMENTS = 4;

  /** After so many with no guess that fits, the mast is named all the same. */
  private static final int MOST_MOMENTS = 12;

  private static final int MOST_PAIRS_IN_A_MOMENT = 9;

  /** Chi-square of six degrees of freedom passes this once in a thousand. */
  private static final double GATE = 22.5;

  /** What a guess has to gain for each figure that it is free to choose. */
  private static final double COST_OF_A_FIGURE = 4;

  // For the small biases that are left, and for a track's lag in a turn.
  private static final double SLACK_M = 2;
  private static final double SLACK_MPS = 0.7;

  /** A track is carried forward for no longer than this. */
  private static final long MOST_AGE_NS = 2_000_000_000;

  /** A slower target says nothing of a clock. */
  private static final double SLOWEST_MPS = 2;

  /** A track of the mast, and one of another mast that is taken to be right. */
  record Pair(Track own, long stampNs, PlacedTrack theirs) {}

  private enum Kind {
    NONE(0),
    HEADING(1),
    CLOCK(1),
    RANGE(1),
    PLACE(3);

    final int figures;

    Kind(int figures) {
      this.figures = figures;
    }
  }

  private final Mast mast;
  private final Deque<List<Pair>> moments = new ArrayDeque<>();
  private long agreements;
  private Blunder found = Blunder.NONE;

  BlunderSearch(Mast mast) {
    this.mast = mast;
  }

  Blunder found() {
    return found;
  }

  /** Returns what speaks against the mast's survey, or nothing. */
  String doubt() {
    return moments.size() == MOST_MOMENTS
        ? "its tracks lie far from the other sensors', and no one error explains that"
        : found.equals(Blunder.NONE) ? "" : found.words() + ", which is taken out";
  }

  /** Says that a track of the mast has matched another's. */
  void agree() {
    agreements++;
    moments.clear();
  }

  /**
   * Takes one moment's pairs, and says whether the blunder has changed. A mast that has often
   * agreed needs more moments, and one out of step can only have a wrong clock.
   */
  boolean take(List<Pair> pairs, boolean inStep) {
    if (moments.size() == MOST_MOMENTS) {
      moments.removeFirst();
    }
    moments.add(pairs.subList(0, Math.min(pairs.size(), MOST_PAIRS_IN_A_MOMENT)));
    long needed = FEWEST_MOMENTS + Math.min(agreements / FEWEST_MOMENTS, FEWEST_MOMENTS);
    Blunder best = found;
    double lowest = Double.POSITIVE_INFINITY;
    for (Kind kind : inStep ? List.of(Kind.values()) : List.of(Kind.NONE, Kind.CLOCK)) {
      for (Pair pair : moments.getLast()) {
        List<Pair> fitting =
            moments.size() < needed ? List.of() : fitting(guess(kind, pair), 2 * GATE);
        if (fitting.size() >= needed) {
          Blunder mean = Blunder.mean(fitting.stream().map(one -> guess(kind, one)).toList());
          List<Pair> kept = fitting(mean, GATE);
          double cost =
              COST_OF_A_FIGURE * kind.figures
                  + kept.stream().mapToDouble(one -> misfit(mean, one) - GATE).sum();
          if (kept.size() >= needed && cost < lowest) {
            lowest = cost;
            best = mean;
          }
        }
      }
    }
    boolean changed = !best.equals(found);
    found = best;
    if (lowest < Double.POSITIVE_INFINITY) {
      moments.clear();
    }
    return changed;
  }

  /** Returns each moment's best pair, where that fits. */
  private List<Pair> fitting(Blunder blunder, double gate) {
    return moments.stream()
        .flatMap(
            pairs ->
                pairs.stream()
                    .min(Comparator.comparingDouble(pair -> misfit(blunder, pair)))
                    .stream())
        .filter(pair -> misfit(blunder, pair) < gate)
        .toList();
  }

  private Blunder guess(Kind kind, Pair pair) {
    PlacedTrack own = PlacedTrack.of(mast, Blunder.NONE, pair.own, pair.stampNs);
    PlacedTrack theirs = pair.theirs;
    Vec3 gapM = PlacedTrack.vector(own.gapTo(theirs));
    Vec3 seenM = PlacedTrack.vector(own.positionM()).minus(mast.surveyed.originM());
    Vec3 velocity = PlacedTrack.vector(theirs.velocityMps());
    Vec3 outward = PlacedTrack.vector(own.byBias().getColumn(3));
    return switch (kind) {
      case NONE -> Blunder.NONE;
      case HEADING ->
          new Blunder(
              Math.IEEEremainder(
                  Direction.of(seenM.plus(gapM)).azimuthDeg() - Direction.of(seenM).azimuthDeg(),
                  360),
              Vec3.ZERO,
              0,
              0);
      case PLACE ->
          new Blunder(
              0,
              new Vec3(
                  gapM.x(), gapM.y(), mast.site.scan().elevationsDeg().size() > 1 ? gapM.z() : 0),
              0,
              0);
      case RANGE -> new Blunder(0, Vec3.ZERO, gapM.dot(outward) / outward.dot(outward), 0);
      case CLOCK ->
          velocity.norm() < SLOWEST_MPS
              ? Blunder.NONE
              : new Blunder(
                  0,
                  Vec3.ZERO,
                  0,
                  own.timeNs()
                      - theirs.timeNs()
                      - Math.round(
                          1e9
                              * PlacedTrack.vector(own.positionM().minus(theirs.positionM()))
                                  .dot(velocity)
                              / velocity.dot(velocity)));
    };
  }

  private double misfit(Blunder blunder, Pair pair) {
    PlacedTrack own = PlacedTrack.of(mast, blunder, pair.own, pair.stampNs);
    PlacedTrack theirs = pair.theirs;
    SimpleMatrix unit = SimpleMatrix.identity(3);
    return Math.abs(own.timeNs() - theirs.timeNs()) > MOST_AGE_NS
        ? Double.POSITIVE_INFINITY
        : PlacedTrack.distance(
                own.gapTo(theirs),
                own.covariance().plus(theirs.covariance()).plus(SLACK_M * SLACK_M, unit))
            + PlacedTrack.distance(
                own.velocityMps().minus(theirs.velocityMps()),
                own.velocityCovariance()
                    .plus(theirs.velocityCovariance())
                    .plus(SLACK_MPS * SLACK_MPS, unit));
  }
}
