package periscope.site;

/** A direction: azimuth from +y towards +x, and elevation above the horizon. */
public record Direction(double azimuthDeg, double elevationDeg) {
  public static Direction of(Vec3 offset) {
    return new Direction(
        Math.toDegrees(Math.atan2(offset.x(), offset.y())),
        Math.toDegrees(Math.atan2(offset.z(), offset.groundNorm())));
  }

  public Vec3 unit() {
    double azimuth = Math.toRadians(azimuthDeg);
    double elevation = Math.toRadians(elevationDeg);
    return new Vec3(
        Math.sin(azimuth) * Math.cos(elevation),
        Math.cos(azimuth) * Math.cos(elevation),
        Math.sin(elevation));
  }
}
