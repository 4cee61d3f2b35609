package periscope.tracking.track;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import periscope.detection.Cues;
import periscope.detection.DetectorSettings;
import periscope.detection.Mover;
import periscope.detection.Plot;
import periscope.detection.Scan;
import periscope.detection.reduce.Reduction;
import periscope.site.Pose;
import periscope.site.Site;

/**
 * The {@link TargetTracker} of one sensor, in its site's coordinates. It adds what only a sensor
 * can do: listen for rotors, tell its detector what not to learn, and choose what is worth fusing.
 */
final class DopplerTracker implements Tracker {
  /** What is this sure is spared by the detector; noise seldom gets so far. */
  private static final double SURE_LOG_ODDS = 4;

  /** The clutter map takes a cell that stays loud for clutter within a few times this. */
  private static final double SOON_S = 1.5;

  private final TargetTracker tracker;
  private final Mast mast;
  private final Pose pose;
  private final Rotors rotors;
  private final boolean bearings;
  private long timeNs;
  private int turnedAway;

  DopplerTracker(Site site, DetectorSettings detector, TrackerSettings settings, double threshold) {
    Network network = Network.alone(site, detector, settings);
    tracker = new TargetTracker(network, threshold, MOST_TARGETS);
    mast = network.masts().get(0);
    pose = mast.pose();
    rotors = new Rotors(Reduction.correlated(site, detector));
    bearings = site.plain() && site.antennas() > 1;
  }

  @Override
  public List<Track> update(Scan scan) {
    timeNs = scan.timeNs();
    long before = tracker.turnedAway();
    tracker.update(0, pose, timeNs, rotors.withHubs(scan), scan.lostBeams());
    turnedAway = (int) (tracker.turnedAway() - before);
    rotors.listen(scan.slowTimes(), tracker.inReach(), timeNs);
    List<Track> tracks = tracker.report(timeNs);
    rotors.aim(tracker.inReach());
    return tracks;
  }

  @Override
  public Cues cues() {
    var movers = new ArrayList<Mover>();
    for (Target target : tracker.inReach()) {
      Plot now = target.expected();
      if (now == null || target.logOdds < (target.traits.travelled() ? 0 : SURE_LOG_ODDS)) {
        continue;
      }
      double rateMps = Math.abs(now.rangeRateMps());
      boolean doppler =
          now.rateSigmaMps() < Plot.UNMEASURED
              && rateMps > Math.max(mast.cell[Mast.RATE], Ghosts.SPREAD_MPS);
      // With long range cells, a clear Doppler has to stand in for travel.
      boolean travels =
          target.traits.travelled() || (doppler && rateMps * SOON_S < mast.cell[Mast.RANGE]);
      boolean watched = bearings && target.traits.watch(target.aspect(tracker.view(0)), mast);
      if (target.traits.bladeRateHz > 0 || travels || doppler || watched) {
        movers.add(
            new Mover(
                now.rangeM(),
                now.rangeRateMps(),
                now.azimuthDeg(),
                now.elevationDeg(),
                target.traits.bladeRateHz > 0
                    ? Mover.Proof.ROTORS
                    : travels
                        ? Mover.Proof.TRAVEL
                        : doppler ? Mover.Proof.DOPPLER : Mover.Proof.NONE));
      }
    }
    return new Cues(movers, rotors.probes());
  }

  @Override
  public List<Sighting> sightings(Scan last) {
    List<Measurement> plots = tracker.view(0).plots;
    var owners = new Target[plots.size()];
    for (Target target : tracker.inReach()) {
      if (target.plotIndex >= 0 && target.existence() > 0.5) {
        owners[target.plotIndex] = target;
      }
    }
    var sightings = new ArrayList<Sighting>(plots.size());
    for (int i = 0; i < owners.length; i++) {
      Measurement plot = plots.get(i);
      if (owners[i] == null && !plot.plot.overClutter()) {
        boolean suspect = plot.significance > Ghosts.CLEAR && TrajectorySearch.evidenceOf(plot) < 1;
        sightings.add(new Sighting(plot.plot, 0, false, suspect));
      } else if (owners[i] != null && owners[i].traits.scenery() < 0.5) {
        Traits traits = owners[i].traits;
        sightings.add(new Sighting(plot.plot, traits.bladeRateHz, traits.wingbeat, false));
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
    return tracker.bestScore();
  }

  @Override
  public Optional<Track> bestGuess() {
    return Optional.ofNullable(tracker.bestGuess(timeNs));
  }
}
