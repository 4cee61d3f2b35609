package periscope.site;

import java.util.Optional;

/**
 * One radar's hardware and where it looks.
 *
 * @param surface empty for a plain OFDM radar, whose receive panel faces +y and forms the beams
 */
public record Site(Radio radio, Station station, Optional<Surface> surface, ScanGrid scan) {
  /** Returns the point from which ranges and directions are measured. */
  public Vec3 originM() {
    return mount().positionM();
  }

  /** Returns the mount of the panel that forms the beams. */
  public Mount mount() {
    return surface.map(Surface::mount).orElse(station.mount());
  }

  /** Returns what turns ranges and the scan's directions into places of the site, and back. */
  public Pose pose() {
    return new Pose(mount().frame(), station.transmitterM().orElse(originM()), 0);
  }

  /**
   * Says whether it places no target: it has no surface and one column of antennas, or its
   * transmitter's place is unknown.
   */
  public boolean rangeOnly() {
    return plain() && (station.receive().columns() == 1 || station.transmitterUnknown());
  }

  /** Returns the panel that forms the beams. */
  public Panel aperture() {
    return surface.map(Surface::panel).orElse(station.receive());
  }

  public boolean plain() {
    return surface.isEmpty();
  }

  public int cpisPerScan() {
    return plain() ? 1 : scan.beams();
  }

  public double scanS() {
    return cpisPerScan() * radio.dwellS();
  }

  public int antennas() {
    return station.receive().size();
  }

  /** Returns the number of received samples in one CPI. */
  public int receivedSamples() {
    return antennas() * radio.symbols() * radio.subcarriers();
  }

  /**
   * Returns the site with its station mounted otherwise and these differences, and the link that
   * follows from them.
   */
  public Site builtAs(Mount mount, AsBuilt built) {
    return new Site(
        radio,
        new Station(
            mount,
            station.transmit(),
            station.receive(),
            station.sendsAntennas(),
            station.transmitterM(),
            station.transmitterUnknown()),
        surface.map(
            drawn ->
                new Surface(drawn.mount(), drawn.panel(), drawn.states(), Optional.empty(), built)),
        scan);
  }
}
