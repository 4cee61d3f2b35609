package periscope.tracking.fusion;

import java.util.BitSet;
import periscope.signal.detect.Plot;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Frame;
import periscope.site.Sector;
import periscope.site.Vec3;

/**
 * The extended Kalman filter between one mast's plots and the fused frame: what the mast should
 * measure of a target, how well a plot fits that, and the target once it has taken the plot.
 *
 * <p>A measurement is range, range rate, azimuth and elevation, in metres and radians. It is
 * scratch space, aimed at one target after the other.
 */
final class Projection {
  private static final int SIZE = Kinematics.SIZE;
  private static final int RANGE = 0;
  private static final int RATE = 1;
  private static final int AZIMUTH = 2;
  private static final int ELEVATION = 3;
  private static final int AXES = 4;

  /** Chi-square of four degrees of freedom passes this once in 5000. */
  static final double GATE = 22;

  /** Each mast sees another side of a body, and no survey or bias estimate is better than this. */
  private static final double RANGE_SLACK_M = 0.15;

  /** The parts of a body differ in speed, and it speeds up between a plot and its scan's end. */
  private static final double RATE_SLACK_MPS = 0.2;

  /** The spread of one component of a velocity of any direction and any speed up to the top one. */
  private static final double CROSSING_SHARE = 0.41;

  private final Mast mast;
  private final double nearestM;
  private Frame pose;
  private double rangeOffsetM;

  private final Kinematics now = new Kinematics();
  private final double[] expected = new double[AXES];
  private final double[] drift = new double[AXES];
  private final double[][] jacobian = new double[AXES][SIZE];
  private final double[][] cross = new double[AXES][SIZE];
  private final double[][] predicted = new double[AXES][AXES];

  // The innovation of the last plot, made white axis by axis: S = L D Lᵀ.
  private final double[] innovation = new double[AXES];
  private final double[] noise = new double[AXES];
  private final double[][] lower = new double[AXES][AXES];
  private final double[] diagonal = new double[AXES];

  Projection(Mast mast) {
    this.mast = mast;
    pose = mast.surveyed;
    nearestM = mast.site.radio().rangeResolutionM();
  }

  Mast mast() {
    return mast;
  }

  /** Takes the mast's bias out of all plots from now on. */
  void correct(Bias bias) {
    pose = bias.applied() ? mast.surveyed.moved(bias.shiftM(), bias.headingDeg()) : mast.surveyed;
    rangeOffsetM = bias.applied() ? bias.rangeOffsetM() : 0;
  }

  /**
   * Turns to a target as of a scan's end. Returns false, at little cost, if no plot of the mast can
   * be its own.
   */
  boolean aim(Kinematics target, long timeNs, double density) {
    double t = (timeNs - target.timeNs) * 1e-9;
    double[] s = target.state;
    double dx = s[0] + t * s[3] - pose.originM().x();
    double dy = s[1] + t * s[4] - pose.originM().y();
    double dz = s[2] + t * s[5] - pose.originM().z();
    double rangeM = Math.max(nearestM, Math.sqrt(dx * dx + dy * dy + dz * dz));
    double slackM = 2 * Math.sqrt(target.spread(0)) + nearestM;
    if (rangeM > mast.reachM() + slackM) {
      return false;
    }
    double right = dx * pose.x().x() + dy * pose.x().y() + dz * pose.x().z();
    double ahead = dx * pose.y().x() + dy * pose.y().y() + dz * pose.y().z();
    double up = dx * pose.z().x() + dy * pose.z().y() + dz * pose.z().z();
    double groundM = Math.max(nearestM / 10, Math.sqrt(right * right + ahead * ahead));
    expected[AZIMUTH] = Math.atan2(right, ahead);
    expected[ELEVATION] = Math.atan(up / groundM);
    if (outsideSectorRad() > mast.azimuthSpacingRad + slackM / rangeM) {
      return false;
    }
    now.predict(target, timeNs, density);
    expected[RANGE] = rangeM + rangeOffsetM;
    expected[RATE] = (dx * s[3] + dy * s[4] + dz * s[5]) / rangeM;
    along(jacobian[RANGE], right / rangeM, ahead / rangeM, up / rangeM);
    along(jacobian[AZIMUTH], ahead / groundM / groundM, -right / groundM / groundM, 0);
    double tilt = -up / groundM / rangeM / rangeM;
    along(jacobian[ELEVATION], tilt * right, tilt * ahead, groundM / rangeM / rangeM);
    for (int i = 0; i < 3; i++) {
      jacobian[RATE][i] = (s[i + 3] - expected[RATE] * jacobian[RANGE][i]) / rangeM;
      jacobian[RATE][i + 3] = jacobian[RANGE][i];
    }
    propagate();
    return true;
  }

