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

  /** Brings the turns within ±π. Over an even count, each whole turn changes the sign of α. */
  public void wrap(int symbols, int subcarriers) {
    long overSubcarriers = Math.round(delayRad / (2 * Math.PI));
    long overSymbols = Math.round(dopplerRad / (2 * Math.PI));
    delayRad -= 2 * Math.PI * overSubcarriers;
    dopplerRad -= 2 * Math.PI * overSymbols;
    int sign =
        (overSubcarriers * (subcarriers - 1) + overSymbols * (symbols - 1)) % 2 == 0 ? 1 : -1;
    for (int c = 0; c < re.length; c++) {
      re[c] *= sign;
      im[c] *= sign;
    }
  }
}
