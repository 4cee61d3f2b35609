package periscope.detection.clutter;

/**
 * The echo α c_q(n) exp(−i (q delay + n doppler + q n walk)), with q and n counted from the middle.
 */
public final class PointEcho {
  public double delayRad;
  public double dopplerRad;
  public double walkRad;

  /** α, in each channel. */
  public final double[] re;

  public final double[] im;

  /** Its height in the map, summed over the channels. */
  public double power;

  public PointEcho(int channels) {
    re = new double[channels];
    im = new double[channels];
  }
}
