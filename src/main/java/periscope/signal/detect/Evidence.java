package periscope.signal.detect;

/**
 * Log likelihood ratios for a Swerling I target against noise.
 *
 * <p>They are tuned to the faintest target that a window of scans can find; stronger ones are found
 * anyway.
 */
public final class Evidence {
  /** The mean SNR that is assumed, in one scan. */
  static final double SNR = 4;

  /** Gave the best Pd at both 15 and 45 scans; a fifth more or less costs about 0.01. */
  private static final double FAINTEST_IN_ONE_SCAN = 7.5;

  private static final double LOG_SPREAD = Math.log1p(SNR);

  private Evidence() {}

  /** Returns the evidence of one cell's statistic. */
  static double ofCell(double statistic) {
    return statistic * SNR / (1 + SNR) - LOG_SPREAD;
  }

  /** Returns the (negative) evidence of a scan that has no plot where the target would be. */
  public static double ofMiss(double plotThreshold) {
    return ofMiss(plotThreshold, SNR);
  }

  /** Returns it for a target of another mean SNR, or of the usual one if that is less. */
  public static double ofMiss(double plotThreshold, double snr) {
    return Math.log(-Math.expm1(-Math.max(plotThreshold, 1) / (1 + Math.min(snr, SNR))));
  }

  /**
   * Returns the mean SNR of the faintest target that a window can find; it falls with the root of
   * the scans.
   */
  public static double faintestSnr(int scans) {
    return FAINTEST_IN_ONE_SCAN / Math.sqrt(scans);
  }
}
