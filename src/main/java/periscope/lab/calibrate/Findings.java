package periscope.lab.calibrate;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.site.AsBuilt;
import periscope.site.Mount;
import periscope.site.Surface;

/**
 * A site as it was found.
 *
 * @param errors the standard errors of the station's figures
 * @param chainError that of a chain's gain as a share of it, and of its phase in radians, for that
 *     mount
 * @param elementGains each element's return, against the model's
 * @param misfitDb what the model leaves of the live elements' returns, against their energy
 * @param lockedShare of the CPIs, those that had a leak to lock to
 */
public record Findings(
    Mount station,
    Mount errors,
    AsBuilt built,
    double chainError,
    List<Surface.State> elementGains,
    double misfitDb,
    double lockedShare) {
  /** Elements that are 30 degrees off their phase leave this much, and cost a beam 2.4 dB. */
  private static final double POOR_DB = -6;

  /** A chain 20 dB under its panel's mean is far past the spread of working ones. */
  private static final double DEAD_CHAIN = 0.1;

  /** Returns the names of the chains that carry next to nothing. */
  public List<String> deadChains() {
    return Stream.concat(
            dead("transmit", built.transmitChains()), dead("receive", built.receiveChains()))
        .toList();
  }

  private static Stream<String> dead(String panel, List<Surface.State> chains) {
    return IntStream.range(0, chains.size())
        .filter(i -> chains.get(i).amplitude() < DEAD_CHAIN)
        .mapToObj(i -> panel + " chain " + i);
  }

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
