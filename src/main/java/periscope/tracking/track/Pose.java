package periscope.tracking.track;

import periscope.site.Frame;
import periscope.site.Vec3;

/**
 * Where a sensor's two ends are during one scan, in the tracker's frame. Each scan brings its own,
 * so a corrected survey or a platform that has moved needs nothing else.
 *
 * @param receiver the panel that measures directions; its +y is the boresight
 * @param rangeOffsetM the sensor's ranges are too long by this much
 */
public record Pose(Frame receiver, Vec3 transmitterM, double rangeOffsetM, double baselineM) {
  Pose(Frame receiver, Vec3 transmitterM, double rangeOffsetM) {
    this(receiver, transmitterM, rangeOffsetM, transmitterM.minus(receiver.originM()).norm());
  }

  /** Returns the point on a range's ellipsoid that lies along a unit vector from the receiver. */
  Vec3 place(double rangeM, Vec3 towards) {
    Vec3 baseline = transmitterM.minus(receiver.originM());
    double wayM = 2 * rangeM + baselineM;
    double distanceM = (wayM * wayM - baselineM * baselineM) / (2 * (wayM - baseline.dot(towards)));
    return receiver.originM().plus(towards.times(distanceM));
  }
}
