package periscope.detection;

/**
 * A peak of the correlator, with what the tracker needs to weigh it.
 *
 * @param statistic power over the local level of noise and clutter
 * @param evidence the log likelihood ratio of a faint target here against noise alone
 * @param power over the noise's mean alone
 * @param overClutter whether it may be a fixed object's flicker: it shows no Doppler, and lies in a
 *     cell that is known to flicker, or in a restless scene that is as loud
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

  /** Returns a rotor's line as a plot of its hub, which is as loud as the line and its mirror. */
  public Plot asHub(double rateMps, float sigmaMps) {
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
        2 * power,
        false);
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
