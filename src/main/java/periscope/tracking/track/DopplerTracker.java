package periscope.tracking.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import periscope.signal.detect.Cues;
import periscope.signal.detect.DetectorSettings;
import periscope.signal.detect.Evidence;
import periscope.signal.detect.Mover;
import periscope.signal.detect.Plot;
import periscope.signal.detect.Scan;
import periscope.site.Axis;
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

  /** So that a tracker with a window of one scan still rides out a miss or two. */
  private static final int FEWEST_SCANS_TO_COAST = 3;

  /** Two targets that stay in one cell for longer than this are one. */
  private static final int MOST_SCANS_MERGED = 25;

  /** A trajectory this many times weaker than a target in the same cell is that one's sidelobe. */
  private static final double SIDELOBE_RATIO = 20;

  /**
   * A real echo fades for tenths of a second, so the misses of quicker scans are not independent.
   */
  private static final double FADE_S = 0.15;

  /** While a target is not seen, its acceleration is forgotten in about this time. */
  private static final double UNSEEN_MANOEUVRE_S = 0.4;

  /** A ghost that outscores its body by this much is the better trajectory of the two. */
  private static final double TAKE_OVER_MARGIN = 5;

  /** Where spikes are common, a new target must show in this many scans before it is reported. */
  private static final int VOTES_IF_RESTLESS = 4;

  /**
   * Even a walker has left its cell by then. What was there from the start and has not, is a tree
   * that the clutter map did not know yet.
   */
  private static final double TIME_TO_TRAVEL_S = 3;

  private final Site site;
  private final double threshold;
  private final double plotThreshold;
  private final double faintestSnr;
  private final double missEvidence;
  private final double coastNs;

  /** The share of an independent look that one scan is. */
  private final double fadeShare;

  private final MotionModel model;
  private final ScanWindow window;
  private final TrajectorySearch search;
  private final Assignment assignment;
  private final Bodies bodies;
  private final List<Mover> movers = new ArrayList<>();
  private final List<Target> targets = new ArrayList<>();
  private final List<Plot> free = new ArrayList<>();
  private final Motion found = new Motion();
  private final Ghosts ghosts;
  private final Rotors rotors;
  private final Identities identities;
  private final Axis rangeM;
  private final double relaxShare;
  private int turnedAway;

  DopplerTracker(Site site, DetectorSettings detector, TrackerSettings settings, double threshold) {
    this.site = site;
    this.threshold = threshold;
    plotThreshold = detector.plotThreshold();
    faintestSnr = Evidence.faintestSnr(settings.scans());
    missEvidence = Evidence.ofMiss(plotThreshold, faintestSnr);
    coastNs = Math.max(settings.scans(), FEWEST_SCANS_TO_COAST) * site.scanS() * 1e9;
    fadeShare = Math.min(1, site.scanS() / FADE_S);
    model = new MotionModel(site, settings);
    window = new ScanWindow(settings.scans(), site.scanS());
    search = new TrajectorySearch(site, model, window, missEvidence);
    bodies = new Bodies(site);
    assignment = new Assignment(model, Evidence.ofMiss(plotThreshold));
    ghosts = new Ghosts(bodies, site.scanS());
    rotors = new Rotors(site, bodies);
    identities = new Identities(model, bodies);
    rangeM = site.scan().rangeM();
    relaxShare = -Math.expm1(-site.scanS() / UNSEEN_MANOEUVRE_S);
  }

  @Override
  public List<Track> update(Scan scan) {
    window.advance(scan.timeNs());
    for (int t = targets.size() - 1; t >= 0; t--) {
      // Plots of noise fall into a lost target's gate now and then, and would carry it on for ever.
      if (scan.timeNs() - Math.min(targets.get(t).motion.timeNs, targets.get(t).evidentNs)
          > (targets.get(t).moved ? coastNs / fadeShare : coastNs)) {
        identities.remember(targets.remove(t));
      }
    }
    follow(scan);
    rotors.listen(scan.slowTimes());
    free.clear();
    for (int i = 0; i < scan.plots().size(); i++) {
      if (!assignment.taken(i)
          && model.withinTopSpeed(scan.plots().get(i))
          && !partOfATarget(scan.plots().get(i))) {
        free.add(scan.plots().get(i));
      }
    }
    rotors.joinPairs(free);
    search.extend(free, scan.timeNs());
    turnedAway = 0;
    for (Hypothesis end; (end = search.bestAbove(threshold)) != null; ) {
      confirm(end, scan.timeNs());
    }
    sortOutGhosts();
    movers.clear();
    List<Track> tracks = targets.isEmpty() ? List.of() : report(scan);
    rotors.aim(targets);
    return tracks;
  }

  @Override
  public Cues cues() {
    return new Cues(movers, rotors.probes());
  }

  @Override
  public List<Sighting> sightings(Scan last) {
    var sightings = new ArrayList<Sighting>();
    for (Target target : targets) {
      if (target.seen() && target.plot != null && !(target.withheld && target.overClutter())) {
        sightings.add(new Sighting(target.plot, target.bladeRateHz(), target.withheld));
      }
    }
    for (int i = 0; i < free.size(); i++) {
      if (!search.claimed(i) && !free.get(i).overClutter()) {
        sightings.add(new Sighting(free.get(i)));
      }
    }
    return sightings;
  }

  @Override
  public int turnedAway() {
    return turnedAway;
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
              return model.toTrack(
                  found, site.originM(), 0, search.leadingScore(), end.scan < window.newest());
            });
  }

  private void follow(Scan scan) {
    assignment.solve(targets, scan.plots());
    for (int t = 0; t < targets.size(); t++) {
      Target target = targets.get(t);
      target.amongSpikes = scan.restless();
      double lossShare = target.moved ? fadeShare : 1;
      if (assignment.plotOf(t) >= 0) {
        Plot plot = scan.plots().get(assignment.plotOf(t));
        model.predict(target.motion, plot.timeNs(), target.motion);
        target.motion.range.learnExtent(plot, bodies.mostExtentM(), Bodies.SPREAD_MPS);
        model.extend(target.motion, plot, target.motion);
        model.predict(target.motion, scan.timeNs(), target.now);
        // As in the search, the score sums both readings: the plot is the target's, or it is noise.
        double evidence = assignment.evidenceOf(t);
        target.hit(
            window, plot, evidence + Math.log1p(Math.exp(missEvidence - evidence)), lossShare);
        target.moved |=
            target.firm
                && target.lastPlotIsItsOwn()
                && bodies.travelled(target.first, target.now, plot, !target.overClutter());
      } else {
        target.motion.range.relax(relaxShare);
        model.predict(target.motion, scan.timeNs(), target.now);
        if (followRotors(target, scan)) {
          continue;
        }
        int beam = site.scan().nearestBeam(target.now.azimuth.angle, target.now.elevation.angle);
        boolean excused = assignment.outbid(t) || scan.lostBeams().get(beam);
        if (excused) {
          target.weigh(window, 0, lossShare);
        } else {
          // An exponential's excess over a threshold has the mean of the whole, 1 + SNR. So few
          // plots
          // may show three times that by luck.
          double snr = Math.max(faintestSnr, (target.meanStatistic - plotThreshold) / 3 - 1);
          target.miss(
              window,
              missEvidence,
              target.amongSpikes
                  ? Evidence.ofMiss(plotThreshold)
                  : Evidence.ofMiss(plotThreshold, snr),
              lossShare);
        }
      }
    }
    for (int t = targets.size() - 1; t >= 0; t--) {
      Target target = targets.get(t);
      target.scansMerged = mergedWithOlder(t) ? target.scansMerged + 1 : 0;
      if (target.scansMerged > MOST_SCANS_MERGED) {
        targets.remove(t);
      } else if (target.refuted() || (!target.seen() && outOfSight(target.now))) {
        identities.remember(targets.remove(t));
      }
    }
  }

  /** A body that has faded, or hovers in a tree's cell, is still where its rotors are. */
  private boolean followRotors(Target target, Scan scan) {
    for (int i = 0; i < scan.plots().size() && target.bladeRateHz() > 0; i++) {
      if (!assignment.taken(i) && rotors.lineOf(target, scan.plots().get(i))) {
        Plot plot = rotors.asBody(target, scan.plots().get(i));
        double evidence = plot.evidence() + model.fit(target.now, plot);
        if (evidence > 0) {
          model.extend(target.motion, plot, target.motion);
          model.predict(target.motion, scan.timeNs(), target.now);
          target.weigh(window, evidence, fadeShare);
          target.hits |= 1;
          target.plot = plot;
          return true;
        }
      }
    }
    return false;
  }

  private boolean outOfSight(Motion motion) {
    double cellM = site.radio().rangeResolutionM();
    return bodies.vague(motion)
        || motion.range.range < rangeM.from() - cellM
        || motion.range.range > rangeM.to() + cellM;
  }

  private boolean partOfATarget(Plot plot) {
    for (int t = 0; t < targets.size(); t++) {
      if ((targets.get(t).seen() && bodies.partOf(targets.get(t).now, plot))
          || rotors.lineOf(targets.get(t), plot)) {
        return true;
      }
    }
    return false;
  }

  private boolean mergedWithOlder(int index) {
    for (int older = 0; older < index; older++) {
      if (bodies.sameCell(targets.get(older).now, targets.get(index).now, 0.5)
          && bodies.sameBeam(targets.get(older).now, targets.get(index).now, 0.7)) {
        return true;
      }
    }
    return false;
  }

  /** A new trajectory is a new target, a lost one found again, or the ghost of one that is held. */
  private void confirm(Hypothesis end, long timeNs) {
    var fresh = new Target(end, window);
    fresh.setEvidence(search.claim(end));
    model.predict(end.motion, timeNs, fresh.now);
    for (Target known : targets) {
      if (!bodies.sameCell(known.now, fresh.now, 1)) {
        continue;
      }
      if (bodies.sameBeam(known.now, fresh.now, 1.5)) {
        if (known.scansUnseen() > fresh.scansUnseen()
            || known.meanStatistic * SIDELOBE_RATIO <= end.statistic) {
          known.takeOver(fresh);
        }
        return;
      }
      if (known.meanStatistic > SIDELOBE_RATIO * end.statistic) {
        return;
      }
    }
    if (targets.size() < MOST_TARGETS) {
      targets.add(fresh);
    } else {
      turnedAway++;
    }
  }

  /** Of the trajectories through one body's echo, the best carries the track. */
  private void sortOutGhosts() {
    for (int t = 0; t < targets.size(); t++) {
      Target target = targets.get(t);
      ghosts.vote(target, targets);
      if (target.id == 0 && target.independence > 0 && target.seen()) {
        identities.recognise(target);
      }
    }
    for (int t = targets.size() - 1; t >= 0; t--) {
      Target ghost = targets.get(t);
      for (int b = 0; b < targets.size() && ghost.independence < 0; b++) {
        Target body = targets.get(b);
        if (body.independence > 0 && ghosts.belongsTo(ghost, body) && betterThan(ghost, body)) {
          body.takeOver(targets.remove(t));
          break;
        }
      }
    }
  }

  private boolean betterThan(Target ghost, Target body) {
    boolean outscores = ghost.score(window) > body.score(window) + TAKE_OVER_MARGIN;
    return ghost.meanPower > body.meanPower
        ? outscores
        : body.scansUnseen() > 1 && (outscores || Long.numberOfTrailingZeros(~ghost.hits) > 1);
  }

  private boolean stoodFromTheStart(Target target) {
    return target.fromTheStart && target.age * site.scanS() > TIME_TO_TRAVEL_S;
  }

  private List<Track> report(Scan scan) {
    var tracks = new ArrayList<Track>();
    for (Target target : targets) {
      double score = target.score(window);
      target.firm |= score > threshold + FIRM_MARGIN;
      target.evidentNs = score > threshold - FIRM_MARGIN ? scan.timeNs() : target.evidentNs;
      if (target.moved || (target.firm && bodies.crawls(target.now))) {
        movers.add(
            target.now.asMover(target.bladeRateHz() > 0 ? Mover.Proof.ROTORS : Mover.Proof.TRAVEL));
      } else if (target.firm && bodies.showsDoppler(target.now)) {
        movers.add(target.now.asMover(Mover.Proof.DOPPLER));
      }
      // Antennas tell a sidelobe from a body within one scan; a surface's beams cannot.
      boolean sidelobe = !site.plain() && ghosts.throughSidelobes(target, targets, scan.plots());
      boolean mayBeClutter =
          !target.moved && target.overClutter() && (target.id == 0 || stoodFromTheStart(target));
      int leastVotes = scan.restless() && target.id == 0 ? VOTES_IF_RESTLESS : 1;
      target.withheld = target.independence < leastVotes || mayBeClutter || sidelobe;
      if (target.withheld || !(target.firm || score > threshold)) {
        continue;
      }
      if (target.id == 0) {
        target.id = identities.next();
      }

      tracks.add(
          model
              .toTrack(target.now, site.originM(), target.id, score, !target.seen())
              .heard(target.bladeRateHz(), Optional.ofNullable(target.spectrum)));
    }
    tracks.sort(Comparator.comparingLong(Track::id));
    return tracks;
  }
}
