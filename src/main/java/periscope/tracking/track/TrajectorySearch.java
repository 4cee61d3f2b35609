package periscope.tracking.track;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.signal.detect.Plot;
import periscope.site.Site;

/**
 * Finds the most likely trajectories among the plots that no track has claimed.
 *
 * <p>A trajectory's score is its log likelihood ratio over the window: each plot's evidence, less
 * its misfit to the Kalman prediction from the plots before it, and a penalty for each missed scan.
 * A plot's score sums the likelihoods of all its predecessors, as in the forward algorithm, but it
 * keeps only the best one's filter, so a scan costs one pass over the open trajectories. Nothing is
 * allocated once the window has filled.
 */
final class TrajectorySearch {
  // A longer window finds fainter targets, whose gaps are longer and who pay less for each. At 45
  // scans the share adds 0.035 to Pd, and a higher one nothing.
  private static final int FEWEST_SCANS_IN_A_GAP = 7;
  private static final double GAP_SHARE = 0.4;

  /**
   * A target may appear within the window, so the scans before its first plot count as misses for
   * at most this share of it.
   */
  private static final double LEAD_SHARE = 0.7;

  /**
   * A link in three dimensions costs this on average, so a trajectory that cannot afford it is
   * closed.
   */
  private static final double LEAST_LINK_COST = 1.5;

  /** A plot lies further off once in two thousand scans, on each axis. */
  private static final double GATE_SIGMAS = 3.5;

  /** A predecessor this far behind adds under 1% to a likelihood. */
  private static final double NEGLIGIBLE = 5;

  /**
   * Stands for the precision of a typical faint plot; a sharper peak is one of more that could be.
   */
  private static final double TYPICAL_STATISTIC = 6;

  private final MotionModel model;
  private final ScanWindow window;
  private final double missEvidence;
  private final double scanS;
  private final List<List<Hypothesis>> pools;
  private final List<Hypothesis> open = new ArrayList<>();
  private final PlotsByRange plots;
  private final Motion atScanEnd = new Motion();
  private final Motion atPlot = new Motion();
  private double[] bestScores = new double[0];

  /** For each plot, the summed likelihood of its other predecessors, against the best one's. */
  private double[] rivals = new double[0];

  private double leadingScore;

  private final int mostMissedScans;

  TrajectorySearch(Site site, MotionModel model, ScanWindow window, double missEvidence) {
    this.model = model;
    this.window = window;
    this.missEvidence = missEvidence;
    this.scanS = site.scanS() - site.radio().dwellS();
    mostMissedScans = (int) Math.max(FEWEST_SCANS_IN_A_GAP, GAP_SHARE * window.length());
    plots = new PlotsByRange(site.scan().rangeM());
    pools = Stream.<List<Hypothesis>>generate(ArrayList::new).limit(window.length()).toList();
  }

  /** Takes the free plots of the window's newest scan. */
  void extend(List<Plot> free, long timeNs) {
    plots.index(free);
    List<Hypothesis> fresh = pools.get(window.slot(window.newest()));
    // The slot's old hypotheses are about to be reused, so they have to leave the list first.
    closeForgotten();
    while (fresh.size() < free.size()) {
      fresh.add(new Hypothesis());
    }
    if (bestScores.length < free.size()) {
      bestScores = new double[2 * free.size()];
      rivals = new double[bestScores.length];
    }
    double lead = lead(window.newest());
    for (int i = 0; i < free.size(); i++) {
      Hypothesis hypothesis = fresh.get(i);
      hypothesis.scan = window.newest();
      hypothesis.plot = free.get(i);
      hypothesis.statistic = free.get(i).statistic();
      hypothesis.power = free.get(i).power();
      hypothesis.overClutter = free.get(i).overClutter();
      hypothesis.asFirst =
          free.get(i).evidence() - Math.log(hypothesis.statistic / TYPICAL_STATISTIC);
      hypothesis.parent = null;
      hypothesis.claimed = false;
      bestScores[i] = lead + hypothesis.asFirst;
      rivals[i] = 0;
    }

    leadingScore = Double.NEGATIVE_INFINITY;
    int kept = 0;
    for (int i = 0; i < open.size(); i++) {
      Hypothesis earlier = open.get(i);
      double missing = score(earlier);
      leadingScore = Math.max(leadingScore, missing);
      double beforeThisScan = missing - missEvidence;
      if (beforeThisScan - LEAST_LINK_COST > lead) {
        offer(earlier, beforeThisScan, free, fresh, timeNs);
        open.set(kept++, earlier);
      }
    }
    truncateOpen(kept);

    for (int i = 0; i < free.size(); i++) {
      Hypothesis hypothesis = fresh.get(i);
      if (hypothesis.parent == null) {
        model.start(free.get(i), hypothesis.motion);
      } else {
        double support = Math.log1p(rivals[i]);
        hypothesis.asNext += support;
        bestScores[i] += support;
        model.extend(hypothesis.parent.motion, free.get(i), hypothesis.motion);
      }
      leadingScore = Math.max(leadingScore, bestScores[i]);
      open.add(hypothesis);
    }
  }

