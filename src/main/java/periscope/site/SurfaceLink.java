package periscope.site;

import java.util.Set;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;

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

  /** Returns a link whose middle subcarrier is the site's, and which may have no other. */
  public static SurfaceLink atCarrier(Site site) {
    Radio radio = site.radio();
    var one =
        new Radio(
            radio.carrierHz(),
            1,
            radio.spacingHz(),
            1,
            0,
            radio.symbolS(),
            radio.cyclicPrefixS(),
            radio.powerW(),
            radio.noiseW(),
            Set.of());
    return of(new Site(one, site.station(), site.surface(), site.scan()));
  }

  private static SurfaceLink lineOfSight(Radio radio, Surface surface, Station station) {
    var transmit =
        LinkChannel.lineOfSight(
            radio, surface, station.mount(), station.transmit(), surface.built().transmitChains());
    return new SurfaceLink(
        transmit,
        (station.receive().equals(station.transmit())
                && surface.built().receiveChains().equals(surface.built().transmitChains()))
            ? transmit
            : LinkChannel.lineOfSight(
                radio,
                surface,
                station.mount(),
                station.receive(),
                surface.built().receiveChains()));
  }

  /**
   * Returns the surface's own return on a subcarrier under a response, [receive antenna][transmit
   * antenna].
   */
  public ZMatrixRMaj ownReturn(double[] response, int subcarrier) {
    ZMatrixRMaj lit = transmit.at(subcarrier);
    for (int i = 0; i < lit.data.length; i += 2) {
      int element = i / 2 / lit.numCols;
      double re = lit.data[i];
      lit.data[i] = re * response[2 * element] - lit.data[i + 1] * response[2 * element + 1];
      lit.data[i + 1] = re * response[2 * element + 1] + lit.data[i + 1] * response[2 * element];
    }
    ZMatrixRMaj back = CommonOps_ZDRM.transpose(receive.at(subcarrier), null);
    var returned = new ZMatrixRMaj(back.numRows, lit.numCols);
    CommonOps_ZDRM.mult(back, lit, returned);
    return returned;
  }
}
