package periscope.site;

/**
 * Where the site's coordinates lie on the WGS-84 earth.
 *
 * @param altitudeM of the site's origin, above the ellipsoid
 * @param headingDeg the bearing of +y, clockwise from true north
 */
public record Location(
    double latitudeDeg, double longitudeDeg, double altitudeM, double headingDeg) {
  private static final double EQUATOR_M = 6_378_137;
  private static final double ECCENTRICITY_SQUARED = 6.69437999014e-3;

  /** A place on the earth. */
  public record Geodetic(double latitudeDeg, double longitudeDeg, double heightM) {}

  /** Returns a vector of the site as east, north and up. */
  public Vec3 eastNorthUp(Vec3 inSite) {
    double sin = Math.sin(Math.toRadians(headingDeg));
    double cos = Math.cos(Math.toRadians(headingDeg));
    return new Vec3(
        inSite.x() * cos + inSite.y() * sin, inSite.y() * cos - inSite.x() * sin, inSite.z());
  }

  /** Goes by way of earth-centred coordinates, so it holds at the poles and the date line too. */
  public Geodetic place(Vec3 inSite) {
    Vec3 local = eastNorthUp(inSite);
    double latitude = Math.toRadians(latitudeDeg);
    double normalM = normalRadiusM(latitude);
    // In the meridian's plane: the distance from the earth's axis, and along it.
    double outward =
        (normalM + altitudeM + local.z()) * Math.cos(latitude) - local.y() * Math.sin(latitude);
    double polar =
        (normalM * (1 - ECCENTRICITY_SQUARED) + altitudeM + local.z()) * Math.sin(latitude)
            + local.y() * Math.cos(latitude);
    double fromAxis = Math.hypot(outward, local.x());
    for (int i = 0; i < 4; i++) {
      latitude =
          Math.atan2(
              polar + ECCENTRICITY_SQUARED * normalRadiusM(latitude) * Math.sin(latitude),
              fromAxis);
    }
    double height =
        fromAxis * Math.cos(latitude)
            + polar * Math.sin(latitude)
            - EQUATOR_M * EQUATOR_M / normalRadiusM(latitude);
    return new Geodetic(
        Math.toDegrees(latitude),
        Math.IEEEremainder(longitudeDeg + Math.toDegrees(Math.atan2(local.x(), outward)), 360),
        height);
  }

  private static double normalRadiusM(double latitudeRad) {
    return EQUATOR_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.pow(Math.sin(latitudeRad), 2));
  }
}
