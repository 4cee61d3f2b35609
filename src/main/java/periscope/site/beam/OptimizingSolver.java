package periscope.site.beam;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The {@code optimize} method: quasi-Newton ascent under a rising penalty, first on the coarse grid
 * and then on the fine one, until the limits are kept.
 *
 * <p>A limit that would cost too much gain is relaxed to what a good compromise reaches, and the
 * design starts again, so that one impossible limit does not spoil the others.
 */
final class OptimizingSolver {

  /**
   * The penalty starts too weak to trap the ascent, and ends strong enough to hold the limits to
   * their 1 dB.
   */
  private static final double FIRST_BETA = 1e-3;

  private static final double LAST_COARSE_BETA = 0.02;
  private static final double LAST_BETA = 20;
  private static final double BETA_GROWTH = 4;
  private static final double MOST_LOSS_DB = 6;
  private static final int MOST_RELAXATIONS = 3;

  /** Steered phases are a saddle by symmetry; this much disorder lets the ascent leave it. */
  private static final double DISORDER_RAD = 0.1;

  private static final double[] STATE_BETAS = {0.002, 0.01, 0.05};
  private static final int STATE_EVALUATIONS = 1200;

  private final DesignProblem problem;

  OptimizingSolver(DesignProblem problem) {
    this.problem = problem;
  }

  /** Designs a beam from nothing. */
  Candidate cold() {
    Candidate free = withFreePhases();
    return problem.states().isEmpty() ? free : onStates(free);
  }

  /** Returns the best design for a surface that takes any phase. */
  Candidate withFreePhases() {
    var random = new SplittableRandom(1);
    Candidate steered = problem.matched(SurfacePattern.ofPhases(problem.steeredPhases()));
    if (steered.excessDb() <= Candidate.AIM_DB && steered.noiseRiseDb() < Candidate.QUIET_DB) {
      return steered;
    }
    Candidate start =
        problem.matched(
            SurfacePattern.ofPhases(
                Arrays.stream(problem.steeredPhases())
                    .map(p -> p + DISORDER_RAD * random.nextGaussian())
                    .toArray()));
    double leastGainDb = steered.gainDb() - MOST_LOSS_DB;
    Candidate best = steered.orBetter(tighten(start, FIRST_BETA, true, leastGainDb));
    for (int round = 0;
        round < MOST_RELAXATIONS && best.excessDb() > Candidate.ACCEPT_DB;
        round++) {
      Level worst = Collections.max(best.levels(), Comparator.comparingDouble(Level::excessDb));
      aimAt(best.levels().indexOf(worst), worst.levelDb());
      best = rejudged(best).orBetter(tighten(rejudged(start), FIRST_BETA, true, leastGainDb));
    }
    for (int region = 0; region < steered.levels().size(); region++) {
      aimAt(region, steered.levels().get(region).limitDb());
    }
    return rejudged(best);
  }

  /** Adapts a design to new channels. The phases move only if the radar columns cannot do it. */
  Candidate warm(Candidate previous) {
    Candidate tuned = feedsOnly(previous);
    if (tuned.excessDb() <= Candidate.ACCEPT_DB) {
      return tuned;
    }
    Candidate moved =
        problem.states().isEmpty()
            ? tighten(
                tuned,
                Math.max(previous.beta() / BETA_GROWTH, FIRST_BETA),
                true,
                tuned.gainDb() - MOST_LOSS_DB / 2)
            : searchStates(List.of(previous.pattern()), previous.beta(), STATE_EVALUATIONS / 4);
    // New phases cost a codebook load, so they have to be clearly better.
    return moved.excessDb() <= Candidate.ACCEPT_DB || moved.merit() > tuned.merit() + 1
        ? moved
        : tuned;
  }

  /** Tunes the radar columns under phases that stay as they are. */
  Candidate feedsOnly(Candidate start) {
    Candidate now = rejudged(start);
    if (now.excessDb() <= Candidate.AIM_DB) {
      return now;
    }
    return now.orBetter(
        new JointAscent(
                problem,
                now.excessDb() > 3 ? problem.coarse() : problem.fine(),
                now,
                Math.max(start.beta(), FIRST_BETA),
                false)
            .climb());
  }

  private Candidate tighten(
      Candidate start, double firstBeta, boolean movePhases, double leastGainDb) {
    Candidate best = start;
    Candidate latest = start;
    for (double beta = firstBeta;
        beta <= Math.max(LAST_BETA, firstBeta)
            && (best.excessDb() > Candidate.AIM_DB || beta == firstBeta);
        beta *= BETA_GROWTH) {
      Objective grid = beta <= LAST_COARSE_BETA ? problem.coarse() : problem.fine();
      latest = new JointAscent(problem, grid, latest, beta, movePhases).climb();
      if (!(latest.gainDb() >= leastGainDb)) {
        break;
      }
      best = best.orBetter(latest);
    }
    return best;
  }

  private Candidate onStates(Candidate free) {
    Candidate best = problem.steered();
    for (double beta : STATE_BETAS) {
      if (best.excessDb() <= Candidate.AIM_DB) {
        break;
      }
      var starts = new ArrayList<>(problem.roundings(free.pattern().phasesRad(), beta));
      starts.add(1, best.pattern());
      best = best.orBetter(searchStates(starts, beta, STATE_EVALUATIONS));
    }
    return best;
  }

  private Candidate searchStates(List<SurfacePattern> starts, double beta, int evaluations) {
    SurfacePattern found = new StateSearch(problem, beta, evaluations).improve(starts);
    return feedsOnly(problem.judge(found, problem.matchedFeeds(found), beta));
  }

  private void aimAt(int region, double limitDb) {
    problem.coarse().relax(region, limitDb);
    problem.fine().relax(region, limitDb);
  }

  private Candidate rejudged(Candidate candidate) {
    return problem.judge(candidate.pattern(), candidate.feeds(), candidate.beta());
  }
}
