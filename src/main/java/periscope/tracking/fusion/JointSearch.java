package periscope.tracking.fusion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.signal.detect.Plot;
import periscope.tracking.track.PlotsByRange;
import periscope.tracking.track.Sighting;

/**
 * Track-before-detect over all masts: finds the likely trajectories among the plots that no fused
 * target has taken.
 *
 * <p>A trajectory's score is its log likelihood ratio against noise: each plot's evidence and its
 * fit to the plots before it, from whichever mast, and a penalty for each scan that looked and saw
 * nothing. Any plot may start a trajectory, as in Page's test, and it also continues its likeliest
 * predecessors.
 */
final class JointSearch {
  // LEAST_SCORE, BRANCHES and GAP_SHARE gave the best Pd for three masts at 4 dB, at a fixed false
  // alarm rate.

  /**
   * A trajectory is closed at or below this score. At 2 the search takes three times as long, and
   * finds no more.
   */
  private static final double LEAST_SCORE = 3;

  /** A plot's range lies further off once in two thousand scans. */
  private static final double RANGE_GATE = 12;

  /** A link in three dimensions costs at least this. */
  private static final double LEAST_LINK_COST = 1;

  /** A predecessor this far behind adds little to a likelihood. */
  private static final double NEGLIGIBLE = 3;

  /** Trajectories that each plot continues. */
  private static final int BRANCHES = 3;

  /** A trajectory is closed after this share of a window without a plot. */
  private static final double GAP_SHARE = 0.28;

  /**
   * Stands for the precision of a typical faint plot; a sharper peak is one of more that could be.
   */
  private static final double TYPICAL_STATISTIC = 6;

  /** A plot, which all the trajectories through it share. */
  static final class Mark {
    final int mast;
    final long timeNs;
    final Sighting sighting;
    boolean claimed;

    Mark(int mast, long timeNs, Sighting sighting) {
      this.mast = mast;
      this.timeNs = timeNs;
      this.sighting = sighting;
    }
  }

  /** A trajectory, as of its last plot. */
  static final class Trajectory {
    final Mark mark;
    final Kinematics kinematics;
    double score;
    @Nullable Trajectory parent;

    Trajectory(Mark mark, Kinematics kinematics, double score, @Nullable Trajectory parent) {
      this.mark = mark;
      this.kinematics = kinematics;
      this.score = score;
      this.parent = parent;
    }
  }

  private final Network network;

  /** By the mast of their last plot, so that a scan meets only those of its neighbours. */
  private final List<List<Trajectory>> open;

  private final List<PlotsByRange> indices;

  // Of the scan that is being taken.
  private PlotsByRange byRange;
  private double widestSigmaM;
  private @Nullable Trajectory[] parents = new Trajectory[0];
  private double[] scores = new double[0];
  private double[] rivals = new double[0];

  JointSearch(Network network) {
    this.network = network;
    indices =
        network.masts().stream().map(mast -> new PlotsByRange(mast.site.scan().rangeM())).toList();
    byRange = indices.get(0);
    open = Stream.<List<Trajectory>>generate(ArrayList::new).limit(network.masts().size()).toList();
  }

  /**
   * Takes the free plots of a scan, and returns the trajectories through them that pass a
   * threshold, best first.
   */
  List<Trajectory> extend(
      int mast,
      Projection projection,
      Look look,
      List<Sighting> free,
      double missEvidence,
      double threshold) {
    if (rivals.length < free.size()) {
      rivals = new double[2 * free.size()];
      scores = new double[BRANCHES * rivals.length];
      parents = new Trajectory[scores.length];
    }
    byRange = indices.get(mast);
    byRange.index(free.stream().map(Sighting::plot).toList());
    widestSigmaM =
        free.stream().mapToDouble(sighting -> sighting.plot().rangeSigmaM()).max().orElse(0);
    Arrays.fill(rivals, 0);
    Arrays.fill(scores, LEAST_SCORE);
    for (int neighbour : network.neighbours(mast)) {
      open.get(neighbour)
          .removeIf(earlier -> !offer(earlier, projection, look, free, missEvidence));
    }
    var passed = new ArrayList<Trajectory>();
    for (int i = 0; i < free.size(); i++) {
      for (Trajectory fresh : branch(new Mark(mast, look.timeNs(), free.get(i)), i, projection)) {
        if (fresh.score > LEAST_SCORE) {
          open.get(mast).add(fresh);
        }
        if (fresh.score > threshold) {
          passed.add(fresh);
        }
      }
    }
    Arrays.fill(parents, null);
    passed.sort(Comparator.comparingDouble(trajectory -> -trajectory.score));
    return passed;
  }

