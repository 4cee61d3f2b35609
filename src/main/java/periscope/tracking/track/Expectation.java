package periscope.tracking.track;

import static periscope.tracking.track.Kinematics.POSITION;
import static periscope.tracking.track.Kinematics.VELOCITY;
import static periscope.tracking.track.Mast.AZIMUTH;
import static periscope.tracking.track.Mast.RANGE;
import static periscope.tracking.track.Mast.RATE;
import static periscope.tracking.track.Measurement.square;

import java.util.BitSet;
import periscope.detection.Plot;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Pose;
import periscope.site.Sector;
import periscope.site.Vec3;

/**
 * What a mast should see of a target in one scan, and the cheap gate that spares most plots a
 * filter's update. It is scratch space, aimed at one target after the other.
 */
final class Expectation {
  final Path path = new Path();
  double rangeVariance;

  private final Mast mast;
  private final Axis ranges;
  private final double reachM;
  private final Vec3 middleInPanel;
  private final double leastCosine;
  private final double lowestSine;
  private final double highestSine;
  private Pose pose;
  private BitSet lostBeams = new BitSet();
  private long timeNs;
  private Vec3 middle = Vec3.ZERO;
  private double rateVariance;
  private double azimuthVariance;

  Expectation(Mast mast) {
    this.mast = mast;
    pose = mast.pose();
    Sector sector = mast.sector;
    ranges = mast.site.scan().rangeM();
    reachM = 1.2 * ranges.to() + mast.cell[RANGE];
    middleInPanel = new Direction(sector.centre().azimuthDeg(), 0).unit();
    double halfDeg = (sector.azimuthToDeg() - sector.azimuthFromDeg()) / 2;
    leastCosine = Math.cos(Math.toRadians(Math.min(180, halfDeg)));
    lowestSine = Math.sin(Math.toRadians(Math.max(-90, sector.elevationFromDeg())));
    highestSine = Math.sin(Math.toRadians(Math.min(90, sector.elevationToDeg())));
  }

  /** Turns to a scan. */
  void begin(Pose from, long atNs, BitSet lost) {
    pose = from;
    middle = pose.receiver().turn(middleInPanel);
    timeNs = atNs;
    lostBeams = lost;
  }

  /** Turns to a target. Returns false, at little cost, if it is far out of the mast's reach. */
  boolean aim(Kinematics target, double density) {
    double t = (timeNs - target.timeNs) * 1e-9;
    path.trace(pose, target, t);
    if (!(path.rangeM < reachM)) {
      return false;
    }
    double wander = density * Math.abs(t);
    rangeVariance = spread(target, path.gx, path.gy, path.gz, t, wander);
    // Level, across the line of sight.
    double x = path.uy;
    double y = -path.ux;
    azimuthVariance = spread(target, x, y, 0, t, wander) / square(path.distanceM);
    double crossing =
        square(x * target.state[VELOCITY] + y * target.state[VELOCITY + 1])
            + target.along(VELOCITY, VELOCITY, x, y, 0);
    rateVariance =
        target.along(VELOCITY, VELOCITY, path.gx, path.gy, path.gz)
            + wander
            + crossing * azimuthVariance;
    return true;
  }

  /** Returns a plot's squared distance as if the axes' errors were apart, or any past a gate. */
  double distance(Measurement plot, double[] extent, double gate) {
    double off = square(plot.rateBeyond(path.rateMps));
    double variance = rateVariance + plot.variance[RATE] + extent[RATE];
    if (off > gate * variance) {
      return Double.POSITIVE_INFINITY;
    }
    double offM = plot.plot.rangeM() - path.rangeM - path.rateMps * (plot.timeNs() - timeNs) * 1e-9;
    return off / variance
        + square(offM) / (rangeVariance + plot.variance[RANGE] + extent[RANGE])
        + (plot.measures(AZIMUTH)
            ? square(path.along(plot.sideways))
                / (azimuthVariance + plot.variance[AZIMUTH] + extent[AZIMUTH])
            : 0);
  }

  /** Says whether the target lies in the scan's volume. */
  boolean inVolume() {
    double up = path.along(pose.receiver().z());
    return path.rangeM >= ranges.from()
        && path.rangeM <= ranges.to()
        && up >= lowestSine
        && up <= highestSine
        && path.along(middle) >= leastCosine * Math.sqrt(1 - up * up);
  }

  /** Says whether the CPI of the target's beam did not arrive. */
  boolean inLostBeam() {
    if (lostBeams.isEmpty()) {
      return false;
    }
    Direction direction = direction();
    return lostBeams.get(
        mast.site.scan().nearestBeam(direction.azimuthDeg(), direction.elevationDeg()));
  }

  /** Returns the plot that the target should make, with an earlier one's errors, at a power. */
  Plot asPlot(Plot like, double power) {
    Direction direction = direction();
    return new Plot(
        like.statistic(),
        path.rangeM,
        mast.site.plain() && mast.site.aperture().columns() == 1
            ? like.azimuthDeg()
            : direction.azimuthDeg(),
        mast.site.antennas() == 1 && mast.site.plain()
            ? like.elevationDeg()
            : direction.elevationDeg(),
        path.rateMps,
        timeNs,
        like.evidence(),
        (float) Math.sqrt(square(like.rangeSigmaM()) + rangeVariance),
        like.rateSigmaMps(),
        like.azimuthSigmaDeg(),
        like.elevationSigmaDeg(),
        (float) power,
        false);
  }

  private Direction direction() {
    return Direction.of(pose.receiver().turnBack(new Vec3(path.ux, path.uy, path.uz)));
  }

  private static double spread(
      Kinematics target, double x, double y, double z, double t, double wander) {
    return target.along(POSITION, POSITION, x, y, z)
        + t * 2 * target.along(POSITION, VELOCITY, x, y, z)
        + t * t * (target.along(VELOCITY, VELOCITY, x, y, z) + wander / 3);
  }
}
