package periscope.detect;

/**
 * Log likelihood ratios for a Swerling I target against noise.
 *
 * <p>They are tuned to the faintest target that a window of scans can find; stronger ones are found
 * anyway.
 */
public final class Evidence {
  /** The mean SNR that is assumed, in one scan. */
  static final double SNR = 4;

  private static final double LOG_SPREAD = Math.log1p(SNR);

  private Evidence() {}

  /** Returns the evidence of one cell's statistic. */
  static double ofCell(double statistic) {
    return statistic * SNR / (1 + SNR) - LOG_SPREAD;
  }

  /** Returns the (negative) evidence of a scan that has no plot where the target would be. */
  public static double ofMiss(double plotThreshold) {
    return Math.log(-Math.expm1(-Math.max(plotThreshold, 1) / (1 + SNR)));
  }
}
