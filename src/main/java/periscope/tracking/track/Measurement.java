package periscope.tracking.track;

import static periscope.tracking.track.Kinematics.POSITION;
import static periscope.tracking.track.Kinematics.VELOCITY;
import static periscope.tracking.track.Kinematics.VERTICAL_SHARE;
import static periscope.tracking.track.Mast.AXES;
import static periscope.tracking.track.Mast.AZIMUTH;
import static periscope.tracking.track.Mast.ELEVATION;
import static periscope.tracking.track.Mast.RANGE;
import static periscope.tracking.track.Mast.RATE;

import java.util.Arrays;
import periscope.detection.Evidence;
import periscope.detection.Plot;
import periscope.site.Pose;
import periscope.site.Vec3;

/**
 * A plot that knows its transmitter and its receiver, and so its own derivatives. It updates an
 * extended Kalman filter one axis after the other: two angles, the range and the range rate.
 *
 * <p>{@link Path} has the geometry. The angles are counted from the plot's own direction, which
 * needs no arc tangent. All densities are per resolution cell and beam. Instances are used again in
 * the next scan.
 */
final class Measurement {
  /** Chi-square of four degrees of freedom passes this once in 20,000. */
  static final double GATE = 25;

  /**
   * A body is no point: its brightest part wanders by a decimetre, and its parts differ in speed.
   */
  private static final double GLINT_M = 0.07;

  private static final double GLINT_MPS = 0.1;

  /** The spread of one component of a velocity of any direction and any speed up to the top one. */
  private static final double CROSSING_SHARE = 0.41;

  /** Flicker and rain are held near their cells' levels, so their plots stay below about this. */
  static final double FAINT = 20;

  /** With so many false plots in a cell, a faint plot is as likely one of them as a drone's. */
  private static final double CROWDED = 0.001;

  // A lone beam gives its own centre in every scan, which is no news, so its variance is scaled. A
  // sensor on its own holds its targets to that centre. Among others it only draws them there.
  private static final double PINNED = 1e-3;
  private static final double DRAWN = 10;

  /** In rad². It only keeps a height that nothing measures from wandering off. */
  private static final double ANY_DIRECTION = 2;

  Plot plot;

  /** The statistic that would be as rare as the plot's in known noise. */
  double significance;

  /** The density of the false plots here, by their significance too, other than those of noise. */
  double clutter;

  /** How many faint false plots a cell has there, beyond those of noise. */
  double crowd;

  /** That of the plots of stronger bodies' echoes. */
  double ghosts;

  /** The probability that a known target has made it. */
  double taken;

  final double[] variance = new double[AXES];

  /** The last update's innovations, and then their variances. */
  final double[] innovations = new double[2 * AXES];

  /** Across the plot's direction, to the right. */
  Vec3 sideways = Vec3.ZERO;

  private final Mast mast;
  private final boolean[] measured = new boolean[AXES];
  private final double[] row = new double[Kinematics.SIZE];
  private final Path path = new Path();
  private final double[] perCell = new double[AXES];
  private final double aliasMps;
  private final long middleNs;
  private final double loneBeam;
  private final boolean crosses;
  private final double rateGlint;
  private Pose pose;
  private Vec3 outward = Vec3.ZERO;
  private Vec3 upward = Vec3.ZERO;
  private long timeNs;
  private double logNoise;
  private double distance;
  private double volume;

  Measurement(Mast mast, boolean alone, boolean crosses, Pose pose, Plot plot) {
    loneBeam = alone ? PINNED : DRAWN;
    this.crosses = crosses;
    this.mast = mast;
    this.pose = pose;
    this.plot = plot;
    // The parts of a body that only creeps cannot differ by that much.
    rateGlint = square(Math.min(GLINT_MPS, mast.tracker.maxSpeedMps() / 5));
    measured[AZIMUTH] = mast.measures(AZIMUTH);
    measured[ELEVATION] = mast.measures(ELEVATION);
    measured[RANGE] = true;
    Arrays.setAll(perCell, axis -> 2 * Math.PI / square(mast.cell[axis]));
    aliasMps = mast.site.radio().unambiguousRateMps();
    middleNs = Math.round(mast.site.radio().middleS() * 1e9);
  }

