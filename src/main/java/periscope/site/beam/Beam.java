package periscope.site.beam;

import java.util.List;
import periscope.dsp.ComplexMatrix;
import periscope.site.Direction;
import periscope.site.Radio;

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
  /** Returns the beam of a lone antenna and a lone stream. */
  public static Beam element(Radio radio) {
    ComplexMatrix ones = ComplexMatrix.row(radio.subcarriers(), q -> 1);
    return new Beam(
        new Direction(0, 0),
        SurfacePattern.NONE,
        Precoder.NONE,
        new Signature(ones, ones),
        0,
        List.of());
  }

  /** Returns how far the worst region lies above its limit; negative if all lie below. */
  public double excessDb() {
    return levels.stream().mapToDouble(Level::excessDb).max().orElse(Double.NEGATIVE_INFINITY);
  }
}
