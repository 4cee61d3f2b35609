package periscope.tracking.track;

import java.util.List;
import java.util.Optional;
import periscope.site.Vec3;

/**
 * A target as of a scan's last CPI, in site coordinates.
 *
 * @param score the evidence in the tracker's window
 * @param positionCovariance 3 × 3, row by row
 * @param coasting whether the newest scan had no plot for it
 * @param bladeRateHz the spacing of its rotors' lines, or 0 if none are seen
 * @param doubt why its bearing may be wrong; mostly empty
 * @param sensors for a fused track, those that have seen it lately; otherwise empty
 * @param rangeOnly no bearing was measured, so the position is the point on the boresight at its
 *     range
 */
public record Track(
    long id,
    double score,
    Vec3 positionM,
    Vec3 velocityMps,
    List<Double> positionCovariance,
    List<Double> velocityCovariance,
    boolean coasting,
    double bladeRateHz,
    Kind kind,
    Optional<DopplerSpectrum> spectrum,
    String doubt,
    List<String> sensors,
    boolean rangeOnly) {
  /** Returns the track with what its sensor knows against its bearing. */
  public Track doubted(String why, boolean unmeasured) {
    return new Track(
        id,
        score,
        positionM,
        velocityMps,
        positionCovariance,
        velocityCovariance,
        coasting,
        bladeRateHz,
        kind,
        spectrum,
        why,
        sensors,
        unmeasured);
  }

  /** Returns the track under another id, and carried forward at its velocity. */
  public Track continued(long otherId, double byS) {
    return new Track(
        otherId,
        score,
        positionM.plus(velocityMps.times(byS)),
        velocityMps,
        positionCovariance,
        velocityCovariance,
        coasting,
        bladeRateHz,
        kind,
        spectrum,
        doubt,
        sensors,
        rangeOnly);
  }

  /** Returns the root of the summed variances of x and y. */
  public double groundSigmaM() {
    return Math.sqrt(positionCovariance.get(0) + positionCovariance.get(4));
  }

  public double heightSigmaM() {
    return Math.sqrt(positionCovariance.get(8));
  }
}
