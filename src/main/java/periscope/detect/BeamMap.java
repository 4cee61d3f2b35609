package periscope.detect;

/** One beam's newest range-Doppler map, in units of the noise's mean. */
final class BeamMap {
  final float[] power;

  /** The ranges at which a peak without Doppler is clutter that is still being learned. */
  final boolean[] unsettled;

  long timeNs;
  boolean inThisScan;

  BeamMap(MapGrid grid) {
    power = new float[grid.cells()];
    unsettled = new boolean[grid.rangeM().steps()];
  }
}
