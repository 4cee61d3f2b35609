package periscope.tracking.track;

import java.util.List;
import org.ejml.data.DMatrix3x3;
import org.ejml.dense.fixed.CommonOps_DDF3;
import periscope.site.Vec3;

/** Says whether two estimates may be of one target. */
public final class Gates {
  /** Chi-square of three degrees of freedom passes this once in a thousand. */
  public static final double ONE_PLACE = 16.3;

  private Gates() {}

  /**
   * Returns the squared Mahalanobis distance of two places, whose errors are wider by a slack on
   * each axis.
   */
  static double distance(
      Vec3 a, List<Double> covarianceA, Vec3 b, List<Double> covarianceB, double slack) {
    var sum = new DMatrix3x3();
    for (int i = 0; i < 9; i++) {
      sum.set(
          i / 3, i % 3, covarianceA.get(i) + covarianceB.get(i) + (i % 4 == 0 ? slack * slack : 0));
    }
    var inverse = new DMatrix3x3();
    CommonOps_DDF3.invert(sum, inverse);
    Vec3 apart = a.minus(b);
    double distance = 0;
    for (int i = 0; i < 9; i++) {
      distance += apart.at(i / 3) * inverse.get(i / 3, i % 3) * apart.at(i % 3);
    }
    return distance;
  }

  /** Returns that of two tracks' velocities. */
  static double velocityDistance(Track a, Track b) {
    return distance(
        a.velocityMps(), a.velocityCovariance(), b.velocityMps(), b.velocityCovariance(), 0);
  }

  /** Returns that of two tracks' places. */
  public static double distance(Track a, Track b, double slackM) {
    return distance(
        a.positionM(), a.positionCovariance(), b.positionM(), b.positionCovariance(), slackM);
  }
}
