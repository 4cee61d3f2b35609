package periscope.tracking.track;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.detection.Evidence;
import periscope.detection.Plot;
import periscope.site.Pose;

/**
 * The tracker of one sensor or of many. This class lists its steps for a scan: weigh the plots
 * against false ones, predict the targets, associate, update, and search the rest for new targets.
 * {@link Roster} then says what is reported.
 *
 * <p>It takes scans in about the order of their time, and belongs to one thread.
 */
public final class TargetTracker {
  /** A new target appears in one cell of 60,000, in a scan. */
  private static final double LOG_BIRTHS = -11;

  /**
   * The ghosts' densities are set high, so that a lasting one starts no target. A known target is
   * weighed against this share of them.
   */
  private static final double GHOST_SHARE = 0.2;

  /** A target that should not show, as behind another, still does now and then. */
  private static final double LEAST_EXPOSURE = 0.1;

  /** So many plots on its own show that a target is a body of its own. */
  private static final double PLOTS_APART = 5;

  /** A pairing this much less likely than a miss changes nothing. */
  private static final double NEGLIGIBLE = 1e-3;

  private final Network network;
  private final double threshold;
  private final int mostTargets;
  private final List<View> views;
  private final TrajectorySearch search;
  private final Association association = new Association();
  private final Roster roster;
  private final Crossings crossings;
  private final List<Target> inReach = new ArrayList<>();
  private final List<Pairing> pool = new ArrayList<>();
  private int pairings;
  private long turnedAway;
  private @Nullable Trajectory runnerUp;

  /** Starts with no history. The threshold is from {@link Calibration}. */
  public TargetTracker(Network network, double threshold, int mostTargets) {
    this.network = network;
    // Where noise hardly ever makes a plot, even odds are enough.
    this.threshold = Math.max(0, threshold);
    this.mostTargets = mostTargets;
    views =
        IntStream.range(0, network.masts().size())
            .mapToObj(mast -> new View(network, mast))
            .toList();
    search = new TrajectorySearch(network, this.threshold);
    roster = new Roster(network, this.threshold);
    crossings = new Crossings(network);
  }

  /** Takes a scan of one of the network's masts. */
  public void update(int mast, Pose pose, long timeNs, List<Plot> plots, BitSet lostBeams) {
    View view = views.get(mast);
    view.load(pose, timeNs, plots, lostBeams);
    predict(view);
    pairings = 0;
    for (Target target : inReach) {
      pair(target, view);
    }
    association.solve(inReach, plots.size());
    for (Target target : inReach) {
      target.update(view, target.aspect(view));
    }
    for (Target target : inReach) {
      castGhosts(target, view);
    }
    search.extend(view);
    while ((runnerUp = search.best(view)) != null && search.leadingScore() > threshold) {
      confirm(runnerUp, view);
    }
  }

  /** Takes the own tracks of a mast that measures no bearing, after its scan. */
  public void cross(int mast, Pose pose, long timeNs, List<Track> tracks) {
    for (Crossings.Found found : crossings.take(mast, pose, timeNs, tracks, roster.targets)) {
      if (roster.makeRoom(mostTargets)) {
        roster.adopt(found.kinematics(), found.logOdds(), threshold + found.logOdds());
      } else {
        turnedAway++;
      }
    }
  }

  /** Gives the targets what their mast's own tracker heard at their plots in the last scan. */
  public void annotate(List<Sighting> sightings) {
    for (Target target : inReach) {
      if (target.plotIndex >= 0) {
        roster.note(target, sightings.get(target.plotIndex));
      }
    }
  }

  /** Returns the tracks as of a time, by id. */
  public List<Track> report(long timeNs) {
    return roster.report(timeNs);
  }

  /** Returns how many trajectories have passed the threshold, but found no room as targets. */
  public long turnedAway() {
    return turnedAway;
  }

  /** Returns what must outlast this tracker for the ids to go on. */
  public Memory memory() {
    return roster.memory();
  }

  /** Goes on from an earlier tracker's memory. */
  public void recall(Memory memory) {
    roster.recall(memory);
  }

  /** Returns the best score in the last scan of a trajectory that is not yet a target. */
  double bestScore() {
    return search.leadingScore();
  }

  /** Returns that trajectory as a track with the id 0, if there is one. */
  @Nullable Track bestGuess(long timeNs) {
    return runnerUp == null
        ? null
        : roster.track(new Target(network, runnerUp.kinematics, 0, bestScore()), timeNs);
  }

