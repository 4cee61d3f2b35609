package periscope.tracking.track;

import periscope.site.Pose;
import periscope.site.Vec3;

/**
 * The way of an echo from a transmitter T over a body P to a receiver R, and its derivatives. The
 * range is (|P − T| + |P − R| − |T − R|)/2, which is the distance where T is R.
 *
 * <p>It is scratch space of plain numbers, since the search traces a thousand in a scan.
 */
final class Path {
  /** As the sensor measures it, with its offset. */
  double rangeM;

  double rateMps;

  /** From the receiver. */
  double distanceM;

  // The unit vector from the receiver to the body.
  double ux;
  double uy;
  double uz;

  // The gradient of the range: the mean of that and the one from the transmitter.
  double gx;
  double gy;
  double gz;

  private double fromTransmitterM;

  /** Follows the way over a target, as it will be t later. */
  void trace(Pose pose, Kinematics target, double t) {
    double[] s = target.state;
    Vec3 receiver = pose.receiver().originM();
    double x = s[0] + t * s[3] - receiver.x();
    double y = s[1] + t * s[4] - receiver.y();
    double z = s[2] + t * s[5] - receiver.z();
    fromTransmitterM = distanceM = Math.sqrt(x * x + y * y + z * z);
    double inverse = 1 / distanceM;
    gx = ux = x * inverse;
    gy = uy = y * inverse;
    gz = uz = z * inverse;
    if (pose.baselineM() > 0) {
      x += receiver.x() - pose.transmitterM().x();
      y += receiver.y() - pose.transmitterM().y();
      z += receiver.z() - pose.transmitterM().z();
      fromTransmitterM = Math.sqrt(x * x + y * y + z * z);
      gx = (ux + x / fromTransmitterM) / 2;
      gy = (uy + y / fromTransmitterM) / 2;
      gz = (uz + z / fromTransmitterM) / 2;
    }
    rangeM = (distanceM + fromTransmitterM - pose.baselineM()) / 2 + pose.rangeOffsetM();
    rateMps = gx * s[3] + gy * s[4] + gz * s[5];
  }

  /** Returns the cosine between an axis and the direction from the receiver. */
  double along(Vec3 axis) {
    return ux * axis.x() + uy * axis.y() + uz * axis.z();
  }

  /** Returns how fast the range grows along an axis. */
  double gradient(Vec3 axis) {
    return gx * axis.x() + gy * axis.y() + gz * axis.z();
  }

  /** Writes the derivatives of that cosine by the state of t earlier. */
  void angleRow(double[] row, Vec3 axis, double t) {
    double cosine = along(axis);
    double inverse = 1 / distanceM;
    set(
        row,
        (axis.x() - cosine * ux) * inverse,
        (axis.y() - cosine * uy) * inverse,
        (axis.z() - cosine * uz) * inverse,
        t);
  }

  void rangeRow(double[] row, double t) {
    set(row, gx, gy, gz, t);
  }

  /** Each leg's rate changes with the place by the velocity across the leg, over its length. */
  void rateRow(double[] row, Kinematics target, double t) {
    double[] s = target.state;
    double back = 0.5 / distanceM;
    double out = 0.5 / fromTransmitterM;
    double receding = ux * s[3] + uy * s[4] + uz * s[5];
    double byBack = receding * back;
    double byOut = (2 * rateMps - receding) * out;
    set(
        row,
        s[3] * (back + out) - byBack * ux - byOut * (2 * gx - ux),
        s[4] * (back + out) - byBack * uy - byOut * (2 * gy - uy),
        s[5] * (back + out) - byBack * uz - byOut * (2 * gz - uz),
        t);
    row[3] += gx;
    row[4] += gy;
    row[5] += gz;
  }

  private static void set(double[] row, double x, double y, double z, double t) {
    row[0] = x;
    row[1] = y;
    row[2] = z;
    row[3] = t * x;
    row[4] = t * y;
    row[5] = t * z;
  }
}
