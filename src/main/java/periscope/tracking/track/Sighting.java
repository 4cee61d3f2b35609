package periscope.tracking.track;

import periscope.signal.detect.Plot;

/**
 * A plot that may be a target's own: the sensor's tracker has not found it to be clutter, a limb or
 * a rotor line.
 *
 * @param bladeRateHz that of the sensor's track on it, or 0
 * @param suspect whether the sensor takes it for a sidelobe or a reflection of another target. From
 *     one place, drones in formation look just so. It may therefore continue a fused track, but
 *     never start one.
 */
public record Sighting(Plot plot, double bladeRateHz, boolean suspect) {
  /** Makes one that nothing is known of. */
  public Sighting(Plot plot) {
    this(plot, 0, false);
  }
}
