package periscope.detection;

/**
 * Log likelihood ratios for a Swerling I target against noise.
 *
 * <p>They are tuned to the faintest target that a window of scans can find; stronger ones are found
 * anyway.
 */
public final class Evidence {
  /** The mean SNR that is assumed, in one scan. */
  public static final double SNR = 4;

  /** Gave the best Pd at both 15 and 45 scans; a fifth more or less costs about 0.01. */
  private static final double FAINTEST_IN_ONE_SCAN = 7.5;

  private static final double LOG_SPREAD = Math.log1p(SNR);

  private Evidence() {}

  /** Returns the evidence of one cell's statistic. */
  static double ofCell(double statistic) {
    return statistic * SNR / (1 + SNR) - LOG_SPREAD;
  }

  /** Returns the statistic that has an evidence in known noise. */
  public static double significance(double evidence) {
    return (evidence + LOG_SPREAD) * (1 + SNR) / SNR;
  }

  /**
   * Returns the log density of a target's statistic. Past twice the faint one's mean, the target is
   * taken to be about as strong as it shows.
   */
  public static double logDensity(double statistic) {
    double mean = Math.max(1 + SNR, statistic / 2);
    return -statistic / mean - Math.log(mean);
  }

  /** Returns the (negative) evidence of a scan without a plot, for a target of a mean SNR. */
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
