package periscope.detection;

import java.util.function.Supplier;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.Samples;
import periscope.site.beam.BeamPlan;

/** Turns CPIs into the beams' range-Doppler maps, whose cells have mean 1 under noise. */
interface Correlator {
  /** Fills the map of the CPI's own beam, or without a surface those of all beams. */
  void correlate(Cpi cpi, Samples streams, BeamPlan plan, double rangeOffsetM)
      throws UnusableSamplesException;

  /**
   * Returns the noise at a range, in watts on one subcarrier and antenna, with what was lost of the
   * signal counted as more of it. It is 0 while it is not known.
   */
  double noiseW(int beam, int range);

  /** Copies what a beam's map is made from. The map is made when it is asked for, on any thread. */
  Supplier<float[]> picture(int beam, MapView view);

  /** Returns how far a beam's last CPI was shifted to meet its fixed scene, as a range. */
  default double undoneM(int beam) {
    return 0;
  }

  /** Says whether that was a slip of the stream, and no mere jitter. */
  default boolean slipped(int beam) {
    return false;
  }

  /** Says whether the scene was fitted to that CPI. */
  default boolean newScene(int beam) {
    return false;
  }
}
