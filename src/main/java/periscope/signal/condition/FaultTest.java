package periscope.signal.condition;

import periscope.signal.dsp.Quantiles;

/**
 * A chi-square test for one kind of fault, with a memory.
 *
 * <p>Undoing a fault that a radio does not have would cost a little of every target. But a radio
 * that has shown one also has it in the CPIs where it happens to be small. The memory fades over
 * about thirty CPIs.
 */
final class FaultTest {

  /**
   * A steady radio is taken for faulty in under one test of 30,000, by one CPI or by the memory.
   */
  private static final double SIGMAS_NOW = 4.5;

  private static final double SIGMAS_REMEMBERED = 4;
  private static final double MEMORY = 0.97;

  /** One outlier, however large, is forgotten within about twenty CPIs. */
  private static final double MOST_SIGMAS = 30;

  /** The standard deviation of the running mean, for terms that have 1. */
  private static final double SIGMA_OF_MEAN = Math.sqrt((1 - MEMORY) / (1 + MEMORY));

  private double meanSigmas;
  private double newestSigmas;

  /** Takes a sum of so many squares that have mean 1 where the fault is absent. */
  boolean finds(double chiSquare, double degrees) {
    if (degrees < 1) {
      newestSigmas = 0;
      return false;
    }
    newestSigmas = Math.min(MOST_SIGMAS, (chiSquare - degrees) / Math.sqrt(2 * degrees));
    return meanSigmas > SIGMAS_REMEMBERED * SIGMA_OF_MEAN
        || chiSquare > degrees * Quantiles.ofMeanPower(degrees / 2, SIGMAS_NOW);
  }

  /** Ends a CPI. What it showed counts only if the radio was to blame. */
  void remember(boolean radioToBlame) {
    meanSigmas += (1 - MEMORY) * ((radioToBlame ? newestSigmas : 0) - meanSigmas);
    newestSigmas = 0;
  }
}
