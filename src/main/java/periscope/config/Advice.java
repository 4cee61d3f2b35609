package periscope.config;

import java.util.ArrayList;
import java.util.List;
import periscope.detection.DetectorSettings;
import periscope.formats.Figures;
import periscope.site.Panel;
import periscope.site.Radio;
import periscope.site.ScanGrid;
import periscope.site.Site;
import periscope.site.beam.Guard;

/** What is allowed in a configuration, but probably not meant. */
public final class Advice {
  /** A pattern and its reply on the OpenSourceRIS's serial line. */
  private static final double SERIAL_SELECT_S = 6.3e-3;

  private Advice() {}

  public static List<String> on(Configuration configuration) {
    Site site = configuration.site();
    Radio radio = site.radio();
    ScanGrid scan = site.scan();
    Panel aperture = site.aperture();
    double beamwidthDeg =
        Math.toDegrees(
            (site.plain() ? 0.886 : 0.64)
                * radio.wavelengthM()
                / (aperture.columns() * aperture.columnPitchM()));
    boolean paper = configuration.detector().method() == DetectorSettings.Method.PAPER;
    var advice = new ArrayList<String>();
    if (aperture.columns() > 1 && aperture.columnPitchM() > 0.75 * radio.wavelengthM()) {
      advice.add(
          "the columns are "
              + Figures.of(aperture.columnPitchM() / radio.wavelengthM())
              + " wavelengths apart, which gives grating lobes; check pitch_m against carrier_hz");
    }
    if (scan.azimuthsDeg().size() > 1 && scan.azimuthSpacingDeg() > 1.3 * beamwidthDeg) {
      advice.add(
          "beams "
              + Figures.of(beamwidthDeg)
              + " degrees wide stand "
              + Figures.of(scan.azimuthSpacingDeg())
              + " apart, so targets between them are faint");
    }
    if (paper
        && (scan.rangeM().step() > 1.2 * radio.rangeResolutionM()
            || scan.rateMps().step() > 1.2 * radio.rateResolutionMps())) {
      advice.add(
          "the scan's steps are wider than the resolution, so the paper's detector misses targets between them");
    }
    boolean adaptive = configuration.detector().method() == DetectorSettings.Method.ADAPTIVE;
    // A grid over the whole unambiguous interval shows every speed, at one of its aliases.
    if (radio.symbols() > 1
        && scan.rateMps().steps() > 1
        && scan.rateMps().span() < radio.unambiguousRateMps() - 2 * radio.rateResolutionMps()
        && configuration.tracker().maxSpeedMps() > scan.fastestMps() + radio.rateResolutionMps()) {
      advice.add(
          "tracker.max_speed_mps lies beyond scan.range_rate_mps, so the fastest targets make no plots");
    }
    if (!adaptive
        && radio.symbols() > 1
        && configuration.tracker().maxSpeedMps() > radio.unambiguousRateMps() / 2) {
      advice.add(
          "tracker.max_speed_mps is past the unambiguous range rate of ±"
              + Figures.of(radio.unambiguousRateMps() / 2)
              + " m/s, so this detector loses faster targets; use detector.method: adaptive, or shorten radio.symbol_s");
    }
    // The keystone transform follows the walk of a rate, but not that of its aliases.
    if (radio.walkInCells(configuration.tracker().maxSpeedMps()) > 1
        && (!adaptive || configuration.tracker().maxSpeedMps() > radio.unambiguousRateMps() / 2)) {
      advice.add(
          "the fastest target crosses more than a range cell within one CPI, which smears a faint one; use fewer symbols");
    }
    if (configuration
            .controller()
            .filter(to -> to.kind() == ControllerSettings.Kind.OPENSOURCERIS)
            .isPresent()
        && radio.guardS() < SERIAL_SELECT_S) {
      advice.add(
          "the board needs 6.3 ms for a pattern, more than the guard time, so the radio must wait for BeamReady; raise radio.guard_symbols to its real pace");
    }
    for (Guard guard : site.plain() ? List.<Guard>of() : configuration.beams().guards()) {
      if (guard.kind() != Guard.Kind.SIDELOBES && guard.sector().overlaps(scan.volume())) {
        advice.add(
            guard.name() + " lies within the scanned volume, so some beam cannot keep its limit");
      }
    }
    if (!site.plain()
        && !configuration.users().protect()
        && !configuration.users().positionsM().isEmpty()) {
      advice.add("users.protect is off, so the users hear the radar's beam");
    }
    return advice;
  }
}
