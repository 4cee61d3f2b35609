package periscope.signal.detect;

/**
 * A peak of the correlator, with what the tracker needs to weigh it.
 *
 * @param statistic power over the local level of noise and clutter
 * @param evidence the log likelihood ratio of a faint target here against noise alone
 * @param power over the noise's mean alone
 * @param overClutter whether it may be a fixed object's flicker: it shows no Doppler, and lies in a
 *     cell that is known to flicker, or on a stronger part of a restless scene
 */
public record Plot(
    double statistic,
    double rangeM,
    double azimuthDeg,
    double elevationDeg,
    double rangeRateMps,
    long timeNs,
    float evidence,
    float rangeSigmaM,
    float rateSigmaMps,
    float azimuthSigmaDeg,
    float elevationSigmaDeg,
    float power,
    boolean overClutter) {
  /** The sigma of a range rate that was not measured, as with one symbol a CPI. */
  public static final float UNMEASURED = 1e6f;

  /** Returns the same plot with another range rate, known to another precision. */
  public Plot withRate(double rateMps, float sigmaMps) {
    return new Plot(
        statistic,
        rangeM,
        azimuthDeg,
        elevationDeg,
        rateMps,
        timeNs,
        evidence,
        rangeSigmaM,
        sigmaMps,
        azimuthSigmaDeg,
        elevationSigmaDeg,
        power,
        overClutter);
  }

  /** Returns the same plot, so much later. */
  public Plot later(long byNs) {
    return new Plot(
        statistic,
        rangeM,
        azimuthDeg,
        elevationDeg,
        rangeRateMps,
        timeNs + byNs,
        evidence,
        rangeSigmaM,
        rateSigmaMps,
        azimuthSigmaDeg,
        elevationSigmaDeg,
        power,
        overClutter);
  }
}