  /**
   * Says whether the scan looked where the target is expected, so that a missing plot speaks
   * against it.
   */
  boolean lookedAt(BitSet lostBeams) {
    Axis ranges = mast.site.scan().rangeM();
    return expected[RANGE] >= ranges.from()
        && expected[RANGE] <= ranges.to()
        && outsideSectorRad() <= 0
        && (lostBeams.isEmpty()
            || !lostBeams.get(
                mast.site
                    .scan()
                    .nearestBeam(
                        Math.toDegrees(expected[AZIMUTH]), Math.toDegrees(expected[ELEVATION]))));
  }

  /** Returns the range that is expected at the scan's end. */
  double rangeM() {
    return expected[RANGE];
  }

  /**
   * Returns how far from that a plot of some precision may lie, and still be within so many squared
   * sigmas.
   */
  double reachM(double distance, double sigmaM) {
    return Math.sqrt(distance * (predicted[RANGE][RANGE] + square(sigmaM) + square(RANGE_SLACK_M)))
        + Math.abs(drift[RANGE]) * mast.scanNs * 1e-9;
  }

  /**
   * Returns what to add to a plot's evidence for how well it fits, or negative infinity if it does
   * not.
   */
  double fit(Plot plot) {
    return fit(plot, GATE);
  }

  /** Does the same, but gives up as soon as the plot is further off than so many squared sigmas. */
  double fit(Plot plot, double gate) {
    if (beyond(
            RATE, plot.rangeRateMps(), square(plot.rateSigmaMps()) + square(RATE_SLACK_MPS), gate)
        || beyond(
            AZIMUTH,
            Math.toRadians(plot.azimuthDeg()),
            square(Math.toRadians(plot.azimuthSigmaDeg())),
            gate)) {
      return Double.NEGATIVE_INFINITY;
    }
    innovate(plot);
    double distance = 0;
    for (int k = 0; k < AXES; k++) {
      distance += whiten(k);
      if (!(distance < gate)) {
        return Double.NEGATIVE_INFINITY;
      }
    }
    // A plot's evidence is for its own peak's width in range and rate, and for one beam in angle.
    double spread =
        diagonal[RANGE] / square(plot.rangeSigmaM()) * diagonal[RATE] / square(plot.rateSigmaMps());
    spread *=
        mast.measuresAzimuth ? 2 * Math.PI * diagonal[AZIMUTH] / square(mast.azimuthSpacingRad) : 1;
    spread *=
        mast.measuresElevation
            ? 2 * Math.PI * diagonal[ELEVATION] / square(mast.elevationSpacingRad)
            : 1;
    return -(distance + Math.log(spread)) / 2;
  }

