package periscope.tracking.track;

import periscope.signal.detect.Plot;

/** A Kalman filter on range, range rate and its change, which measures the first two. */
final class RangeFilter {
  // A body is no point: its brightest part wanders by a decimetre, and its parts differ in speed.
  private static final double GLINT_M = 0.07;
  private static final double GLINT_MPS = 0.1;

  /** The parts of a body that only creeps cannot differ by that much. */
  private static final double GLINT_IN_TOP_SPEEDS = 0.2;

  /** The extent is averaged over about ten plots. */
  private static final double EXTENT_GAIN = 0.1;

  double range;
  double rate;
  private double acceleration;

  // The covariance, by the initials of range, rate (v) and acceleration.
  double rr;
  double vv;
  private double rv;
  private double ra;
  private double va;
  private double aa;

  // The variances that the echo's own extent adds to a plot's range and rate; see learnExtent.
  private double extent;
  private double rateExtent;
  private double lastOffM;

  /** The variance of the speeds of the body's parts. */
  private double rateGlint;

  void start(Plot plot, double speedSigma, double meanAcceleration, double accelerationSigma) {
    rateGlint = square(Math.min(GLINT_MPS, GLINT_IN_TOP_SPEEDS * speedSigma));
    double measured = rateVariance(plot);
    // Where a CPI is too short to measure the rate, the top speed is all that is known.
    double trust = square(speedSigma) / (square(speedSigma) + measured);
    range = plot.rangeM();
    rate = trust * plot.rangeRateMps();
    acceleration = meanAcceleration;
    rr = rangeVariance(plot.rangeSigmaM());
    vv = trust * measured;
    aa = square(accelerationSigma);
    extent = 0;
    rateExtent = 0;
    lastOffM = 0;
    rv = 0;
    ra = 0;
    va = 0;
  }

  /** Becomes another filter, carried forward under white jerk of the given spectral density. */
  void predict(RangeFilter from, double t, double jerk) {
    double h = t * t / 2;
    double rowR = from.rr + t * from.rv + h * from.ra;
    double rowV = from.rv + t * from.vv + h * from.va;
    double rowA = from.ra + t * from.va + h * from.aa;
    double newVa = from.va + t * from.aa;
    range = from.range + t * from.rate + h * from.acceleration;
    rate = from.rate + t * from.acceleration;
    acceleration = from.acceleration;
    rr = rowR + t * rowV + h * rowA + jerk * h * h * t / 5;
    rv = rowV + t * rowA + jerk * h * h / 2;
    ra = rowA + jerk * h * t / 3;
    vv = from.vv + t * from.va + t * newVa + jerk * h * t * 2 / 3;
    va = newVa + jerk * h;
    aa = from.aa + jerk * t;
    extent = from.extent;
    rateExtent = from.rateExtent;
    lastOffM = from.lastOffM;
    rateGlint = from.rateGlint;
  }

  /** Holds the rate to a top speed, and the range to what that allows since an earlier one. */
  void limit(double maxSpeedMps, double earlierRange, double t) {
    if (Math.abs(rate) > maxSpeedMps) {
      rate = Math.copySign(maxSpeedMps, rate);
      acceleration = acceleration * rate > 0 ? 0 : acceleration;
      double reach = Math.abs(maxSpeedMps * t);
      range = Math.max(earlierRange - reach, Math.min(earlierRange + reach, range));
    }
  }

  /** Returns the squared Mahalanobis distance of a plot. */
  double distanceSquared(Plot plot) {
    double offRange = plot.rangeM() - range;
    double offRate = plot.rangeRateMps() - rate;
    double sr = rr + extent + rangeVariance(plot.rangeSigmaM());
    double sv = vv + rateExtent + rateVariance(plot);
    return (offRange * offRange * sv - 2 * offRange * offRate * rv + offRate * offRate * sr)
        / (sr * sv - rv * rv);
  }

  /** Returns det S / det R: how much wider the prediction makes the plot's own uncertainty. */
  double spread(Plot plot) {
    double mr = square(plot.rangeSigmaM());
    double mv = square(plot.rateSigmaMps());
    return ((rr + extent + rangeVariance(plot.rangeSigmaM()))
                * (vv + rateExtent + rateVariance(plot))
            - rv * rv)
        / (mr * mv);
  }

  /**
   * Matches the predicted variances of the innovations to those of a plot (Myers and Tapley, 1976).
   * A long body, its limbs, or a sweep that is not linear scatter plots further than noise does.
   */
  void learnExtent(Plot plot, double mostM, double mostMps) {
    // Only what changes counts: an offset that lasts is a Doppler that the range does not bear out.
    double offM = plot.rangeM() - range;
    extent =
        matched(
            extent,
            (offM - lastOffM) / Math.sqrt(2),
            rr + rangeVariance(plot.rangeSigmaM()),
            mostM);
    lastOffM = offM;
    rateExtent = matched(rateExtent, plot.rangeRateMps() - rate, vv + rateVariance(plot), mostMps);
  }

  private static double matched(double extent, double innovation, double variance, double most) {
    double excess = square(innovation) - variance - extent;
    return Math.max(0, Math.min(square(most), extent + EXTENT_GAIN * excess));
  }

  /** Forgets a share of the acceleration: a manoeuvre that is no longer seen does not go on. */
  void relax(double share) {
    acceleration *= 1 - share;
  }

  void update(Plot plot) {
    absorb(plot.rangeM() - range, rr + extent + rangeVariance(plot.rangeSigmaM()), rr, rv, ra);
    absorb(plot.rangeRateMps() - rate, vv + rateExtent + rateVariance(plot), rv, vv, va);
  }

  /** One scalar measurement, given its covariance with each part of the state. */
  private void absorb(
      double innovation, double variance, double withR, double withV, double withA) {
    double gainR = withR / variance;
    double gainV = withV / variance;
    double gainA = withA / variance;
    range += gainR * innovation;
    rate += gainV * innovation;
    acceleration += gainA * innovation;
    rr -= gainR * withR;
    rv -= gainR * withV;
    ra -= gainR * withA;
    vv -= gainV * withV;
    va -= gainV * withA;
    aa -= gainA * withA;
  }

  PolarState.Coordinate estimate() {
    return new PolarState.Coordinate(range, rate, rr, vv);
  }

  /** Returns how far a plot of some precision scatters about its body's range. */
  static double rangeVariance(double sigmaM) {
    return square(sigmaM) + square(GLINT_M);
  }

  private double rateVariance(Plot plot) {
    return square(plot.rateSigmaMps()) + rateGlint;
  }

  /** Returns the most that a plot of some precision scatters about its body's rate. */
  static double rateVariance(double sigmaMps) {
    return square(sigmaMps) + square(GLINT_MPS);
  }

  static double square(double value) {
    return value * value;
  }
}
