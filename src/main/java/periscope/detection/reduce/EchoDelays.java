package periscope.detection.reduce;

/**
 * The delays at which the filters' response to an echo is worked out with the next CPI. One serves
 * all echoes near it, and zero is always among them.
 */
final class EchoDelays {
  /** Each costs as much as the filters of one antenna. */
  static final int MOST = 5;

  /** As turns from one subcarrier to the next. */
  final double[] delaysRad = new double[MOST];

  int count = 1;

  /** Returns the index of the nearest. */
  int nearest(double delayRad) {
    int best = 0;
    for (int i = 1; i < count; i++) {
      best = Math.abs(delaysRad[i] - delayRad) < Math.abs(delaysRad[best] - delayRad) ? i : best;
    }
    return best;
  }

  /** Says whether there was room. */
  boolean add(double delayRad) {
    if (count == MOST) {
      return false;
    }
    delaysRad[count++] = delayRad;
    return true;
  }
}
