package periscope.detect;

/**
 * A peak of the correlator, with what the tracker needs to weigh it.
 *
 * @param statistic power over the noise's mean
 * @param evidence the log likelihood ratio of a faint target here against noise alone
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
    float elevationSigmaDeg) {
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
        elevationSigmaDeg);
  }
}
