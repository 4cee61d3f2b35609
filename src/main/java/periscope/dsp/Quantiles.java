package periscope.dsp;

/** Order statistics of samples, and of the mean power of Gaussian noise. */
public final class Quantiles {
  private Quantiles() {}

  /**
   * Returns the value that a share of the first {@code count} lie below. It reorders them (Hoare's
   * selection).
   */
  public static float of(float[] values, int count, double share) {
    int wanted = Math.min(count - 1, (int) (share * count));
    for (int left = 0, right = count - 1; left < right; ) {
      float pivot = values[wanted];
      int up = left;
      int down = right;
      while (up <= down) {
        while (values[up] < pivot) {
          up++;
        }
        while (values[down] > pivot) {
          down--;
        }
        if (up <= down) {
          float swapped = values[up];
          values[up++] = values[down];
          values[down--] = swapped;
        }
      }
      left = down < wanted ? up : left;
      right = up > wanted ? down : right;
    }
    return values[wanted];
  }

  /**
   * Returns the value that the mean of so many unit exponentials exceeds as seldom as a normal
   * variable exceeds so many sigmas (Wilson and Hilferty, 1931). No sigmas give the median.
   */
  public static double ofMeanPower(double samples, double sigmas) {
    double root = Math.max(0, 1 - 1 / (9 * samples) + sigmas / (3 * Math.sqrt(samples)));
    return root * root * root;
  }
}
