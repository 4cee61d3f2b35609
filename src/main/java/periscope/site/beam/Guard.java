package periscope.site.beam;

import periscope.site.Sector;

/**
 * A region where a pattern must stay below a limit, in dB against the pointing direction.
 *
 * @param beyondDeg directions closer than this to the pointing direction are left out
 */
public record Guard(Kind kind, String name, Sector sector, double beyondDeg, double limitDb) {
  /** What the region guards against, which decides the pattern that is limited. */
  public enum Kind {
    /** Limits the two-way pattern. */
    SIDELOBES,
    /** Limits the transmit pattern. */
    EAVESDROPPER,
    /** Limits the receive pattern. */
    JAMMER
  }
}