  /** Returns the best score of all open trajectories. */
  double leadingScore() {
    return open.stream()
        .flatMap(List::stream)
        .mapToDouble(trajectory -> trajectory.score)
        .max()
        .orElse(Double.NEGATIVE_INFINITY);
  }

  /**
   * Takes a trajectory's plots, unless another has taken one of them, and closes all that share
   * them.
   */
  boolean claim(Trajectory end) {
    if (spoiled(end)) {
      return false;
    }
    for (Trajectory step = end; step != null; step = step.parent) {
      step.mark.claimed = true;
    }
    for (int neighbour : network.neighbours(end.mark.mast)) {
      open.get(neighbour).removeIf(JointSearch::spoiled);
    }
    return true;
  }

  private static boolean spoiled(Trajectory end) {
    for (Trajectory step = end; step != null; step = step.parent) {
      if (step.mark.claimed) {
        return true;
      }
    }
    return false;
  }

  /** Offers a trajectory to a scan's plots, and says whether it stays open. */
  private boolean offer(
      Trajectory earlier,
      Projection projection,
      Look look,
      List<Sighting> free,
      double missEvidence) {
    if (Math.abs(look.timeNs() - earlier.mark.timeNs)
        > GAP_SHARE * network.windowNs + network.periodNs) {
      return false;
    }
    if (!projection.aim(earlier.kinematics, look.timeNs(), network.density)) {
      return true;
    }
    double reachM = projection.reachM(RANGE_GATE, widestSigmaM);
    for (int at = byRange.first(projection.rangeM() - reachM),
            end = byRange.end(projection.rangeM() + reachM);
        at < end;
        at++) {
      int i = byRange.plot(at);
      Plot plot = free.get(i).plot();
      double unfitted = earlier.score + plot.evidence();
      // No link is free, so faint plots need only be looked at where they fit well.
      double affordable =
          2
              * (unfitted
                  - LEAST_LINK_COST
                  - Math.max(LEAST_SCORE, scores[i * BRANCHES] - NEGLIGIBLE));
      double score =
          affordable > 0
              ? unfitted + projection.fit(plot, Math.min(Projection.GATE, affordable))
              : LEAST_SCORE;
      if (score > LEAST_SCORE) {
        rank(i, earlier, score);
      }
    }
    earlier.score += projection.lookedAt(look.lostBeams()) ? missEvidence : 0;
    return earlier.score > LEAST_SCORE;
  }

  /**
   * Keeps a plot's best predecessors in order, and sums the likelihood of the rest against the best
   * one's.
   */
  private void rank(int plot, Trajectory offered, double offeredScore) {
    Trajectory parent = offered;
    double score = offeredScore;
    int first = plot * BRANCHES;
    rivals[plot] *= score > scores[first] ? Math.exp(scores[first] - score) : 1;
    for (int at = first; at < first + BRANCHES && parent != null; at++) {
      if (score > scores[at]) {
        Trajectory displaced = parents[at];
        double displacedScore = scores[at];
        parents[at] = parent;
        scores[at] = score;
        parent = displaced;
        score = displacedScore;
      }
    }
    rivals[plot] += parent == null ? 0 : Math.exp(score - scores[first]);
  }

  private List<Trajectory> branch(Mark mark, int index, Projection projection) {
    Plot plot = mark.sighting.plot();
    var branches = new ArrayList<Trajectory>(BRANCHES + 1);
    branches.add(
        new Trajectory(
            mark,
            projection.start(plot),
            plot.evidence() - Math.log(plot.statistic() / TYPICAL_STATISTIC),
            null));
    for (int b = 0; b < BRANCHES; b++) {
      Trajectory parent = parents[index * BRANCHES + b];
      if (parent != null && projection.aim(parent.kinematics, mark.timeNs, network.density)) {
        forgetBefore(parent, mark.timeNs - network.windowNs);
        branches.add(
            new Trajectory(
                mark,
                projection.update(plot),
                scores[index * BRANCHES + b] + (b == 0 ? Math.log1p(rivals[index]) : 0),
                parent));
      }
    }
    return branches;
  }

  /** Cuts the links, or a lasting trajectory would keep its whole past alive. */
  private static void forgetBefore(Trajectory end, long timeNs) {
    for (Trajectory step = end; step != null; step = step.parent) {
      step.parent = step.mark.timeNs < timeNs ? null : step.parent;
    }
  }
}
