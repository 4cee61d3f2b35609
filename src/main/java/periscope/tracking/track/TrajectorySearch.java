package periscope.tracking.track;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.detection.Evidence;

/**
 * Track-before-detect: a dynamic programme that finds the likely trajectories among the plots that
 * no target has taken, from whichever mast.
 *
 * <p>A trajectory's score is its log likelihood ratio over the window: each plot's density under
 * the Kalman prediction from those before it, against the density of false plots, and a penalty for
 * each scan that looked and saw nothing. A plot's score sums the likelihoods of all its
 * predecessors, as in the forward algorithm, but it keeps the filters of only the best.
 */
final class TrajectorySearch {
  /** Past three masts that see one place, the search is no different. */
  private static final int MOST_OVERLAP = 3;

  /** A plot lies further off on some axis once in five hundred scans. */
  private static final double GATE = 13;

  /** A trajectory is closed below this for one mast, and twice this for three. */
  private static final double LEAST_SCORE = 1.5;

  /** A predecessor this far behind adds little to a likelihood. */
  private static final double NEGLIGIBLE = 3;

  /** A trajectory is closed after this share of the window without a plot, or after 7 scans. */
  private static final double GAP_SHARE = 0.4;

  private static final int FEWEST_SCANS_IN_A_GAP = 7;

  /** A target seldom lies in the middle of every beam. This gave the best Pd for three masts. */
  private static final double JOINT_SNR_SHARE = 0.4;

  /** A prediction is never exact, so a link fits worse than a plot fits itself by at least this. */
  private static final double LEAST_MISFIT = 1;

  /** The log odds that a trajectory needs against ghosts and rain. */
  private static final double OVER_GHOSTS = 8;

  /** The log density of a first plot in its cell: that of a typical faint peak's own width. */
  private static final double FIRST_FIT = Math.log(6.3);

  /** Each speed that a first plot's range rate may stand for starts a trajectory. */
  private static final int MOST_ALIASES = 8;

  private final Network network;
  private final double allowance;

  /** By the mast of their last plot, so that a scan meets only those of its neighbours. */
  private final List<List<Trajectory>> open;

  private final List<Trajectory> fresh = new ArrayList<>();
  private final List<Trajectory> missing = new ArrayList<>();
  private final ArrayDeque<Kinematics> spare = new ArrayDeque<>();
  private final Kinematics trial = new Kinematics();

  // Of the scan that is being taken; the last three have a place for each branch of each plot.
  private int branches;
  private double least;
  private double[] evidence = new double[0];
  private double[] hopes = new double[0];
  private double[] rivals = new double[0];
  private double[] scores = new double[0];
  private @Nullable Trajectory[] parents = new Trajectory[0];
  private double leadingScore;

  TrajectorySearch(Network network, double threshold) {
    allowance = Math.max(0, threshold - OVER_GHOSTS);
    this.network = network;
    open = Stream.<List<Trajectory>>generate(ArrayList::new).limit(network.masts().size()).toList();
  }

  /** Takes a scan whose plots the targets have had their share of. */
  void extend(View view) {
    Mast mast = view.mast;
    int overlap = Math.min(MOST_OVERLAP, network.neighbours(view.index).length);
    // Another mast's plot may fit any of several places along a range circle.
    branches = overlap == 1 ? 1 : overlap + 1;
    least = LEAST_SCORE * (overlap + 1) / 2;
    double miss =
        Evidence.ofMiss(
            mast.detector.plotThreshold(),
            (overlap == 1 ? 1 : JOINT_SNR_SHARE)
                * Evidence.faintestSnr(mast.tracker.scans() * overlap));
    double gapNs =
        Math.max(FEWEST_SCANS_IN_A_GAP, GAP_SHARE * mast.tracker.scans())
            / Math.sqrt(overlap)
            * mast.scanNs;
    weigh(view.plots);

    long forgottenNs = forgottenNs(view);
    for (int neighbour : network.neighbours(view.index)) {
      List<Trajectory> list = open.get(neighbour);
      int kept = 0;
      for (int i = 0; i < list.size(); i++) {
        Trajectory earlier = list.get(i);
        if (Math.abs(view.timeNs - earlier.mark.scanNs) < gapNs + 1.5 * mast.scanNs
            && earlier.scoreAfter(forgottenNs)
            && earlier.score > least) {
          offer(earlier, view);
          list.set(kept++, earlier);
        } else {
          spare.push(earlier.kinematics);
        }
      }
      while (list.size() > kept) {
        list.remove(list.size() - 1);
      }
    }
    for (int i = 0; i < view.plots.size(); i++) {
      branch(view, i);
    }
    Arrays.fill(parents, null);
    // Only now, since a trajectory that goes on through a plot has not missed this scan.
    missing.forEach(earlier -> earlier.miss(miss));
    missing.clear();
    for (Trajectory end : fresh) {
      end.scoreAfter(forgottenNs);
      open.get(view.index).add(end);
    }
    fresh.clear();
  }

  /** Returns the best trajectory that a scan's mast may see, and whose plots are all free. */
  @Nullable Trajectory best(View view) {
    Trajectory leader = null;
    leadingScore = Double.NEGATIVE_INFINITY;
    for (int neighbour : network.neighbours(view.index)) {
      for (Trajectory end : open.get(neighbour)) {
        if (end.score > leadingScore && end.scoreAfter(forgottenNs(view))) {
          leader = end;
          leadingScore = end.score;
        }
      }
    }
    return leader;
  }

  /** Returns the score of the last {@link #best}. */
  double leadingScore() {
    return leadingScore;
  }

