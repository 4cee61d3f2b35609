package periscope.tracking.track;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import periscope.site.Direction;
import periscope.site.Pose;
import periscope.site.Vec3;

/** A target's range, azimuth and elevation, each with its rate. Angles are in degrees. */
record PolarState(Coordinate range, Coordinate azimuth, Coordinate elevation) {
  /** One coordinate's estimate. */
  record Coordinate(double value, double rate, double variance, double rateVariance) {}

  Track toTrack(Pose pose, long id, double score, boolean coasting) {
    Vec3 placeM = pose.place(range.value(), new Direction(azimuth.value(), elevation.value()));
    Vec3 way = placeM.minus(pose.receiver().originM());
    Vec3 outward = way.unit().times(pose.stretch(placeM));
    // A change of direction moves the place along the range's ellipsoid.
    Function<Direction, Vec3> perDegree =
        direction -> {
          Vec3 across = pose.receiver().turn(direction.unit()).times(Math.toRadians(way.norm()));
          return across.minus(outward.times(pose.gradient(placeM).dot(across)));
        };
    Vec3 sideways =
        perDegree
            .apply(new Direction(azimuth.value() + 90, 0))
            .times(Math.cos(Math.toRadians(elevation.value())));
    Vec3 upward = perDegree.apply(new Direction(azimuth.value(), elevation.value() + 90));
    List<Vec3> axes = List.of(outward, sideways, upward);
    Vec3 velocity =
        outward
            .times(range.rate())
            .plus(sideways.times(azimuth.rate()))
            .plus(upward.times(elevation.rate()));
    return new Track(
        id,
        score,
        placeM,
        velocity,
        covariance(axes, range.variance(), azimuth.variance(), elevation.variance()),
        covariance(axes, range.rateVariance(), azimuth.rateVariance(), elevation.rateVariance()),
        coasting,
        0,
        Kind.UNKNOWN,
        Optional.empty(),
        "",
        List.of(),
        false);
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
