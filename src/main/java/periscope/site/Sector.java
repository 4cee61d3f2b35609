package periscope.site;

/** A rectangle of azimuth and elevation. */
public record Sector(
    double azimuthFromDeg, double azimuthToDeg, double elevationFromDeg, double elevationToDeg) {
  public static Sector of(Direction only) {
    return new Sector(
        only.azimuthDeg(), only.azimuthDeg(), only.elevationDeg(), only.elevationDeg());
  }

  public Direction centre() {
    return new Direction(
        (azimuthFromDeg + azimuthToDeg) / 2, (elevationFromDeg + elevationToDeg) / 2);
  }

  public boolean overlaps(Sector other) {
    return azimuthFromDeg < other.azimuthToDeg
        && other.azimuthFromDeg < azimuthToDeg
        && elevationFromDeg < other.elevationToDeg
        && other.elevationFromDeg < elevationToDeg;
  }

  /** Returns the smallest sector that holds both. */
  public Sector union(Sector other) {
    return new Sector(
        Math.min(azimuthFromDeg, other.azimuthFromDeg),
        Math.max(azimuthToDeg, other.azimuthToDeg),
        Math.min(elevationFromDeg, other.elevationFromDeg),
        Math.max(elevationToDeg, other.elevationToDeg));
  }

  public Axis azimuths(double stepDeg) {
    return Axis.covering(azimuthFromDeg, azimuthToDeg, stepDeg);
  }

  public Axis elevations(double stepDeg) {
    return Axis.covering(elevationFromDeg, elevationToDeg, stepDeg);
  }
}
