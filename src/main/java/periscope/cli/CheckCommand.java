package periscope.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import periscope.config.Advice;
import periscope.config.Configuration;
import periscope.detection.MapGrid;
import periscope.dsp.Decibels;
import periscope.formats.Figures;
import periscope.formats.chart.Table;
import periscope.lab.study.BudgetReport;
import periscope.lab.study.NetworkReport;
import periscope.site.Pose;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.Vec3;
import picocli.CommandLine.Command;

/** Checks a configuration, and prints what follows from it. */
@Command(
    name = "check",
    description =
        "Check a configuration, and print its resolutions, limits, data rate, link budget and warnings.",
    footer = "  periscope check --config site.yaml")
final class CheckCommand extends Action {
  @Override
  void run() {
    Configuration configuration = configuration();
    describe(configuration);
    configuration
        .sensors()
        .forEach(
            (name, own) -> {
              out().println("\nSensor " + name + ":");
              describe(own);
            });
    Map<String, Configuration> located = new TreeMap<>(configuration.locatedSensors());
    located.values().removeIf(own -> own.site().station().transmitterUnknown());
    if (located.size() > 1) {
      var network = new NetworkReport(configuration.fusionOf(located));
      out().println("\nThe network:\n" + network.table().markdown());
      network.doubts().forEach(warning -> out().println("Warning: " + warning + "."));
    }
  }

  private void describe(Configuration configuration) {
    Site site = configuration.site();
    Radio radio = site.radio();
    int streams = site.plain() ? 0 : configuration.streams();
    double cpiBytes = 8.0 * (site.antennas() + streams) * radio.symbols() * radio.subcarriers();
    MapGrid grid = MapGrid.of(site, configuration.detector());
    var table = new Table("Quantity", "Value");
    table.add(
        "carrier, bandwidth",
        Figures.of(radio.carrierHz(), "Hz")
            + ", "
            + Figures.of(radio.spacingHz() * radio.subcarriers(), "Hz"));
    table.add("range resolution", Figures.of(radio.rangeResolutionM()) + " m");
    table.add("unambiguous range", Figures.of(radio.unambiguousRangeM()) + " m");
    table.add("range within the cyclic prefix", Figures.of(radio.cyclicPrefixRangeM()) + " m");
    if (site.scan().rangeM().to() > radio.cyclicPrefixRangeM()) {
      table.add(
          "loss past the prefix",
          format(
              "%.1f dB at %s m",
              -Decibels.of(radio.keptShare(site.scan().rangeM().to())),
              Figures.of(site.scan().rangeM().to())));
    }
    table.add(
        "range rate resolution",
        radio.symbols() == 1
            ? "none, with one symbol"
            : Figures.of(radio.rateResolutionMps()) + " m/s");
    table.add(
        "unambiguous range rate", "+/-" + Figures.of(radio.unambiguousRateMps() / 2) + " m/s");
    table.add(
        "dwell, guard time",
        Figures.of(radio.dwellS(), "s") + ", " + Figures.of(radio.guardS(), "s"));
    table.add("scan", site.scan().beams() + " beams in " + Figures.of(site.scanS(), "s"));
    table.add(
        "tracker's window",
        configuration.tracker().scans()
            + " scans, "
            + Figures.of(configuration.tracker().scans() * site.scanS(), "s"));
    table.add(
        "map", grid.rangeM().steps() + " ranges x " + grid.rateMps().steps() + " range rates");
    table.add(
        "one CPI",
        site.antennas()
            + " antennas and "
            + streams
            + " streams x "
            + radio.symbols()
            + " symbols x "
            + radio.subcarriers()
            + " subcarriers");
    table.add(
        "data rate in CF32, in CI16",
        Figures.of(8 * cpiBytes / radio.dwellS(), "bit/s")
            + ", "
            + Figures.of(4 * cpiBytes / radio.dwellS(), "bit/s"));
    if (site.pose().baselineM() > 0) {
      addBistatic(site, table);
    }
    if (site.rangeOnly()) {
      table.add(
          "bearings",
          "none of use, "
              + (site.station().transmitterUnknown()
                  ? "without the transmitter's place"
                  : "with one column of antennas")
              + ": a track has a range and a range rate");
    }
    var advice = new ArrayList<>(Advice.on(configuration));
    if (!site.plain()) {
      advice.addAll(new BudgetReport(configuration).addTo(table));
    }
    out().println(table.markdown());
    advice.forEach(warning -> out().println("Warning: " + warning + "."));
  }

  private static void addBistatic(Site site, Table table) {
    Pose pose = site.pose();
    double cellM = site.radio().rangeResolutionM();
    table.add("baseline to the transmitter", Figures.of(pose.baselineM()) + " m");
    for (double rangeM :
        List.of(Math.max(cellM, site.scan().rangeM().from()), site.scan().rangeM().to())) {
      Vec3 placeM = pose.place(rangeM, site.scan().volume().centre());
      table.add(
          "resolution at a range of " + Figures.of(rangeM) + " m, mid-scan",
          Figures.of(cellM * pose.stretch(placeM))
              + " m along the line of sight, "
              + Figures.of(placeM.minus(site.originM()).norm())
              + " m from the receiver");
    }
    // An echo within a cell of the direct path cannot be told from it.
    double blindM = Math.max(cellM, site.scan().rangeM().from());
    table.add(
        "blind zone",
        "up to "
            + Figures.of(Math.sqrt(blindM * (blindM + pose.baselineM())))
            + " m to each side of the baseline, and "
            + Figures.of(blindM)
            + " m past its ends");
  }
}
