package periscope.tracking.fusion;

import java.util.Optional;
import java.util.OptionalLong;
import periscope.site.Pose;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Memory;
import periscope.tracking.track.Network;
import periscope.tracking.track.Sighting;
import periscope.tracking.track.TargetTracker;

/**
 * The {@link TargetTracker} of many masts. It adds what only a network needs: each mast's bias, and
 * a picture once in each period.
 *
 * <p>It takes scans in about the order of their time, and belongs to one thread.
 */
public final class JointTracker {
  /** A mast weighs each target in its reach against the others, so the cost is their square. */
  public static final int MOST_TARGETS = 1024;

  /** Masts that scan in step differ by their clocks' jitter, which must not skip a picture. */
  static final double LEAST_PERIOD_SHARE = 0.9;

  private final Network network;
  private final TargetTracker tracker;
  private final Registration registration;
  private OptionalLong picturedNs = OptionalLong.empty();

  /** Starts with no history. The threshold is from the tracker's calibration for this network. */
  public JointTracker(Network network, double threshold) {
    this.network = network;
    tracker = new TargetTracker(network, threshold, MOST_TARGETS);
    registration = new Registration(network);
  }

  /** Returns a scan's time, without what its mast's clock has been found to be off by. */
  public long timeOf(Look look) {
    return look.timeNs() - registration.clockNs(network.indexOf(look.sensor()));
  }

  /**
   * Takes a scan that is too early or too late to be fused, and may still show what is wrong with
   * its clock.
   */
  public void overhear(Look look) {
    registration.take(network.indexOf(look.sensor()), look, false);
  }

  /** Takes a scan of one of the network's masts, and returns the picture if one is due. */
  public Optional<JointPicture> update(Look stamped) {
    int index = network.indexOf(stamped.sensor());
    Mast mast = network.masts().get(index);
    Look look = stamped.later(-registration.clockNs(index));
    registration.take(index, stamped, true);
    Pose pose = registration.pose(index);
    tracker.update(
        index,
        pose,
        look.timeNs(),
        look.sightings().stream().map(Sighting::plot).toList(),
        look.lostBeams());
    tracker.annotate(look.sightings());
    if (mast.site.rangeOnly()) {
      tracker.cross(index, pose, look.timeNs(), look.tracks());
    }

    long sinceNs = picturedNs.isEmpty() ? network.periodNs : look.timeNs() - picturedNs.getAsLong();
    // Only a clock that was set back goes so far behind.
    if (sinceNs < LEAST_PERIOD_SHARE * network.periodNs && sinceNs >= -network.windowNs) {
      return Optional.empty();
    }
    picturedNs = OptionalLong.of(look.timeNs());
    return Optional.of(
        new JointPicture(look.timeNs(), tracker.report(look.timeNs()), registration.biases()));
  }

  /** Returns how many trajectories have passed the threshold, but found no room as targets. */
  public long turnedAway() {
    return tracker.turnedAway();
  }

  /** Returns what must outlast this tracker for the ids to go on. */
  public Memory memory() {
    return tracker.memory();
  }

  /** Returns the estimate of all biases, which changes seldom and is large. */
  public Registration registration() {
    return registration;
  }

  /** Goes on from an earlier tracker's memory. */
  public void recall(Memory memory) {
    tracker.recall(memory);
  }
}