  /** Returns the target as of the scan's end, with a plot taken in. */
  Kinematics update(Plot plot) {
    innovate(plot);
    boundOnly(AZIMUTH, mast.measuresAzimuth);
    boundOnly(ELEVATION, mast.measuresElevation);
    Kinematics updated = now.copy();
    var gains = new double[AXES][];
    for (int k = 0; k < AXES; k++) {
      whiten(k);
      gains[k] = cross[k].clone();
      for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < k; j++) {
          gains[k][i] -= lower[k][j] * gains[j][i];
        }
        updated.state[i] += gains[k][i] * innovation[k] / diagonal[k];
      }
      for (int i = 0; i < SIZE; i++) {
        double share = gains[k][i] / diagonal[k];
        for (int j = 0; j < SIZE; j++) {
          updated.covariance[i * SIZE + j] -= share * gains[k][j];
        }
      }
    }
    return updated;
  }

  /** Returns all that one plot says of a target. */
  Kinematics start(Plot plot) {
    double rangeM = Math.max(nearestM, plot.rangeM() - rangeOffsetM);
    Vec3 outward = pose.turn(new Direction(plot.azimuthDeg(), plot.elevationDeg()).unit());
    Vec3 sideways = pose.turn(new Direction(plot.azimuthDeg() + 90, 0).unit());
    Vec3 upward = pose.turn(new Direction(plot.azimuthDeg(), plot.elevationDeg() + 90).unit());
    double topMps = mast.tracker.maxSpeedMps();
    double rateVariance = square(plot.rateSigmaMps()) + square(RATE_SLACK_MPS);
    // Where a CPI is too short to measure the rate, the top speed is all that is known.
    double trust = square(topMps) / (square(topMps) + rateVariance);
    var start = new Kinematics();
    start.timeNs = plot.timeNs();
    Vec3 positionM = pose.originM().plus(outward.times(rangeM));
    for (int i = 0; i < 3; i++) {
      start.state[i] = positionM.at(i);
      start.state[i + 3] = trust * plot.rangeRateMps() * outward.at(i);
    }
    widen(start, outward, square(plot.rangeSigmaM()) + square(RANGE_SLACK_M), trust * rateVariance);
    widen(
        start,
        sideways,
        square(rangeM * Math.toRadians(plot.azimuthSigmaDeg())),
        square(CROSSING_SHARE * topMps));
    widen(
        start,
        upward,
        square(rangeM * Math.toRadians(plot.elevationSigmaDeg())),
        square(Kinematics.VERTICAL_SHARE * CROSSING_SHARE * topMps));
    return start;
  }

  private static void widen(Kinematics target, Vec3 axis, double variance, double rateVariance) {
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        target.covariance[i * SIZE + j] += variance * axis.at(i) * axis.at(j);
        target.covariance[(i + 3) * SIZE + j + 3] += rateVariance * axis.at(i) * axis.at(j);
      }
    }
  }

  private double outsideSectorRad() {
    double azimuthDeg = Math.toDegrees(expected[AZIMUTH]);
    double elevationDeg = Math.toDegrees(expected[ELEVATION]);
    Sector sector = mast.sector;
    return Math.toRadians(
        Math.max(
            Math.max(sector.azimuthFromDeg() - azimuthDeg, azimuthDeg - sector.azimuthToDeg()),
            Math.max(
                sector.elevationFromDeg() - elevationDeg, elevationDeg - sector.elevationToDeg())));
  }

  private void along(double[] row, double right, double ahead, double up) {
    for (int i = 0; i < 3; i++) {
      row[i] = right * pose.x().at(i) + ahead * pose.y().at(i) + up * pose.z().at(i);
    }
  }

  private void propagate() {
    for (int k = 0; k < AXES; k++) {
      int used = k == RATE ? SIZE : 3;
      drift[k] = 0;
      for (int i = 0; i < SIZE; i++) {
        drift[k] += i < 3 ? jacobian[k][i] * now.state[i + 3] : 0;
        double sum = 0;
        for (int j = 0; j < used; j++) {
          sum += now.covariance[i * SIZE + j] * jacobian[k][j];
        }
        cross[k][i] = sum;
      }
      for (int l = 0; l <= k; l++) {
        double sum = 0;
        for (int i = 0; i < SIZE; i++) {
          sum += cross[k][i] * jacobian[l][i];
        }
        predicted[k][l] = sum;
      }
    }
    // The second order: an error of bearing bends the range, and turns speed across into range
    // rate.
    double bearing = predicted[AZIMUTH][AZIMUTH] + predicted[ELEVATION][ELEVATION];
    predicted[RANGE][RANGE] += square(expected[RANGE] * bearing) / 2;
    predicted[RATE][RATE] += bearing * now.spread(3) / 2;
  }

  private boolean beyond(int axis, double measured, double variance, double gate) {
    return square(measured - expected[axis]) > gate * (predicted[axis][axis] + variance);
  }

  private void innovate(Plot plot) {
    double t = (plot.timeNs() - now.timeNs) * 1e-9;
    innovation[RANGE] = plot.rangeM();
    innovation[RATE] = plot.rangeRateMps();
    innovation[AZIMUTH] = Math.toRadians(plot.azimuthDeg());
    innovation[ELEVATION] = Math.toRadians(plot.elevationDeg());
    for (int k = 0; k < AXES; k++) {
      innovation[k] -= expected[k] + t * drift[k];
    }
    noise[RANGE] = square(plot.rangeSigmaM()) + square(RANGE_SLACK_M);
    noise[RATE] = square(plot.rateSigmaMps()) + square(RATE_SLACK_MPS);
    noise[AZIMUTH] = square(Math.toRadians(plot.azimuthSigmaDeg()));
    noise[ELEVATION] = square(Math.toRadians(plot.elevationSigmaDeg()));
  }

  /**
   * A lone beam gives its own centre in every scan, which is one fact and not many. So it only
   * keeps the angle's error from growing past the beam's width.
   */
  private void boundOnly(int axis, boolean measured) {
    if (!measured) {
      double error =
          predicted[axis][axis]
              + square(Math.max(0, Math.abs(innovation[axis]) - Math.sqrt(3 * noise[axis])));
      noise[axis] =
          error > noise[axis] ? noise[axis] * error / (error - noise[axis]) : Plot.UNMEASURED;
    }
  }

  /** Frees one axis of the innovation from those before it, and returns its squared distance. */
  private double whiten(int k) {
    diagonal[k] = predicted[k][k] + noise[k];
    for (int j = 0; j < k; j++) {
      double shared = predicted[k][j];
      for (int i = 0; i < j; i++) {
        shared -= lower[k][i] * lower[j][i] * diagonal[i];
      }
      lower[k][j] = shared / diagonal[j];
      diagonal[k] -= lower[k][j] * shared;
      innovation[k] -= lower[k][j] * innovation[j];
    }
    return innovation[k] * innovation[k] / diagonal[k];
  }

  private static double square(double value) {
    return value * value;
  }
}
