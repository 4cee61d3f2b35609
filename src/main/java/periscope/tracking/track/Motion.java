package periscope.tracking.track;

import periscope.signal.detect.Mover;

/** Where a trajectory's plots put its target at one time. {@link MotionModel} moves it. */
final class Motion {
  final RangeFilter range = new RangeFilter();
  final AngleFilter azimuth = new AngleFilter();
  final AngleFilter elevation = new AngleFilter();
  long timeNs;

  void set(Motion other) {
    range.predict(other.range, 0, 0);
    azimuth.predict(other.azimuth, 0, 0);
    elevation.predict(other.elevation, 0, 0);
    timeNs = other.timeNs;
  }

  PolarState state() {
    return new PolarState(range.estimate(), azimuth.estimate(), elevation.estimate());
  }

  Mover asMover(Mover.Proof proof) {
    return new Mover(range.range, range.rate, azimuth.angle, elevation.angle, proof);
  }
}
