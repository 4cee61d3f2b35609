package periscope.dsp;

/** Conversions between power ratios and decibels. */
public final class Decibels {
  /** Decibels in one unit of the natural logarithm of a power. */
  public static final double PER_NEPER = 10 / Math.log(10);

  private Decibels() {}

  /** Returns decibels, and -300 for no power at all. */
  public static double of(double powerRatio) {
    return 10 * Math.log10(Math.max(powerRatio, 1e-30));
  }

  public static double toPower(double decibels) {
    return Math.pow(10, decibels / 10);
  }
}
