package periscope.track;

import java.util.List;
import periscope.site.Vec3;

/**
 * A target as of a scan's last CPI, in site coordinates.
 *
 * @param score the evidence in the tracker's window
 * @param positionCovariance 3 × 3, row by row
 * @param coasting whether the newest scan had no plot for it
 */
public record Track(
    long id,
    double score,
    Vec3 positionM,
    Vec3 velocityMps,
    List<Double> positionCovariance,
    List<Double> velocityCovariance,
    boolean coasting) {
  /** Returns the root of the summed variances of x and y. */
  public double groundSigmaM() {
    return Math.sqrt(positionCovariance.get(0) + positionCovariance.get(4));
  }

  public double heightSigmaM() {
    return Math.sqrt(positionCovariance.get(8));
  }
}