  /** Takes a trajectory's plots out of the search. */
  void claim(Trajectory end) {
    for (Trajectory step = end; step != null; step = step.parent) {
      step.mark.claimed = true;
    }
  }

  private static long forgottenNs(View view) {
    return view.timeNs - view.mast.scanNs * view.mast.tracker.scans() + view.mast.scanNs / 2;
  }

  /** Returns a plot's evidence for a target of unknown strength, but for its place. */
  static double evidenceOf(Measurement plot) {
    return Evidence.logDensity(plot.significance)
        - plot.logFalse(plot.clutter + plot.ghosts)
        + Math.log1p(-Math.min(1, plot.taken));
  }

  /**
   * The threshold guards against the noise in all cells. Ghosts and rain fill only a few, so a
   * trajectory has less to prove against them, which its first plot makes up for.
   */
  private double asFirst(Measurement plot, double evidence) {
    double overNoise = Evidence.logDensity(plot.significance) - plot.logFalse(0);
    return Math.min(overNoise, evidence + allowance)
        + FIRST_FIT / (plot.measures(Mast.RATE) ? 1 : 2);
  }

  private void weigh(List<Measurement> plots) {
    if (scores.length < plots.size() * branches) {
      evidence = new double[2 * plots.size() * branches];
      hopes = new double[evidence.length];
      rivals = new double[evidence.length];
      scores = new double[evidence.length];
      parents = new Trajectory[evidence.length];
    }
    Arrays.fill(scores, 0, plots.size() * branches, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < plots.size(); i++) {
      Measurement plot = plots.get(i);
      evidence[i] = plot.taken > 0.5 ? Double.NEGATIVE_INFINITY : evidenceOf(plot);
      if (plot.taken <= 0.5 && !plot.crosses()) {
        scores[i * branches] = asFirst(plot, evidence[i]);
      }
      hopes[i] = evidence[i] + plot.bestFit() - LEAST_MISFIT;
      rivals[i] = 0;
    }
  }

  /** Offers a trajectory to the plots in its gate, and counts the scan as a miss for itself. */
  private void offer(Trajectory earlier, View view) {
    if (!view.expected.aim(earlier.kinematics, network.density)) {
      return;
    }
    double[] extent = view.firstExtent;
    view.gate(GATE, extent);
    for (int at = view.gateStart; at < view.gateEnd; at++) {
      int i = view.plotAt(at);
      Measurement plot = view.plots.get(i);
      double distance = view.expected.distance(plot, extent, GATE);
      if (earlier.score + hopes[i] - distance / 2
          > Math.max(least, scores[i * branches] - NEGLIGIBLE)) {
        trial.predict(earlier.kinematics, view.timeNs, network.density);
        rank(
            i, earlier, earlier.score + evidence[i] + plot.update(trial, extent, Measurement.GATE));
      }
    }
    if (view.expected.inVolume() && !view.expected.inLostBeam()) {
      missing.add(earlier);
    }
  }

  /** Keeps a plot's best predecessors in order, and sums the rest against the best one's. */
  private void rank(int plot, Trajectory offered, double offeredScore) {
    if (offeredScore == Double.NEGATIVE_INFINITY) {
      return;
    }
    Trajectory parent = offered;
    double score = offeredScore;
    int first = plot * branches;
    rivals[plot] *= score > scores[first] ? Math.exp(scores[first] - score) : 1;
    for (int at = first; at < first + branches; at++) {
      if (score > scores[at]) {
        Trajectory displaced = parents[at];
        double displacedScore = scores[at];
        parents[at] = parent;
        scores[at] = score;
        parent = displaced;
        score = displacedScore;
      }
    }
    rivals[plot] += Math.exp(score - scores[first]);
  }

  private void branch(View view, int index) {
    Measurement plot = view.plots.get(index);
    double asFirst = asFirst(plot, evidence[index]);
    var mark = new Trajectory.Mark(view.index, plot, index, view.timeNs, asFirst);
    for (int at = index * branches; at < (index + 1) * branches && scores[at] > least; at++) {
      Trajectory parent = parents[at];
      if (parent == null) {
        start(view, plot, mark);
      } else {
        Kinematics kinematics = borrow();
        kinematics.predict(parent.kinematics, view.timeNs, network.density);
        plot.update(kinematics, view.firstExtent, Double.POSITIVE_INFINITY);
        kinematics.limit(network.maxSpeedMps);
        double support = at == index * branches ? Math.log1p(rivals[index]) : 0;
        fresh.add(new Trajectory(mark, kinematics, parent, scores[at] + support - parent.score));
      }
    }
  }

  private void start(View view, Measurement plot, Trajectory.Mark mark) {
    double rateMps = plot.plot.rangeRateMps();
    double spanMps = view.mast.site.radio().unambiguousRateMps();
    double topMps = view.mast.tracker.maxSpeedMps() + 3 * plot.plot.rateSigmaMps();
    int most = plot.measures(Mast.RATE) ? (int) Math.min(MOST_ALIASES, topMps / spanMps + 1) : 0;
    for (int alias = -most; alias <= most; alias++) {
      // Only a top speed beyond the unambiguous rates makes an alias worth its cost.
      if (Math.abs(rateMps + alias * spanMps)
          <= (alias == 0 ? topMps : view.mast.tracker.maxSpeedMps())) {
        Kinematics kinematics = borrow();
        plot.start(kinematics, rateMps + alias * spanMps, view.firstExtent);
        fresh.add(new Trajectory(mark, kinematics, null, mark.asFirst));
      }
    }
  }

  private Kinematics borrow() {
    return spare.isEmpty() ? new Kinematics() : spare.pop();
  }
}
