package periscope.config;

import java.util.Optional;
import periscope.formats.Figures;
import periscope.site.ScanGrid;

/**
 * Says that a radio's CPIs were reduced before they were sent or stored, and what they still hold.
 *
 * @param symbols of a CPI before that
 * @param rangeM the farthest range that was kept
 * @param rateMps the fastest range rate that was kept
 */
public record Reduced(int symbols, int subcarriers, double rangeM, double rateMps) {
  /** Reads {@code radio.reduced}, and refuses a scan that goes past it. */
  static Optional<Reduced> read(Setting root, ScanGrid scan) {
    return root.get("radio")
        .find("reduced")
        .filter(found -> !found.isNone())
        .map(section -> of(section).covering(scan, root.get("scan")));
  }

  private static Reduced of(Setting section) {
    section.allow("symbols", "subcarriers", "range_m", "range_rate_mps");
    return new Reduced(
        section.get("symbols").integer(1, 16_384),
        section.get("subcarriers").integer(1, 16_384),
        section.get("range_m").number(0, 1e12),
        section.get("range_rate_mps").number(0, 1e30));
  }

  Reduced covering(ScanGrid scan, Setting section) {
    if (scan.rangeM().to() > rangeM || scan.fastestMps() > rateMps) {
      throw section.error(
          "goes past the "
              + Figures.of(rangeM)
              + " m and ±"
              + Figures.of(rateMps)
              + " m/s that these CPIs were reduced to; narrow it, or give the sender as wide a scan");
    }
    return this;
  }

  String yaml() {
    return "{symbols: "
        + symbols
        + ", subcarriers: "
        + subcarriers
        + ", range_m: "
        + rangeM
        + ", range_rate_mps: "
        + rateMps
        + "}";
  }
}
