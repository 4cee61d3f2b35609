package periscope.track;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import periscope.detect.DetectorSettings;
import periscope.detect.Evidence;
import periscope.detect.Plot;
import periscope.detect.Scan;
import periscope.site.Site;

/**
 * Track-before-detect on likelihood ratios, with each plot's range rate.
 *
 * <p>Known targets choose their plots first, so that a strong one cannot draw a faint neighbour's
 * plots into its own trajectory. {@link TrajectorySearch} looks for new targets in the rest.
 */
final class DopplerTracker implements Tracker {
  /** Noise gets this far above the threshold a thousand times less often than it gets above it. */
  private static final double FIRM_MARGIN = 7;

  private static final int MOST_TARGETS = 128;
  private static final int FEWEST_SCANS_TO_COAST = 3;

  /** Two targets that stay in one cell for longer than this are one. */
  private static final int MOST_SCANS_MERGED = 25;

  /** A trajectory this many times weaker than a target in the same cell is that one's sidelobe. */
  private static final double SIDELOBE_RATIO = 20;

  private final Site site;
  private final double threshold;
  private final double missEvidence;
  private final double coastNs;
  private final MotionModel model;
  private final ScanWindow window;
  private final TrajectorySearch search;
  private final Assignment assignment;
  private final List<Target> targets = new ArrayList<>();
  private final List<Plot> free = new ArrayList<>();
  private final Motion found = new Motion();
  private long lastId;

  DopplerTracker(Site site, DetectorSettings detector, TrackerSettings settings, double threshold) {
    this.site = site;
    this.threshold = threshold;
    missEvidence = Evidence.ofMiss(detector.plotThreshold());
    coastNs = Math.max(settings.scans(), FEWEST_SCANS_TO_COAST) * site.scanS() * 1e9;
    model = new MotionModel(site, settings);
    window = new ScanWindow(settings.scans(), site.scanS());
    search = new TrajectorySearch(site, model, window, missEvidence);
    assignment = new Assignment(model, missEvidence);
  }

  @Override
  public List<Track> update(Scan scan) {
    window.advance(scan.timeNs());
    for (int t = targets.size() - 1; t >= 0; t--) {
      if (scan.timeNs() - targets.get(t).motion.timeNs > coastNs) {
        targets.remove(t);
      }
    }
    follow(scan);
    free.clear();
    for (int i = 0; i < scan.plots().size(); i++) {
      if (!assignment.taken(i) && model.withinTopSpeed(scan.plots().get(i))) {
        free.add(scan.plots().get(i));
      }
    }
    search.extend(free, scan.timeNs());
    for (Hypothesis end; (end = search.bestAbove(threshold)) != null; ) {
      confirm(end, scan.timeNs());
    }
    return targets.isEmpty() ? List.of() : report();
  }

  @Override
  public double bestScore() {
    return search.leadingScore();
  }

  @Override
  public Optional<Track> bestGuess() {
    return Optional.ofNullable(search.bestAbove(Double.NEGATIVE_INFINITY))
        .map(
            end -> {
              model.predict(end.motion, window.newestTimeNs(), found);
              return found
                  .state()
                  .toTrack(site.originM(), 0, search.leadingScore(), end.scan < window.newest());
            });
  }

  private void follow(Scan scan) {
    assignment.solve(targets, scan.plots());
    for (int t = 0; t < targets.size(); t++) {
      Target target = targets.get(t);
      boolean seen = assignment.plotOf(t) >= 0;
      if (seen) {
        Plot plot = scan.plots().get(assignment.plotOf(t));
        model.extend(target.motion, plot, target.motion);
        target.lastPlotScan = window.newest();
        target.meanStatistic += 0.2 * (plot.statistic() - target.meanStatistic);
      }
      model.predict(target.motion, scan.timeNs(), target.now);
      boolean excused =
          assignment.outbid(t)
              || scan.lostBeams()
                  .get(
                      site.scan()
                          .nearestBeam(target.now.azimuth.angle, target.now.elevation.angle));
      target.weigh(window, seen ? assignment.evidenceOf(t) : excused ? 0 : missEvidence);
    }
    for (int t = targets.size() - 1; t >= 0; t--) {
      Target target = targets.get(t);
      target.scansMerged = mergedWithOlder(t) ? target.scansMerged + 1 : 0;
      if (target.doubted() || target.scansMerged > MOST_SCANS_MERGED) {
        targets.remove(t);
      }
    }
  }

  private boolean mergedWithOlder(int index) {
    for (int older = 0; older < index; older++) {
      if (sameCell(targets.get(older).now, targets.get(index).now, 0.5)
          && sameBeam(targets.get(older).now, targets.get(index).now, 0.7)) {
        return true;
      }
    }
    return false;
  }

  /** A new trajectory is a new target, a lost one found again, or the ghost of one that is held. */
  private void confirm(Hypothesis end, long timeNs) {
    double[] evidence = search.claim(end);
    model.predict(end.motion, timeNs, found);
    Target target = null;
    for (Target known : targets) {
      boolean close = sameBeam(known.now, found, 1.5);
      if (sameCell(known.now, found, 1)
          && (close || known.meanStatistic > SIDELOBE_RATIO * end.statistic)) {
        if (!close
            || (known.lastPlotScan >= end.scan
                && known.meanStatistic * SIDELOBE_RATIO > end.statistic)) {
          return;
        }
        target = known;
      }
    }
    if (target == null) {
      if (targets.size() == MOST_TARGETS) {
        return;
      }
      target = new Target(++lastId, window.length());
      targets.add(target);
    }
    target.adopt(end, evidence, model);
    model.predict(target.motion, timeNs, target.now);
  }

  private List<Track> report() {
    var tracks = new ArrayList<Track>();
    for (Target target : targets) {
      double score = target.score(window);
      target.firm |= score > threshold + FIRM_MARGIN;
      if (target.firm || score > threshold) {
        tracks.add(
            target
                .now
                .state()
                .toTrack(site.originM(), target.id, score, target.lastPlotScan < window.newest()));
      }
    }
    return tracks;
  }

  private boolean sameCell(Motion a, Motion b, double cells) {
    return Math.abs(a.range.range - b.range.range) < cells * site.radio().rangeResolutionM()
        && Math.abs(a.range.rate - b.range.rate) < cells * site.radio().rateResolutionMps();
  }

  private boolean sameBeam(Motion a, Motion b, double beams) {
    return Math.abs(a.azimuth.angle - b.azimuth.angle) < beams * site.scan().azimuthSpacingDeg()
        && Math.abs(a.elevation.angle - b.elevation.angle)
            < beams * site.scan().elevationSpacingDeg();
  }
}