  /** Returns the targets that the last scan's mast reaches. */
  List<Target> inReach() {
    return inReach;
  }

  View view(int mast) {
    return views.get(mast);
  }

  private void predict(View view) {
    roster.forget(view.timeNs);
    inReach.clear();
    for (Target target : roster.targets) {
      target.pairings.clear();
      target.plotIndex = -1;
      if (!target.lost() && view.expected.aim(target.motion.mean, network.density)) {
        target.predict(view.timeNs, view.mast);
        if (!target.lost()) {
          inReach.add(target);
        }
      }
    }
    for (Target target : inReach) {
      Aspect aspect = target.aspect(view);
      aspect.predict(network.fadeS);
      aspect.inReachNs = view.timeNs;
      expect(target, view);
      // Antennas see well past the edge of the volume that was asked for.
      boolean looked = view.expected.inVolume() || aspect.seenSince(view.timeNs - network.windowNs);
      target.lookedAtNs = looked ? view.timeNs : target.lookedAtNs;
      target.exposure = looked && !view.expected.inLostBeam() ? 1 : 0;
    }
    for (Target target : inReach) {
      target.expose(target.aspect(view), target.exposure * unmasked(target, view));
    }
  }

  /** Returns the probability that no other target's echo hides its own. */
  private double unmasked(Target target, View view) {
    Plot own = target.aspect(view).expected;
    double share = 1;
    for (int i = 0; i < inReach.size() && own != null; i++) {
      Target other = inReach.get(i);
      Aspect theirs = other.aspect(view);
      if (theirs.expected != null && !other.equals(target)) {
        share *= 1 - other.existence() * theirs.visible * view.mast.hides(theirs.expected, own);
      }
    }
    // One that was never seen apart may be a second trajectory through the same plots.
    return 1 - (1 - share) * Math.min(1, target.plotsApart / PLOTS_APART);
  }

  private void pair(Target target, View view) {
    Aspect aspect = target.aspect(view);
    // The turning model's gate is the widest.
    view.expected.aim(target.motion.widest(), 0);
    double[] extent = aspect.extent;
    view.gate(Measurement.GATE, extent);
    for (int at = view.gateStart; at < view.gateEnd; at++) {
      Measurement plot = view.plots.get(view.plotAt(at));
      if (view.expected.distance(plot, extent, Measurement.GATE) > 2 * Measurement.GATE) {
        continue;
      }
      if (pool.size() == pairings) {
        pool.add(new Pairing(plot));
      }
      Pairing pairing = pool.get(pairings);
      pairing.plot = plot;
      pairing.index = view.plotAt(at);
      pairing.free = 1;
      double newborn = Math.exp(LOG_BIRTHS + Evidence.logDensity(plot.significance));
      pairing.ratio =
          target.motion.test(pairing, extent)
              * aspect.density(plot.significance)
              * Math.max(target.exposure, LEAST_EXPOSURE)
              * Math.exp(-plot.logFalse(newborn + plot.clutter + GHOST_SHARE * plot.ghosts));
      if (pairing.ratio > NEGLIGIBLE * target.oddsOfSilence()) {
        target.pairings.add(pairing);
        pairings++;
      }
    }
  }

  private void castGhosts(Target target, View view) {
    Plot body = expect(target, view);
    if (body != null) {
      view.ghosts.castBy(body, target.existence(), view.plots);
    }
  }

  /** Aims the view at a target, and notes and returns the plot that this should make. */
  private @Nullable Plot expect(Target target, View view) {
    Aspect aspect = target.aspect(view);
    boolean near = view.expected.aim(target.motion.mean, 0);
    aspect.expected =
        near && aspect.plot != null ? view.expected.asPlot(aspect.plot, aspect.power) : null;
    return aspect.expected;
  }

  private void confirm(Trajectory end, View view) {
    search.claim(end);
    if (!roster.makeRoom(mostTargets)) {
      turnedAway++;
      return;
    }
    double score = search.leadingScore();
    var target = new Target(network, end.kinematics, score - threshold, score);
    for (Trajectory step = end; step != null; step = step.parent) {
      target.recall(step.mark, views.get(step.mark.mast));
    }
    if (end.mark.mast == view.index && end.mark.scanNs == view.timeNs) {
      target.plotIndex = end.mark.index;

      view.plots.get(end.mark.index).taken = 1;
    }
    target.seenNs = end.mark.scanNs;
    target.motion.predict(view.timeNs, view.mast);
    target.lookedAtNs = view.timeNs;
    expect(target, view);
    roster.targets.add(target);
    inReach.add(target);
  }
}
