package periscope.lab.study;

/** Counts the flights of one case: a hit is a track within 25 m on the ground plane. */
public final class Outcome {
  public static final double HIT_M = 25;
  private static final double Z_95 = 1.96;

  private int trials;
  private int hits;
  private double squaredErrors;
  private double fourthPowers;
  private double squaredErrorsOfAll;

  /**
   * Records a flight.
   *
   * @param errorM of the nearest track; infinite if there is none
   * @param guessErrorM of the best trajectory, whether or not it passed the threshold
   */
  public void add(double errorM, double guessErrorM) {
    trials++;
    squaredErrorsOfAll += guessErrorM * guessErrorM;
    if (errorM < HIT_M) {
      hits++;
      squaredErrors += errorM * errorM;
      fourthPowers += Math.pow(errorM, 4);
    }
  }

  void addAll(Outcome other) {
    trials += other.trials;
    hits += other.hits;
    squaredErrors += other.squaredErrors;
    fourthPowers += other.fourthPowers;
    squaredErrorsOfAll += other.squaredErrorsOfAll;
  }

  public int trials() {
    return trials;
  }

  public double pd() {
    return (double) hits / trials;
  }

  /** Returns an end of Wilson's 95% interval for Pd: the lower for −1 and the upper for 1. */
  public double pdBound(int side) {
    double pull = Z_95 * Z_95 / trials;
    return Math.max(
        0,
        (pd() + pull / 2 + side * Math.sqrt(pull * pd() * (1 - pd()) + pull * pull / 4))
            / (1 + pull));
  }

  /** Returns the RMSE of the hits; NaN if there is none. */
  public double rmseM() {
    return Math.sqrt(squaredErrors / hits);
  }

  /** Returns an end of the 95% interval for the RMSE, from the spread of the squared errors. */
  public double rmseBound(int side) {
    double mean = squaredErrors / hits;
    return Math.sqrt(
        Math.max(
            0,
            mean
                + side
                    * Z_95
                    * Math.sqrt(Math.max(0, fourthPowers / hits - mean * mean) / (hits - 1))));
  }

  /** Returns the RMSE over all trials, where one without a hit counts with its best guess. */
  public double rmseOfAllM() {
    return Math.sqrt(squaredErrorsOfAll / trials);
  }
}
