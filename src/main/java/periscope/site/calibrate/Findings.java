package periscope.site.calibrate;

import java.util.List;
import java.util.Optional;
import periscope.site.AsBuilt;
import periscope.site.Surface;
import periscope.site.Vec3;

/**
 * A site as it was found.
 *
 * @param elementGains each element's return, against the model's
 * @param misfitDb what the model leaves of the live elements' returns, against their energy
 * @param lockedShare of the CPIs, those that had a leak to lock to
 */
public record Findings(
    Vec3 stationM,
    AsBuilt built,
    List<Surface.State> elementGains,
    double misfitDb,
    double lockedShare) {
  /** Elements that are 30 degrees off their phase leave this much, and cost a beam 2.4 dB. */
  private static final double POOR_DB = -6;

  /** Returns the likely cause, if the fit is too poor to use. */
  public Optional<String> trouble() {
    if (misfitDb < POOR_DB && 2 * built.deadElements().size() < elementGains.size()) {
      return Optional.empty();
    }
    if (misfitDb < POOR_DB) {
      return Optional.of(
          "half of the elements or more do not switch; check the surface's wiring and ris.elements");
    }
    return Optional.of(
        lockedShare < 0.5
            ? "the return does not follow the patterns, and there is no leak between the panels to lock to; the radio must then keep its phase from CPI to CPI, and the surface must switch"
            : "the return does not follow the patterns as the drawing says; check that the surface switches, the order of its elements, ris.elements, ris.pitch_m, and that the station stands within a quarter of its distance from where the file says");
  }
}
