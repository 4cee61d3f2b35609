package periscope.tracking.track;

/** A Kalman filter on an angle and its rate, in degrees. */
final class AngleFilter {
  double angle;
  double rate;
  double variance;
  private double cross;
  private double rateVariance;

  void start(double measured, double sigma, double rateSigma) {
    angle = measured;
    rate = 0;
    variance = sigma * sigma;
    cross = 0;
    rateVariance = rateSigma * rateSigma;
  }

  /** Becomes another filter, carried forward under white acceleration of the given density. */
  void predict(AngleFilter from, double t, double noise) {
    angle = from.angle + t * from.rate;
    rate = from.rate;
    variance = from.variance + t * (2 * from.cross + t * from.rateVariance) + noise * t * t * t / 3;
    cross = from.cross + t * from.rateVariance + noise * t * t / 2;
    rateVariance = from.rateVariance + noise * t;
  }

  double distanceSquared(double measured, double sigma) {
    return (measured - angle) * (measured - angle) / (variance + sigma * sigma);
  }

  /** Returns the squared ratio of the innovation's effective width to a beam's spacing. */
  double spread(double sigma, double spacing) {
    return 2 * Math.PI * (variance + sigma * sigma) / (spacing * spacing);
  }

  void update(double measured, double sigma) {
    double total = variance + sigma * sigma;
    double gain = variance / total;
    double rateGain = cross / total;
    rate += rateGain * (measured - angle);
    angle += gain * (measured - angle);
    rateVariance -= rateGain * cross;
    cross -= gain * cross;
    variance -= gain * variance;
  }

  PolarState.Coordinate estimate() {
    return new PolarState.Coordinate(angle, rate, variance, rateVariance);
  }
}
