package periscope.tracking.track;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import periscope.site.Direction;
import periscope.site.Vec3;

/** A target's range, azimuth and elevation, each with its rate. Angles are in degrees. */
record PolarState(Coordinate range, Coordinate azimuth, Coordinate elevation) {
  /** One coordinate's estimate. */
  record Coordinate(double value, double rate, double variance, double rateVariance) {}

  Track toTrack(Vec3 originM, long id, double score, boolean coasting) {
    Vec3 outward = new Direction(azimuth.value(), elevation.value()).unit();
    double metresPerDegree = Math.toRadians(range.value());
    Vec3 sideways =
        new Direction(azimuth.value() + 90, 0).unit().times(metresPerDegree * outward.groundNorm());
    Vec3 upward =
        new Direction(azimuth.value(), elevation.value() + 90).unit().times(metresPerDegree);
    List<Vec3> axes = List.of(outward, sideways, upward);
    Vec3 velocity =
        outward
            .times(range.rate())
            .plus(sideways.times(azimuth.rate()))
            .plus(upward.times(elevation.rate()));
    return new Track(
        id,
        score,
        originM.plus(outward.times(range.value())),
        velocity,
        covariance(axes, range.variance(), azimuth.variance(), elevation.variance()),
        covariance(axes, range.rateVariance(), azimuth.rateVariance(), elevation.rateVariance()),
        coasting,
        0,
        Kind.UNKNOWN,
        Optional.empty(),
        "",
        List.of());
  }

  private static List<Double> covariance(List<Vec3> axes, double... variances) {
    var sum = new double[9];
    for (int k = 0; k < variances.length; k++) {
      double[] axis = {axes.get(k).x(), axes.get(k).y(), axes.get(k).z()};
      for (int i = 0; i < sum.length; i++) {
        sum[i] += variances[k] * axis[i / 3] * axis[i % 3];
      }
    }
    return Arrays.stream(sum).boxed().toList();
  }
}
