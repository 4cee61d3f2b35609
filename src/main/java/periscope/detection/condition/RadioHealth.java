package periscope.detection.condition;

import periscope.site.Radio;

/**
 * What conditioning has found, averaged over about the last fifty CPIs. The sensor's thread writes
 * it, and any thread may read it.
 */
public final class RadioHealth {

  /** Half a second at the default site, which is as often as the dashboard shows it. */
  private static final double MEMORY_CPIS = 50;

  private final Radio radio;
  private int locks;
  private int cpis;
  private volatile double phaseVariance;
  private volatile double offsetRad;
  private volatile double delayRad;
  private volatile double delayVariance;
  private volatile double blankedShare;
  private volatile int nulledDirections;

  public RadioHealth(Radio radio) {
    this.radio = radio;
  }

  /** Returns the root mean square of the phase's jitter from symbol to symbol, about its trend. */
  public double phaseNoiseDeg() {
    return Math.toDegrees(Math.sqrt(phaseVariance));
  }

  /** Returns how far the received carrier lies above the one that was sent. */
  public double frequencyOffsetHz() {
    return offsetRad / (2 * Math.PI * radio.symbolS());
  }

  /** Returns the standard deviation of the CPIs' delay. */
  public double timingJitterS() {
    return Math.sqrt(delayVariance) / (2 * Math.PI * radio.spacingHz());
  }

  public double blankedShare() {
    return blankedShare;
  }

  /** Returns the most directions that any beam nulls. */
  public int nulledDirections() {
    return nulledDirections;
  }

  void noteFaults(double jitterVariance, double stepRad, double meanDelayRad) {
    locks = (int) Math.min(MEMORY_CPIS, locks + 1);
    phaseVariance = towards(phaseVariance, jitterVariance, locks);
    offsetRad = towards(offsetRad, stepRad, locks);
    delayRad = towards(delayRad, meanDelayRad, locks);
    delayVariance = towards(delayVariance, Math.pow(meanDelayRad - delayRad, 2), locks);
  }

  public void noteBlanked(double blanked) {
    cpis = (int) Math.min(MEMORY_CPIS, cpis + 1);
    blankedShare = towards(blankedShare, blanked, cpis);
  }

  public void noteNulls(int directions) {
    nulledDirections = directions;
  }

  /** A mean that has decayed to nothing is set to zero, since subnormal numbers are slow. */
  private static double towards(double mean, double value, int count) {
    double next = mean + (value - mean) / count;
    return Math.abs(next) < 1e-30 ? 0 : next;
  }
}
