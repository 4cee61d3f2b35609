package periscope.tracking.fusion;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import periscope.tracking.track.Sighting;
import periscope.tracking.track.Track;

/**
 * A trajectory that has passed the fused threshold, and is followed from scan to scan of every
 * mast.
 */
final class JointTarget {
  /** 0 until it is first reported. */
  long id;

  /** As of its last plot. */
  Kinematics kinematics;

  StraightFlight straight;

  /** Its log likelihood ratio. What is older than a window fades. */
  double score;

  /** Whether it was far above the threshold; it is then reported until it is as far below. */
  boolean firm;

  /** What has gathered against it since its plots last outweighed its misses. */
  double evidenceAgainst;

  /** When it was confirmed. */
  final long sinceNs;

  /** The time of the last scan in which each mast had a plot of it. */
  final NavigableMap<Integer, Long> seenNs = new TreeMap<>();

  /** The targets that a mast has seen beside it in one scan, and when it last did. */
  final Map<JointTarget, Long> resolvedNs = new HashMap<>();

  double bladeRateHz;
  private long bladesHeardNs;

  JointTarget(Kinematics kinematics, double score, long sinceNs) {
    this.kinematics = kinematics;
    straight = new StraightFlight(kinematics);
    this.score = score;
    this.sinceNs = sinceNs;
  }

  /** Notes which mast saw it, and what that heard of its rotors. */
  void note(int mast, long timeNs, Sighting sighting) {
    seenNs.merge(mast, timeNs, Math::max);
    if (sighting.bladeRateHz() > 0) {
      bladeRateHz = sighting.bladeRateHz();
      bladesHeardNs = timeNs;
    }
  }

  /** Goes on along another trajectory of the same body. */
  void takeOver(JointTarget other) {
    kinematics = other.kinematics;
    straight = other.straight;
    score = Math.max(score, other.score);
    firm |= other.firm;
    evidenceAgainst = other.evidenceAgainst;
    other.seenNs.forEach((mast, timeNs) -> seenNs.merge(mast, timeNs, Math::max));
  }

  /** Lets a time pass. */
  void age(long nowNs, long byNs, long windowNs) {
    // Only a firm target's, since the threshold was calibrated for the plain sum.
    score *= firm ? Math.exp(-(double) byNs / windowNs) : 1;
    seenNs.values().removeIf(timeNs -> nowNs - timeNs > windowNs);
    resolvedNs.values().removeIf(timeNs -> nowNs - timeNs > 2 * windowNs);
    bladeRateHz = nowNs - bladesHeardNs > windowNs ? 0 : bladeRateHz;
  }

  Track asTrack(long timeNs, Network network) {
    var now = new Kinematics();
    now.predict(kinematics, timeNs, network.density);
    straight.blendInto(now);
    long longestScanNs =
        seenNs.keySet().stream()
            .mapToLong(mast -> network.masts().get(mast).scanNs)
            .max()
            .orElse(0);
    return new Track(
        id,
        score,
        now.positionM(),
        now.velocityMps(),
        now.block(0),
        now.block(3),
        timeNs - kinematics.timeNs >= longestScanNs,
        bladeRateHz,
        Optional.empty(),
        "",
        seenNs.keySet().stream().map(mast -> network.masts().get(mast).name).toList());
  }
}