  /** Becomes a plot that was made from a pose. */
  void set(Pose from, Plot made) {
    pose = from;
    plot = made;
    double sin = Math.sin(Math.toRadians(plot.azimuthDeg()));
    double cos = Math.cos(Math.toRadians(plot.azimuthDeg()));
    double up = Math.sin(Math.toRadians(plot.elevationDeg()));
    double level = Math.sqrt(1 - up * up);
    outward = pose.receiver().turn(new Vec3(sin * level, cos * level, up));
    sideways = pose.receiver().turn(new Vec3(cos, -sin, 0));
    upward = pose.receiver().turn(new Vec3(-sin * up, -cos * up, level));
    // A plot is stamped with its CPI's first symbol, and measures the middle one.
    timeNs = plot.timeNs() + middleNs;
    measured[RATE] = plot.rateSigmaMps() < Plot.UNMEASURED;
    variance[AZIMUTH] = square(Math.toRadians(plot.azimuthSigmaDeg()) * level);
    variance[ELEVATION] = square(Math.toRadians(plot.elevationSigmaDeg()));
    for (int axis = AZIMUTH; axis <= ELEVATION; axis++) {
      variance[axis] =
          measured[axis] ? variance[axis] : crosses ? ANY_DIRECTION : loneBeam * variance[axis];
    }
    variance[RANGE] = square(plot.rangeSigmaM()) + square(GLINT_M);
    variance[RATE] = square(plot.rateSigmaMps()) + rateGlint;
    // Noise has the more peaks in a cell, the sharper they are.
    double width = square(plot.rangeSigmaM()) * perCell[RANGE];
    width *= measured[RATE] ? square(plot.rateSigmaMps()) * perCell[RATE] : 1;
    significance = Math.max(1, Evidence.significance(plot.evidence()));
    logNoise = -Math.log(width) / 2 - significance;
    ghosts = 0;
    taken = 0;
  }

  boolean measures(int axis) {
    return measured[axis];
  }

  /** Says whether it gives only an ellipsoid, which those of other masts must cross. */
  boolean crosses() {
    return crosses;
  }

  long timeNs() {
    return timeNs;
  }

  /** Returns about 1 for a plot that is no stronger than flicker and rain are, and else 0. */
  double faint() {
    return 1 / (1 + square(square(significance / FAINT)));
  }

  /** Returns the probability that it is one of a crowd of false plots, such as rain's. */
  double oneOfACrowd() {
    return faint() * crowd / (crowd + CROWDED);
  }

  /** Returns the log of its density if a target's place were known exactly, and it lay there. */
  double bestFit() {
    double least = 1;
    for (int axis = 0; axis < AXES; axis++) {
      least *= measured[axis] ? variance[axis] * perCell[axis] : 1;
    }
    return -Math.log(least) / 2;
  }

  /** Returns the log of the density of false plots like it, given that of all but noise's. */
  double logFalse(double others) {
    return others > 0 ? Math.log(Math.exp(logNoise) + others) : logNoise;
  }

