package periscope.tracking.track;

import periscope.signal.detect.Plot;
import periscope.site.ScanGrid;
import periscope.site.Site;
import periscope.site.Vec3;

/**
 * How targets move, and how well a plot continues a trajectory.
 *
 * <p>Range, azimuth and elevation are filtered apart, which is cheap enough to do for every plot of
 * every scan. What couples them, such as the v²/r of a straight pass, is treated as noise.
 */
final class MotionModel {
  /** The squared distance past which a plot cannot belong, however strong it is. */
  private static final double GATE = 22;

  /** How long a manoeuvre keeps its acceleration. */
  private static final double MANOEUVRE_S = 1.5;

  // For speeds up to the top one in any direction: the spread of the speed across the line of
  // sight, and the mean and spread of its square, against the top speed.
  private static final double CROSSING_SIGMA = 0.41;
  private static final double CROSSING_SQUARE_MEAN = 0.17;
  private static final double CROSSING_SQUARE_SIGMA = 0.21;

  private final double maxSpeedMps;
  private final double accelerationSigma;
  private final double nearestM;
  private final double azimuthSpacingDeg;
  private final double elevationSpacingDeg;
  private final boolean measuresAzimuth;
  private final boolean measuresElevation;

  MotionModel(Site site, TrackerSettings settings) {
    ScanGrid scan = site.scan();
    maxSpeedMps = settings.maxSpeedMps();
    accelerationSigma = settings.maxAccelerationMps2() / 2;
    nearestM = 2 * site.radio().rangeResolutionM();
    azimuthSpacingDeg = scan.azimuthSpacingDeg();
    elevationSpacingDeg = scan.elevationSpacingDeg();
    measuresAzimuth = scan.azimuthsDeg().size() > 1;
    measuresElevation = scan.elevationsDeg().size() > 1;
  }

  boolean withinTopSpeed(Plot plot) {
    return Math.abs(plot.rangeRateMps()) <= maxSpeedMps + 3 * plot.rateSigmaMps();
  }

  void start(Plot plot, Motion into) {
    double rangeM = Math.max(plot.rangeM(), nearestM);
    into.timeNs = plot.timeNs();
    into.range.start(
        plot,
        maxSpeedMps,
        CROSSING_SQUARE_MEAN * maxSpeedMps * maxSpeedMps / rangeM,
        Math.sqrt(radialVariance(rangeM)));
    double turnRate = Math.toDegrees(CROSSING_SIGMA * maxSpeedMps / rangeM);
    into.azimuth.start(plot.azimuthDeg(), plot.azimuthSigmaDeg(), turnRate);
    into.elevation.start(plot.elevationDeg(), plot.elevationSigmaDeg(), turnRate / 2);
  }

  /** Carries a motion to another time. An angle that only one beam covers stays as it is. */
  void predict(Motion from, long timeNs, Motion into) {
    double t = (timeNs - from.timeNs) * 1e-9;
    double rangeM = Math.max(from.range.range, nearestM);
    double sideways = RangeFilter.square(Math.toDegrees(accelerationSigma / rangeM));
    double coriolis = RangeFilter.square(2 * from.range.rate * from.azimuth.rate / rangeM);
    double earlierM = from.range.range;
    into.range.predict(from.range, t, radialVariance(rangeM) / MANOEUVRE_S);
    into.range.limit(maxSpeedMps, earlierM, t);
    into.azimuth.predict(
        from.azimuth, measuresAzimuth ? t : 0, (sideways + coriolis) * MANOEUVRE_S);
    into.elevation.predict(from.elevation, measuresElevation ? t : 0, sideways * MANOEUVRE_S);
    into.timeNs = timeNs;
  }

  /**
   * Returns what to add to a plot's evidence for how well it fits a prediction for its time, or
   * negative infinity if it does not fit at all.
   */
  double fit(Motion predicted, Plot plot) {
    double distance = predicted.range.distanceSquared(plot);
    double spread = predicted.range.spread(plot);
    if (measuresAzimuth) {
      distance += predicted.azimuth.distanceSquared(plot.azimuthDeg(), plot.azimuthSigmaDeg());
      spread *= predicted.azimuth.spread(plot.azimuthSigmaDeg(), azimuthSpacingDeg);
    }
    if (measuresElevation) {
      distance +=
          predicted.elevation.distanceSquared(plot.elevationDeg(), plot.elevationSigmaDeg());
      spread *= predicted.elevation.spread(plot.elevationSigmaDeg(), elevationSpacingDeg);
    }
    return distance < GATE ? -(distance + Math.log(spread)) / 2 : Double.NEGATIVE_INFINITY;
  }

  /** Carries a motion to a plot's time and takes the plot in. The two motions may be one. */
  void extend(Motion from, Plot plot, Motion into) {
    predict(from, plot.timeNs(), into);
    into.range.update(plot);
    into.range.limit(maxSpeedMps, into.range.range, 0);
    if (measuresAzimuth) {
      into.azimuth.update(plot.azimuthDeg(), plot.azimuthSigmaDeg());
    }
    if (measuresElevation) {
      into.elevation.update(plot.elevationDeg(), plot.elevationSigmaDeg());
    }
  }

  /**
   * Returns a motion as a track. Noise in the angles' rates must not take it past the top speed.
   */
  Track toTrack(Motion motion, Vec3 originM, long id, double score, boolean coasting) {
    return motion.state().withinSpeed(maxSpeedMps).toTrack(originM, id, score, coasting);
  }

  private double radialVariance(double rangeM) {
    return accelerationSigma * accelerationSigma
        + RangeFilter.square(CROSSING_SQUARE_SIGMA * maxSpeedMps * maxSpeedMps / rangeM);
  }
}
