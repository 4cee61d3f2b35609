package periscope.site.beam;

import java.util.List;
import periscope.site.Direction;

/**
 * One beam of a plan.
 *
 * @param signature that of the pointing direction: all that the correlator needs
 * @param gainDb the two-way pattern's mean over the subvolume
 */
public record Beam(
    Direction direction,
    SurfacePattern pattern,
    Precoder precoder,
    Signature signature,
    double gainDb,
    List<Level> levels) {
  /** Returns how far the worst region lies above its limit; negative if all lie below. */
  public double excessDb() {
    return levels.stream().mapToDouble(Level::excessDb).max().orElse(Double.NEGATIVE_INFINITY);
  }
}