  /** Says whether a target has taken one of the newest scan's free plots. */
  boolean claimed(int plot) {
    return pools.get(window.slot(window.newest())).get(plot).claimed;
  }

  /** Returns the best score as of the last {@link #extend}. */
  double leadingScore() {
    return leadingScore;
  }

  /** Returns the end of the best trajectory, if that scores above a threshold. */
  @Nullable Hypothesis bestAbove(double threshold) {
    Hypothesis best = null;
    double bestScore = threshold;
    for (int i = 0; i < open.size() && leadingScore > threshold; i++) {
      double score = open.get(i).claimed ? Double.NEGATIVE_INFINITY : score(open.get(i));
      if (score > bestScore) {
        best = open.get(i);
        bestScore = score;
      }
    }
    return best;
  }

  /** Takes a trajectory's plots out of the search, and returns its evidence by window slot. */
  double[] claim(Hypothesis end) {
    var evidence = new double[window.length()];
    for (long scan = window.oldest(); scan <= window.newest(); scan++) {
      evidence[window.slot(scan)] = missEvidence;
    }
    for (Hypothesis step = end; step != null; ) {
      Hypothesis previous = step.previous(window.oldest());
      evidence[window.slot(step.scan)] = previous == null ? step.asFirst : step.asNext;
      for (long scan = window.oldest(); previous == null && scan < step.scan; scan++) {
        evidence[window.slot(scan)] = lead(step.scan) / (step.scan - window.oldest());
      }
      step.claimed = true;
      step = previous;
    }
    return evidence;
  }

  private void offer(
      Hypothesis earlier, double score, List<Plot> free, List<Hypothesis> fresh, long timeNs) {
    model.predict(earlier.motion, timeNs, atScanEnd);
    RangeFilter range = atScanEnd.range;
    double reachM =
        GATE_SIGMAS * Math.sqrt(range.rr + plots.rangeVariance())
            + Math.abs(range.rate) * scanS / 2;
    double rateReach = GATE_SIGMAS * Math.sqrt(range.vv + plots.rateVariance());
    double azimuthReach =
        GATE_SIGMAS * Math.sqrt(atScanEnd.azimuth.variance + plots.azimuthVariance());
    double middleM = range.range - range.rate * scanS / 2;
    for (int at = plots.first(middleM - reachM), end = plots.end(middleM + reachM);
        at < end;
        at++) {
      if (Math.abs(plots.rateMps(at) - range.rate) > rateReach
          || Math.abs(plots.azimuthDeg(at) - atScanEnd.azimuth.angle) > azimuthReach) {
        continue;
      }
      int i = plots.plot(at);
      Plot plot = free.get(i);
      Motion predicted = atScanEnd;
      if (plot.timeNs() != timeNs) {
        predicted = atPlot;
        model.predict(earlier.motion, plot.timeNs(), atPlot);
      }
      double asNext = plot.evidence() + model.fit(predicted, plot);
      double ahead = score + asNext - bestScores[i];
      if (ahead <= 0) {
        rivals[i] += ahead > -NEGLIGIBLE ? Math.exp(ahead) : 0;
      } else {
        rivals[i] = (rivals[i] + 1) * Math.exp(-ahead);
        bestScores[i] = score + asNext;
        fresh.get(i).asNext = asNext;
        fresh.get(i).parent = earlier;
        fresh.get(i).parentScan = earlier.scan;
      }
    }
  }

  /** Returns a trajectory's score over the window, counting every scan without a plot as missed. */
  private double score(Hypothesis end) {
    double sum = 0;
    int seen = 1;
    Hypothesis first = end;
    for (Hypothesis previous;
        (previous = first.previous(window.oldest())) != null;
        first = previous) {
      sum += first.asNext;
      seen++;
    }
    return sum
        + first.asFirst
        + lead(first.scan)
        + missEvidence * (window.newest() - first.scan + 1 - seen);
  }

  private double lead(long firstScan) {
    return missEvidence
        * Math.min(LEAD_SHARE * window.length(), (double) (firstScan - window.oldest()));
  }

  private void closeForgotten() {
    long oldest = Math.max(window.oldest(), window.newest() - mostMissedScans - 1);
    int kept = 0;
    for (int i = 0; i < open.size(); i++) {
      if (open.get(i).scan >= oldest && !open.get(i).claimed) {
        open.set(kept++, open.get(i));
      }
    }
    truncateOpen(kept);
  }

  private void truncateOpen(int size) {
    while (open.size() > size) {
      open.remove(open.size() - 1);
    }
  }
}
