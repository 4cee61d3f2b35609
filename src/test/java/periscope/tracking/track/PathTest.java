package periscope.tracking.track;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import periscope.site.Frame;
import periscope.site.Pose;
import periscope.site.Vec3;

class PathTest {
  private static final double LATER_S = 0.05;

  @Property(tries = 100, seed = "1")
  void theDerivativesAreThoseOfTheWay(@ForAll long seed, @ForAll boolean apart) {
    var random = new SplittableRandom(seed);
    var pose =
        new Pose(Frame.SAME, apart ? anywhere(random).minus(new Vec3(0, 300, 0)) : Vec3.ZERO, 2);
    var target = new Kinematics();
    target.set(anywhere(random), 0);
    for (int i = Kinematics.VELOCITY; i < Kinematics.SIZE; i++) {
      target.state[i] = random.nextDouble(-30, 30);
    }
    Vec3 axis = anywhere(random).unit();
    var path = new Path();
    path.trace(pose, target, LATER_S);
    var row = new double[Kinematics.SIZE];

    path.rangeRow(row, LATER_S);
    assertThat(row).containsExactly(slopes(pose, target, way -> way.rangeM), within(1e-6));
    path.rateRow(row, target, LATER_S);
    assertThat(row).containsExactly(slopes(pose, target, way -> way.rateMps), within(1e-6));
    path.angleRow(row, axis, LATER_S);
    assertThat(row).containsExactly(slopes(pose, target, way -> way.along(axis)), within(1e-6));
  }

  @Property(tries = 100, seed = "1")
  void aRangeAndADirectionGiveThePlaceBack(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    var pose = new Pose(Frame.SAME, anywhere(random).minus(new Vec3(0, 300, 0)), 0);
    var target = new Kinematics();
    target.set(anywhere(random), 0);
    var path = new Path();
    path.trace(pose, target, 0);

    Vec3 place = pose.place(path.rangeM, target.positionM().unit());
    assertThat(place.minus(target.positionM()).norm()).isLessThan(1e-6);
  }

  private static Vec3 anywhere(SplittableRandom random) {
    return new Vec3(
        random.nextDouble(-100, 100), random.nextDouble(20, 200), random.nextDouble(60));
  }

  private static double[] slopes(Pose pose, Kinematics target, ToDoubleFunction<Path> figure) {
    var slopes = new double[Kinematics.SIZE];
    var path = new Path();
    var moved = new Kinematics();
    for (int i = 0; i < slopes.length; i++) {
      for (double step : new double[] {-1e-4, 1e-4}) {
        moved.set(target);
        moved.state[i] += step;
        path.trace(pose, moved, LATER_S);
        slopes[i] += figure.applyAsDouble(path) / step / 2;
      }
    }
    return slopes;
  }
}
