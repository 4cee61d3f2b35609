package periscope.track;

import periscope.detect.Plot;

/** A Kalman filter on range, range rate and its change, which measures the first two. */
final class RangeFilter {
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

  void start(Plot plot, double speedSigma, double meanAcceleration, double accelerationSigma) {
    double measured = square(plot.rateSigmaMps());
    // Where a CPI is too short to measure the rate, the top speed is all that is known.
    double trust = square(speedSigma) / (square(speedSigma) + measured);
    range = plot.rangeM();
    rate = trust * plot.rangeRateMps();
    acceleration = meanAcceleration;
    rr = square(plot.rangeSigmaM());
    vv = trust * measured;
    aa = square(accelerationSigma);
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
  }

  /** Returns the squared Mahalanobis distance of a plot. */
  double distanceSquared(Plot plot) {
    double offRange = plot.rangeM() - range;
    double offRate = plot.rangeRateMps() - rate;
    double sr = rr + square(plot.rangeSigmaM());
    double sv = vv + square(plot.rateSigmaMps());
    return (offRange * offRange * sv - 2 * offRange * offRate * rv + offRate * offRate * sr)
        / (sr * sv - rv * rv);
  }

  /** Returns det S / det R: how much wider the prediction makes the plot's own uncertainty. */
  double spread(Plot plot) {
    double mr = square(plot.rangeSigmaM());
    double mv = square(plot.rateSigmaMps());
    return ((rr + mr) * (vv + mv) - rv * rv) / (mr * mv);
  }

  void update(Plot plot) {
    absorb(plot.rangeM() - range, rr + square(plot.rangeSigmaM()), rr, rv, ra);
    absorb(plot.rangeRateMps() - rate, vv + square(plot.rateSigmaMps()), rv, vv, va);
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

  static double square(double value) {
    return value * value;
  }
}
