package periscope.tracking.track;

import static periscope.tracking.track.Kinematics.POSITION;
import static periscope.tracking.track.Kinematics.VELOCITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.ejml.data.DMatrix3x3;
import org.ejml.dense.fixed.CommonOps_DDF3;
import org.jspecify.annotations.Nullable;

/**
 * Holds the targets, and says which are reported and under which id.
 *
 * <p>A target is reported while it is more likely than not that it exists and is no scenery. A mast
 * that looks at two bodies gives two plots. So a new target where a known one may be, which no mast
 * sees beside it, is that one: back from a fade, or as a mast with a poor survey sees it.
 */
final class Roster {
  /** What a survey may be off by, before its errors are learned. */
  private static final double SURVEY_M = 3;

  /** A target that was not seen may have turned back, so its velocity counts for less. */
  private static final double VELOCITY_WEIGHT = 0.3;

  /** Oldest first. */
  final List<Target> targets = new ArrayList<>();

  private final Network network;
  private final double threshold;
  private final double slackM;
  private final double reachM;
  private final Kinematics now = new Kinematics();
  private long lastId;

  Roster(Network network, double threshold) {
    this.network = network;
    this.threshold = threshold;
    reachM = network.masts().stream().mapToDouble(Mast::reachM).max().orElseThrow() / 2;
    double cellM = network.masts().get(0).cell[Mast.RANGE];
    slackM =
        network.masts().size() > 1
            ? SURVEY_M
            : Math.min(SURVEY_M, Math.max(Ghosts.DEPTH_M / 2, 1.5 * cellM));
  }

  /** Says whether there is room for one more target, if need be in the place of some scenery. */
  boolean makeRoom(int most) {
    if (targets.stream().filter(target -> !target.lost()).count() < most) {
      return true;
    }
    Optional<Target> scenery =
        targets.stream()
            .filter(target -> !target.lost() && target.traits.scenery() > 0.5)
            .min(Comparator.comparingDouble(target -> target.score));
    scenery.ifPresent(target -> target.logOdds = Target.LOST_LOG_ODDS);
    return scenery.isPresent();
  }

  /** Drops the targets that cannot come back. */
  void forget(long timeNs) {
    if (!targets.isEmpty()) {
      targets.removeIf(
          target ->
              Math.abs(timeNs - target.seenNs) > network.memoryNs
                  // What was lost while nobody looked, as on an idle cell, may still be there.
                  || (target.lost()
                      && (target.id == 0 || !(target.traits.travelled() || target.unwatched)))
                  // Only damaged input gets a filter there, and it would never come back.
                  || !Double.isFinite(target.logOdds + target.motion.mean.positionM().norm()));
    }
  }

  /** Notes what a mast's own tracker heard of a target. */
  void note(Target target, Sighting sighting) {
    if (sighting.bladeRateHz() > 0 || sighting.wingbeat()) {
      target.traits.bladeRateHz = sighting.bladeRateHz();
      target.traits.wingbeat = sighting.wingbeat();
      target.heardNs = sighting.plot().timeNs();
    } else if (Math.abs(sighting.plot().timeNs() - target.heardNs) > network.windowNs) {
      target.traits.bladeRateHz = 0;
      target.traits.wingbeat = false;
    }
  }

  /** Returns the tracks as of a time, by id. */
  List<Track> report(long timeNs) {
    if (targets.isEmpty()) {
      return List.of();
    }
    for (Target target : List.copyOf(targets)) {
      target.aspects.values().removeIf(aspect -> timeNs - aspect.inReachNs > network.memoryNs);
      boolean unsettled = target.id == 0 ? !ignored(target) : network.masts().size() > 1;
      if (unsettled && target.existence() > 0.5 && targets.contains(target)) {
        name(target, timeNs);
      }
    }
    var tracks = new ArrayList<Track>();
    for (Target target : targets) {
      if (target.id != 0 && shown(target, timeNs)) {
        tracks.add(track(target, timeNs));
      }
    }
    tracks.sort(Comparator.comparingLong(Track::id));
    return tracks;
  }

