package periscope.detection;

/** Where a target is that must not be learned as clutter. */
public record Mover(
    double rangeM, double rangeRateMps, double azimuthDeg, double elevationDeg, Proof proof) {
  /** What shows that it is no clutter. */
  public enum Proof {
    /** Nothing yet, but the antennas would show it climb or circle within its range cell. */
    NONE,
    /**
     * A fan has that too, so it is learned all the same if it outstays the clutter map's patience.
     */
    DOPPLER,
    TRAVEL,
    ROTORS
  }
}
