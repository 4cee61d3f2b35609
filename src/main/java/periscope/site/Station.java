package periscope.site;

import java.util.Optional;

/**
 * The base station. Its transmit and receive panels share one mount.
 *
 * @param sendsAntennas whether it precodes for itself, so that its streams are what left its
 *     antennas
 * @param transmitterM where the signal comes from, if a site without a surface is lit from
 *     elsewhere
 * @param transmitterUnknown whether it is lit from a place that nobody has given
 */
public record Station(
    Mount mount,
    Panel transmit,
    Panel receive,
    boolean sendsAntennas,
    Optional<Vec3> transmitterM,
    boolean transmitterUnknown) {
  public Vec3 positionM() {
    return mount.positionM();
  }
}
