package periscope.tracking.track;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import periscope.site.Vec3;

/**
 * A position and a velocity, with their covariance: the state of a Kalman filter in which the
 * velocity is constant but for white acceleration. It is changed in place, since the search makes
 * hundreds in a scan.
 */
final class Kinematics {
  static final int SIZE = 6;

  /** Where the position and the velocity begin in the state. */
  static final int POSITION = 0;

  static final int VELOCITY = 3;

  /** Drones climb and dive at about this share of their speed and acceleration on the level. */
  static final double VERTICAL_SHARE = 0.4;

  /** x, y, z and their rates. */
  final double[] state = new double[SIZE];

  /** Row by row. */
  final double[] covariance = new double[SIZE * SIZE];

  long timeNs;

  /** The covariance times the last row that {@link #variance} was asked for. */
  private final double[] cross = new double[SIZE];

  void set(Kinematics other) {
    System.arraycopy(other.state, 0, state, 0, SIZE);
    System.arraycopy(other.covariance, 0, covariance, 0, SIZE * SIZE);
    timeNs = other.timeNs;
  }

  /** Becomes a place that is known exactly, at rest. */
  void set(Vec3 positionM, long atNs) {
    Arrays.fill(state, 0);
    Arrays.fill(covariance, 0);
    state[0] = positionM.x();
    state[1] = positionM.y();
    state[2] = positionM.z();
    timeNs = atNs;
  }

  /** Becomes another, or itself, carried to a time under an acceleration of a spectral density. */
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

  /** Adds what a white acceleration along one axis has done in a time. */
  void stir(Vec3 axis, double density, double t) {
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        double noise = Math.abs(t) * density * axis.at(i) * axis.at(j);
        int at = i * SIZE + j;
        covariance[at] += noise * t * t / 3;
        covariance[at + 3] += noise * t / 2;
        covariance[at + 3 * SIZE] += noise * t / 2;
        covariance[at + 3 * SIZE + 3] += noise;
      }
    }
  }

  /** Keeps only a share of the velocity. */
  void brake(double share) {
    for (int i = VELOCITY; i < SIZE; i++) {
      state[i] *= share;
      for (int j = 0; j < SIZE; j++) {
        covariance[i * SIZE + j] *= share;
        covariance[j * SIZE + i] *= share;
      }
    }
  }

  /** Adds a variance along an axis, to the position or to the velocity. */
  void widen(int first, Vec3 axis, double variance) {
    for (int i = 0, at = first * (SIZE + 1); i < 3; i++, at += SIZE) {
      double share = variance * axis.at(i);
      covariance[at] += share * axis.x();
      covariance[at + 1] += share * axis.y();
      covariance[at + 2] += share * axis.z();
    }
  }

  /** Returns the variance of a linear function of the state, and readies {@link #absorb}. */
  double variance(double[] row) {
    double[] p = covariance;
    double sum = 0;
    for (int i = 0, at = 0; i < SIZE; i++, at += SIZE) {
      cross[i] =
          (p[at] * row[0] + p[at + 1] * row[1] + p[at + 2] * row[2])
              + (p[at + 3] * row[3] + p[at + 4] * row[4] + p[at + 5] * row[5]);
      sum += cross[i] * row[i];
    }
    return sum;
  }

  /** Takes in a measurement of that function, given its innovation and that one's variance. */
  void absorb(double innovation, double variance) {
    double inverse = 1 / variance;
    double[] p = covariance;
    for (int i = 0, at = 0; i < SIZE; i++, at += SIZE) {
      double gain = cross[i] * inverse;
      state[i] += gain * innovation;
      p[at] -= gain * cross[0];
      p[at + 1] -= gain * cross[1];
      p[at + 2] -= gain * cross[2];
      p[at + 3] -= gain * cross[3];
      p[at + 4] -= gain * cross[4];
      p[at + 5] -= gain * cross[5];
    }
  }

  /** Becomes the Gaussian with the moments of a mixture, in which another has a share. */
  void merge(Kinematics other, double share) {
    for (int i = 0; i < SIZE; i++) {
      cross[i] = other.state[i] - state[i];
      state[i] += share * cross[i];
    }
    for (int i = 0; i < SIZE; i++) {
      for (int j = 0, at = i * SIZE; j < SIZE; j++, at++) {
        covariance[at] +=
            share * (other.covariance[at] - covariance[at] + (1 - share) * cross[i] * cross[j]);
      }
    }
    timeNs = other.timeNs;
  }

  /** Holds the speed to a limit. What is least sure of the velocity gives way first. */
  void limit(double maxSpeedMps) {
    double squared = state[3] * state[3] + state[4] * state[4] + state[5] * state[5];
    if (squared > maxSpeedMps * maxSpeedMps) {
      double speedMps = Math.sqrt(squared);
      double[] along = {0, 0, 0, state[3] / speedMps, state[4] / speedMps, state[5] / speedMps};
      double step = (maxSpeedMps - speedMps) / (variance(along) + Double.MIN_NORMAL);
      for (int i = VELOCITY; i < SIZE; i++) {
        state[i] += step * cross[i];
      }
      double share = Math.min(1, maxSpeedMps / velocityMps().norm());
      for (int i = VELOCITY; i < SIZE; i++) {
        state[i] *= share;
      }
    }
  }

  Vec3 positionM() {
    return new Vec3(state[0], state[1], state[2]);
  }

  Vec3 velocityMps() {
    return new Vec3(state[3], state[4], state[5]);
  }

  /** Returns the covariance of the position or of the velocity. */
  List<Double> block(int first) {
    return IntStream.range(0, 9)
        .mapToObj(i -> covariance[(first + i / 3) * SIZE + first + i % 3])
        .toList();
  }

  /** Returns the covariance of two parts of the state, each taken along one axis. */
  double along(int rows, int columns, Vec3 axis) {
    return along(rows, columns, axis.x(), axis.y(), axis.z());
  }

  double along(int rows, int columns, double x, double y, double z) {
    double[] p = covariance;
    int at = rows * SIZE + columns;
    return x * (p[at] * x + p[at + 1] * y + p[at + 2] * z)
        + y * (p[at + 6] * x + p[at + 7] * y + p[at + 8] * z)
        + z * (p[at + 12] * x + p[at + 13] * y + p[at + 14] * z);
  }
}