  /**
   * Takes the plot into a state, and returns the log of its density, or negative infinity if it is
   * further off than the gate. The state is then spoiled.
   *
   * @param extent the variance that the body adds on each axis
   */
  double update(Kinematics target, double[] extent, double gate) {
    double t = (timeNs - target.timeNs) * 1e-9;
    distance = 0;
    volume = 1;
    double azimuthLeft = takeAngle(target, t, AZIMUTH, sideways, extent[AZIMUTH]);
    double elevationLeft = takeAngle(target, t, ELEVATION, upward, extent[ELEVATION]);
    path.trace(pose, target, t);
    if (distance > gate || (path.along(outward) <= 0 && !crosses)) {
      return Double.NEGATIVE_INFINITY;
    }
    // The second order: an error of bearing bends the range, and turns speed across into rate.
    double bent = square(path.distanceM * (azimuthLeft + elevationLeft)) / 2;
    path.rangeRow(row, t);
    absorb(target, RANGE, plot.rangeM() - path.rangeM, target.variance(row) + extent[RANGE] + bent);
    if (measured[RATE] && distance < gate) {
      double turned =
          azimuthLeft * target.along(VELOCITY, VELOCITY, sideways)
              + elevationLeft * target.along(VELOCITY, VELOCITY, upward);
      path.trace(pose, target, t);
      path.rateRow(row, target, t);
      absorb(target, RATE, rateBeyond(path.rateMps), target.variance(row) + extent[RATE] + turned);
    }
    return distance < gate ? -(distance + Math.log(volume)) / 2 : Double.NEGATIVE_INFINITY;
  }

  /** Writes all that the plot alone says of a target, if its true range rate is the given one. */
  void start(Kinematics target, double rateMps, double[] extent) {
    double rangeM = Math.max(mast.cell[RANGE] / 10, plot.rangeM() - pose.rangeOffsetM());
    target.set(pose.place(rangeM, outward), timeNs);
    path.trace(pose, target, 0);
    // Near the baseline a range hardly changes with the distance, and says little of it.
    double stretch = 1 / Math.max(Pose.LEAST_GRADIENT, path.gradient(outward));
    double topMps = mast.tracker.maxSpeedMps();
    double rateVariance = measured[RATE] ? variance[RATE] : square(topMps);
    target.widen(POSITION, outward, square(stretch) * (variance[RANGE] + extent[RANGE]));
    target.widen(VELOCITY, outward, Math.min(square(topMps), square(stretch) * rateVariance));
    for (int axis = AZIMUTH; axis <= ELEVATION; axis++) {
      Vec3 across = axis == AZIMUTH ? sideways : upward;
      Vec3 onEllipsoid = across.minus(outward.times(path.gradient(across) * stretch));
      double crossingMps = CROSSING_SHARE * topMps * (axis == AZIMUTH ? 1 : VERTICAL_SHARE);
      target.widen(
          POSITION,
          onEllipsoid,
          square(path.distanceM) * variance[axis] / (measured[axis] ? 1 : Math.max(1, loneBeam)));
      target.widen(VELOCITY, onEllipsoid, square(crossingMps));
    }
    for (int i = 0; i < 3; i++) {
      target.state[VELOCITY + i] = measured[RATE] ? stretch * rateMps * outward.at(i) : 0;
    }
  }

  /** Returns by how much the plot's range rate passes another, as near as the aliases allow. */
  double rateBeyond(double rateMps) {
    double off = plot.rangeRateMps() - rateMps;
    return Math.abs(off) < aliasMps / 2 ? off : off - aliasMps * Math.rint(off / aliasMps);
  }

  /** Returns the variance that is left in an angle, if that is measured. */
  private double takeAngle(Kinematics target, double t, int axis, Vec3 across, double extent) {
    path.trace(pose, target, t);
    double sine = path.along(across);
    path.angleRow(row, across, t);
    double prior = target.variance(row);
    if (measured[axis]) {
      double noise = variance[axis] + extent;
      absorb(target, axis, -sine, prior + extent);
      return prior * noise / (prior + noise);
    }
    target.absorb(-sine, prior + variance[axis]);
    return 0;
  }

  private void absorb(Kinematics target, int axis, double innovation, double prior) {
    double total = prior + variance[axis];
    target.absorb(innovation, total);
    distance += square(innovation) / total;
    volume *= total * perCell[axis];
    innovations[axis] = innovation;
    innovations[AXES + axis] = total;
  }

  static double square(double value) {
    return value * value;
  }
}
