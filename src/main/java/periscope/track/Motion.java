package periscope.track;

/** Where a trajectory's plots put its target at one time. {@link MotionModel} moves it. */
final class Motion {
  final RangeFilter range = new RangeFilter();
  final AngleFilter azimuth = new AngleFilter();
  final AngleFilter elevation = new AngleFilter();
  long timeNs;

  PolarState state() {
    return new PolarState(range.estimate(), azimuth.estimate(), elevation.estimate());
  }
}
