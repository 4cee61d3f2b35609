package periscope.site;

import java.util.Collections;
import java.util.List;

/**
 * Where the radar looks. A beam's index is elevation index · azimuths + azimuth index.
 *
 * @param subvolumeAzimuthDeg the width of the part of the sky that one beam is to cover
 */
public record ScanGrid(
    List<Double> azimuthsDeg,
    List<Double> elevationsDeg,
    double subvolumeAzimuthDeg,
    double subvolumeElevationDeg,
    Axis rangeM,
    Axis rateMps) {
  public int beams() {
    return azimuthsDeg.size() * elevationsDeg.size();
  }

  public double fastestMps() {
    return Math.max(-rateMps.from(), rateMps.to());
  }

  /** Returns the same beams over other ranges and range rates. */
  public ScanGrid over(Axis ranges, Axis rates) {
    return new ScanGrid(
        azimuthsDeg, elevationsDeg, subvolumeAzimuthDeg, subvolumeElevationDeg, ranges, rates);
  }

  public Direction direction(int beam) {
    return new Direction(
        azimuthsDeg.get(beam % azimuthsDeg.size()), elevationsDeg.get(beam / azimuthsDeg.size()));
  }

  /** Returns the mean step between beams, or the width that a lone beam covers. */
  public double azimuthSpacingDeg() {
    return spacing(azimuthsDeg, subvolumeAzimuthDeg);
  }

  public double elevationSpacingDeg() {
    return spacing(elevationsDeg, subvolumeElevationDeg);
  }

  public Sector subvolume(int beam) {
    return spanning(direction(beam), direction(beam));
  }

  /** Returns the part of the sky that all beams cover together. */
  public Sector volume() {
    return spanning(
        new Direction(Collections.min(azimuthsDeg), Collections.min(elevationsDeg)),
        new Direction(Collections.max(azimuthsDeg), Collections.max(elevationsDeg)));
  }

  /** Returns the beam that points closest to a direction. */
  public int nearestBeam(double azimuthDeg, double elevationDeg) {
    return nearest(elevationsDeg, elevationDeg) * azimuthsDeg.size()
        + nearest(azimuthsDeg, azimuthDeg);
  }

  private Sector spanning(Direction low, Direction high) {
    return new Sector(
        low.azimuthDeg() - subvolumeAzimuthDeg / 2,
        high.azimuthDeg() + subvolumeAzimuthDeg / 2,
        low.elevationDeg() - subvolumeElevationDeg / 2,
        high.elevationDeg() + subvolumeElevationDeg / 2);
  }

  private static double spacing(List<Double> angles, double lone) {
    return angles.size() == 1
        ? lone
        : Math.abs(angles.get(angles.size() - 1) - angles.get(0)) / (angles.size() - 1);
  }

  private static int nearest(List<Double> angles, double angle) {
    int best = 0;
    for (int i = 1; i < angles.size(); i++) {
      if (Math.abs(angles.get(i) - angle) < Math.abs(angles.get(best) - angle)) {
        best = i;
      }
    }
    return best;
  }
}
