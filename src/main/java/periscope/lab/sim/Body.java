package periscope.lab.sim;

/**
 * What a simulated target's echo is made of.
 *
 * @param depthM how far its parts reach behind its front; 0 for a point
 * @param bladeRateHz the spacing of its rotors' lines; 0 for none
 * @param linesDb each line against the body
 */
public record Body(double depthM, Fluctuation fluctuation, double bladeRateHz, double linesDb) {
  /** The pairs of lines that rotors add. */
  static final int LINE_PAIRS = 3;

  public static Body point(Fluctuation fluctuation) {
    return new Body(0, fluctuation, 0, 0);
  }

  /** A body with a depth is so many points, which fade independently. */
  static final int MOST_PARTS = 4;

  int parts() {
    return depthM > 0 ? MOST_PARTS : 1;
  }

  double behindM(int part) {
    return depthM * part / (MOST_PARTS - 1);
  }
}
