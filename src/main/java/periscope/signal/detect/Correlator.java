package periscope.signal.detect;

import java.util.function.Supplier;
import periscope.signal.condition.BeamWeights;
import periscope.signal.condition.Nulls;
import periscope.signal.condition.UnusableSamplesException;
import periscope.signal.dsp.Samples;

/** Turns one beam of one CPI into a range-Doppler map whose cells have mean 1 under noise. */
interface Correlator {
  void correlate(
      Samples received, Samples streams, int beam, BeamWeights weights, long timeNs, BeamMap map)
      throws UnusableSamplesException;

  /**
   * Returns the noise at a range, in watts on one subcarrier and antenna, with what was lost of the
   * signal counted as more of it. It is 0 while it is not known.
   */
  double noiseW(int beam, int range);

  /** Returns the directions that a beam's next weights are to null. */
  Nulls nulls(int beam);

  /**
   * Copies the clutter that was learned for a beam. Its map is made when it is asked for, on any
   * thread.
   */
  Supplier<float[]> fixedScene(int beam);

  /**
   * How a beam's last CPI lay against its fixed scene.
   *
   * @param undoneM the delay that was undone, as a range
   * @param slipped whether that was a slip of the stream, and no mere jitter
   * @param newScene whether the scene was fitted to that CPI
   */
  record Alignment(double undoneM, boolean slipped, boolean newScene) {
    static final Alignment NONE = new Alignment(0, false, false);
  }

  default Alignment alignment(int beam) {
    return Alignment.NONE;
  }
}