  Track track(Target target, long timeNs) {
    now.predict(target.motion.mean, timeNs, network.density);
    now.limit(network.maxSpeedMps);
    var sensors = new ArrayList<String>();
    long scanNs = network.periodNs;
    var lasting = new DMatrix3x3();
    int sensorsNeeded = 2;
    for (Map.Entry<Integer, Aspect> entry : target.aspects.entrySet()) {
      Mast mast = network.masts().get(entry.getKey());
      if (entry.getValue().plot != null) {
        mast.addLastingErrors(now.positionM(), lasting);
        sensorsNeeded -= mast.site.rangeOnly() ? 1 : 2;
      }
      if (entry.getValue().seenSince(timeNs - network.windowNs)) {
        sensors.add(mast.name);
        scanNs = Math.max(scanNs, mast.scanNs);
      }
    }
    sensors.remove("");
    if (CommonOps_DDF3.invert(lasting, lasting)) {
      for (int i = 0; i < 9; i++) {
        now.covariance[i / 3 * Kinematics.SIZE + i % 3] += lasting.get(i / 3, i % 3);
      }
    }
    List<Double> covariance = now.block(POSITION);
    MicroDoppler heard = target.microDoppler;
    return new Track(
        target.id,
        target.score,
        now.positionM(),
        now.velocityMps(),
        covariance,
        now.block(VELOCITY),
        timeNs - target.seenNs > scanNs * 0.9,
        target.traits.bladeRateHz,
        target.traits.kind(now.state[2], network.heightSigmaM(Math.sqrt(covariance.get(8)))),
        heard == null ? Optional.empty() : heard.spectrumAt(timeNs),
        "",
        List.copyOf(sensors),
        sensorsNeeded == 1);
  }

  Memory memory() {
    return new Memory(
        lastId,
        targets.stream()
            .filter(target -> target.id != 0)
            .map(
                target ->
                    new Memory.Target(
                        target.id,
                        target.motion.mean.timeNs,
                        Arrays.stream(target.motion.mean.state).boxed().toList(),
                        Arrays.stream(target.motion.mean.covariance).boxed().toList(),
                        threshold + target.logOdds,
                        target.logOdds > 0))
            .toList());
  }

  void recall(Memory memory) {
    lastId = memory.lastId();
    for (Memory.Target kept : memory.targets()) {
      now.timeNs = kept.timeNs();
      Arrays.setAll(now.state, kept.state()::get);
      Arrays.setAll(now.covariance, kept.covariance()::get);
      double logOdds = Math.max(kept.score() - threshold, kept.firm() ? 1 : Target.LOST_LOG_ODDS);
      adopt(now, logOdds, kept.score()).id = kept.id();
    }
  }

  /** Adds a target that another tracker has vouched for. */
  Target adopt(Kinematics state, double logOdds, double score) {
    var target = new Target(network, state, logOdds, score);
    target.plots = Double.MAX_VALUE;
    target.traits.assumeTravel();
    targets.add(target);
    return target;
  }

  private boolean shown(Target target, long timeNs) {
    Traits traits = target.traits;
    // Only a mover or a rotor is known to come back from a fade, so the rest coast half as long.
    boolean body = traits.travelled() || traits.bladeRateHz > 0;
    double coastNs = body ? network.windowNs : (network.windowNs + network.periodNs) / 2.0;
    return target.existence() * (1 - traits.scenery()) > 0.5
        && Math.abs(timeNs - (traits.travelled() ? target.lookedAtNs : target.seenNs)) < coastNs;
  }

  private boolean ignored(Target target) {
    for (int index : target.aspects.keySet()) {
      Mast mast = network.masts().get(index);
      for (Zone zone : mast.tracker.ignored()) {
        if (zone.holds(mast.siteFrame.placeBack(target.motion.mean.positionM()))) {
          return true;
        }
      }
    }
    return false;
  }

  private void name(Target found, long timeNs) {
    long sinceNs = timeNs - network.windowNs;
    Target known = twinOf(found, timeNs, sinceNs);
    boolean shown = shown(found, timeNs);
    // What may be flicker is taken only for a mover that has gone missing there.
    if (known == null || !(shown || (known.traits.travelled() && known.showing(sinceNs) == 0))) {
      found.id = found.id == 0 && shown ? ++lastId : found.id;
    } else if (found.showing(sinceNs) > known.showing(sinceNs) || known.showing(sinceNs) == 0) {
      found.id = known.id;
      found.traits.inherit(known.traits);
      found.microDoppler = known.microDoppler;
      targets.remove(known);
    } else {
      targets.remove(found);
    }
  }

  private @Nullable Target twinOf(Target found, long timeNs, long sinceNs) {
    Track track = null;
    Target twin = null;
    double nearest = Gates.ONE_PLACE;
    for (Target known : targets) {
      // One with an id of its own is not taken for another that it has passed and hidden.
      if (known.id != 0
          && near(known, found)
          && (found.id == 0
              || (known.id < found.id && known.showing(sinceNs) > 0 && found.showing(sinceNs) > 0))
          && !known.resolvedFrom(found, sinceNs)) {
        track = track == null ? track(found, timeNs) : track;
        Track theirs = track(known, timeNs);
        double distance =
            Gates.distance(track, theirs, slackM)
                + VELOCITY_WEIGHT * Gates.velocityDistance(track, theirs);
        twin = distance < nearest ? known : twin;
        nearest = Math.min(nearest, distance);
      }
    }
    return twin;
  }

  /** Most pairs of a network lie too far apart to need their covariances. */
  private boolean near(Target a, Target b) {
    return a.motion.mean.positionM().minus(b.motion.mean.positionM()).norm() < reachM;
  }
}
