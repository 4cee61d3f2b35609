package periscope.tracking.fusion;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import periscope.site.Vec3;
import periscope.tracking.track.Track;

/**
 * Decides which of the followed targets are reported, and under which id.
 *
 * <p>A mast that looks at two bodies gives two plots in one scan. So two targets within the errors
 * of bearings and surveys are one until some mast has seen both at once. That removes the second
 * track of a biased mast. It also undoes a ghost at the crossing of two masts' range circles: a
 * third mast's plots fit no ghost, start a target of their own, and that one takes the ghost's
 * place.
 */
final class Roster {
  /** Noise gets this far above the threshold a thousand times less often than it gets above it. */
  private static final double FIRM_MARGIN = 7;

  /** A bearing's error at the usual ranges, and a survey's. */
  private static final double SLACK_M = 3;

  /** In this many scans, two strong targets have almost surely both had a plot in one of them. */
  private static final int SCANS_TO_RESOLVE = 4;

  /** Behind a building or between two masts' sectors, a target is gone for a few seconds. */
  static final long MEMORY_NS = 4_000_000_000L;

  /** Oldest first. */
  final List<JointTarget> targets = new ArrayList<>();

  final List<JointTarget> lost = new ArrayList<>();
  long lastId;

  private final Network network;
  private final double threshold;

  Roster(Network network, double threshold) {
    this.network = network;
    this.threshold = threshold;
  }

  /** Ends the targets that are refuted or long unseen, and keeps their ids for a while. */
  void end(long timeNs, Predicate<JointTarget> refuted) {
    for (Iterator<JointTarget> all = targets.iterator(); all.hasNext(); ) {
      JointTarget target = all.next();
      if (Math.abs(timeNs - target.kinematics.timeNs) > network.windowNs || refuted.test(target)) {
        all.remove();
        if (target.id != 0) {
          lost.add(target);
        }
      }
    }
    lost.removeIf(target -> Math.abs(timeNs - target.kinematics.timeNs) > MEMORY_NS);
  }

  /** Returns the tracks as of a time, by id. */
  List<Track> report(long timeNs) {
    var tracks = new ArrayList<Track>();
    var shown = new ArrayList<JointTarget>();
    for (JointTarget target : List.copyOf(targets)) {
      target.firm = target.score > threshold + (target.firm ? -FIRM_MARGIN : FIRM_MARGIN);
      Track track = target.asTrack(timeNs, network);
      if (!Double.isFinite(
          track.positionM().norm() + track.velocityMps().norm() + track.groundSigmaM())) {
        // Only damaged input gets a filter there, and it would never come back.
        targets.remove(target);
        continue;
      }
      JointTarget twin = null;
      double nearest = Gates.ONE_PLACE;
      for (int i = 0; i < shown.size(); i++) {
        double distance =
            target.resolvedNs.containsKey(shown.get(i)) ? nearest : distance(track, tracks.get(i));
        twin = distance < nearest ? shown.get(i) : twin;
        nearest = Math.min(nearest, distance);
      }
      // One that came on its own is reported while it passes another.
      boolean passing =
          target.id != 0
              && (twin == null || differInVelocity(track, twin.asTrack(timeNs, network)));
      if (twin != null && !passing) {
        mergeOnceDue(target, twin, timeNs);
      } else if (target.firm || target.score > threshold) {
        target.id = target.id != 0 ? target.id : idFor(track, timeNs);
        shown.add(target);
        tracks.add(track.continued(target.id, 0));
      }
    }
    tracks.sort(Comparator.comparingLong(Track::id));
    return tracks;
  }

  private void mergeOnceDue(JointTarget younger, JointTarget older, long timeNs) {
    if (timeNs - younger.sinceNs >= SCANS_TO_RESOLVE * network.periodNs) {
      targets.remove(younger);
      if (younger.firm || younger.score > older.score) {
        older.takeOver(younger);
      }
    }
  }

  private long idFor(Track found, long timeNs) {
    Optional<JointTarget> known =
        lost.stream()
            .filter(target -> distance(found, target.asTrack(timeNs, network)) < Gates.ONE_PLACE)
            .min(
                Comparator.comparingDouble(
                    target ->
                        target.kinematics.positionAt(timeNs).minus(found.positionM()).norm()));
    known.ifPresent(lost::remove);
    return known.map(target -> target.id).orElseGet(() -> ++lastId);
  }

  private static boolean differInVelocity(Track a, Track b) {
    return Gates.distance(
            a.velocityMps(), a.velocityCovariance(), b.velocityMps(), b.velocityCovariance(), 0)
        > Gates.ONE_PLACE;
  }

  private static double distance(Track a, Track b) {
    // Most pairs are far apart, and need no matrix.
    double reachM = 5 * (a.groundSigmaM() + b.groundSigmaM() + SLACK_M);
    Vec3 apart = a.positionM().minus(b.positionM());
    return Math.abs(apart.x()) > reachM || Math.abs(apart.y()) > reachM
        ? Double.POSITIVE_INFINITY
        : Gates.distance(a, b, SLACK_M);
  }
}
