package periscope.site;

/**
 * The channels from the transmit panel to the surface, and from the surface to the receive panel.
 */
public record SurfaceLink(LinkChannel transmit, LinkChannel receive) {
  /** Returns the site's measured link, or else the one that its geometry gives. */
  public static SurfaceLink of(Site site) {
    Surface surface = site.surface().orElseThrow();
    return surface
        .measuredLink()
        .orElseGet(() -> lineOfSight(site.radio(), surface, site.station()));
  }

  private static SurfaceLink lineOfSight(Radio radio, Surface surface, Station station) {
    var transmit = LinkChannel.lineOfSight(radio, surface, station.positionM(), station.transmit());
    return new SurfaceLink(
        transmit,
        station.receive().equals(station.transmit())
            ? transmit
            : LinkChannel.lineOfSight(radio, surface, station.positionM(), station.receive()));
  }
}
