package periscope.tracking.fusion;

import java.util.List;
import java.util.stream.IntStream;
import periscope.site.Vec3;

/**
 * A position and velocity in the fused frame, with their covariance. Between plots the velocity is
 * constant but for white acceleration (Bar-Shalom, Li and Kirubarajan, 2001, section 6.2).
 */
final class Kinematics {
  static final int SIZE = 6;

  /**
   * Drones climb and dive at about this share of their speed and acceleration in the level plane.
   */
  static final double VERTICAL_SHARE = 0.3;

  /** x, y, z and their rates. */
  final double[] state = new double[SIZE];

  /** Row by row. */
  final double[] covariance = new double[SIZE * SIZE];

  long timeNs;

  /**
   * Becomes another, carried to a time under an acceleration of some spectral density. The two may
   * be one.
   */
  void predict(Kinematics from, long toNs, double density) {
    double t = (toNs - from.timeNs) * 1e-9;
    double[] p = from.covariance;
    for (int i = 0; i < 3; i++) {
      state[i] = from.state[i] + t * from.state[i + 3];
      state[i + 3] = from.state[i + 3];
      for (int j = 0; j < 3; j++) {
        int at = i * SIZE + j;
        double noise =
            i != j ? 0 : Math.abs(t) * density * (i == 2 ? VERTICAL_SHARE * VERTICAL_SHARE : 1);
        double rates = p[at + 3 * SIZE + 3];
        covariance[at] = p[at] + t * (p[at + 3] + p[at + 3 * SIZE] + t * rates) + noise * t * t / 3;
        covariance[at + 3] = p[at + 3] + t * rates + noise * t / 2;
        covariance[at + 3 * SIZE] = p[at + 3 * SIZE] + t * rates + noise * t / 2;
        covariance[at + 3 * SIZE + 3] = rates + noise;
      }
    }
    timeNs = toNs;
  }

  Kinematics copy() {
    var copy = new Kinematics();
    copy.predict(this, timeNs, 0);
    return copy;
  }

  Vec3 positionM() {
    return new Vec3(state[0], state[1], state[2]);
  }

  Vec3 velocityMps() {
    return new Vec3(state[3], state[4], state[5]);
  }

  Vec3 positionAt(long atNs) {
    return positionM().plus(velocityMps().times((atNs - timeNs) * 1e-9));
  }

  /** Returns the covariance of the position for 0, and of the velocity for 3. */
  List<Double> block(int first) {
    return IntStream.range(0, 9)
        .mapToObj(i -> covariance[(first + i / 3) * SIZE + first + i % 3])
        .toList();
  }

  /** Returns the sum of the three variances of the position for 0, and of the velocity for 3. */
  double spread(int first) {
    int at = first * (SIZE + 1);
    return covariance[at] + covariance[at + SIZE + 1] + covariance[at + 2 * SIZE + 2];
  }
}
