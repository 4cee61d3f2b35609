package periscope.tracking.track;

import periscope.detection.Plot;

/**
 * A plot that may be a target's own: the sensor's tracker has not found it to be scenery.
 *
 * @param bladeRateHz that of the sensor's track on it, or 0
 * @param wingbeat whether that track flaps
 * @param suspect whether the sensor takes it for a ghost of another target
 */
public record Sighting(Plot plot, double bladeRateHz, boolean wingbeat, boolean suspect) {
  /** Makes one that nothing is known of. */
  public Sighting(Plot plot) {
    this(plot, 0, false, false);
  }

  /** Returns the same one, so much later. */
  public Sighting later(long byNs) {
    return new Sighting(plot.later(byNs), bladeRateHz, wingbeat, suspect);
  }
}
