package periscope.lab.calibrate;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Decibels;
import periscope.formats.chart.HeatMap;
import periscope.formats.chart.LineChart;
import periscope.formats.chart.Page;
import periscope.formats.chart.Picture;
import periscope.formats.chart.Table;
import periscope.site.AsBuilt;
import periscope.site.Axis;
import periscope.site.Mount;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.SurfaceLink;
import periscope.site.Vec3;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.Reflection;
import periscope.site.beam.Signature;
import periscope.site.beam.UserBeams;
import periscope.site.beam.UserSettings;

/** Writes what a calibration found: the configuration to serve with, the figures, and a report. */
public final class CalibrationFiles {
  private static final int VERSION = 1;
  private static final double FAINTEST_DB = -20;

  private final Configuration drawn;
  private final Findings findings;
  private final double gainWonDb;

  /** Takes the configuration of the sensor that was calibrated. */
  public CalibrationFiles(Configuration drawn, Findings findings) {
    this.drawn = drawn;
    this.findings = findings;
    Site built = drawn.site().builtAs(findings.station(), findings.built());
    gainWonDb = Decibels.of(echoPower(built, built) / echoPower(drawn.site(), built));
  }

  public Table summary() {
    Mount found = findings.station();
    Mount errors = findings.errors();
    Vec3 off = found.positionM().minus(drawn.site().station().positionM());
    var table = new Table("What", "Found");
    table.add(
        "the station's place, m", place(found.positionM()) + " ± " + place(errors.positionM()));
    table.add("its distance from the file's, m", off.norm());
    table.add("its turn, degrees", within(found.turnDeg(), errors.turnDeg()));
    table.add("its tilt, degrees", within(found.tiltDeg(), errors.tiltDeg()));
    table.add("the error of a chain's gain, dB", 2 * Decibels.of(1 + findings.chainError()));
    table.add("the error of a chain's phase, degrees", Math.toDegrees(findings.chainError()));
    table.add(
        "dead elements",
        findings.built().deadElements().isEmpty() ? "none" : findings.built().deadElements());
    table.add("what the model leaves of the return, dB", findings.misfitDb());
    table.add("the echo's gain over the file's site, dB", gainWonDb);
    table.add(
        "verdict",
        findings
            .trouble()
            .map(cause -> "poor: " + cause)
            .orElse(
                findings.deadChains().isEmpty()
                    ? "good"
                    : "usable, but dead or unplugged: "
                        + String.join(", ", findings.deadChains())));
    return table;
  }

  /**
   * Writes the files. After a poor fit there is no site.yaml, so an earlier good one stays.
   *
   * @param whole the configuration that the user gave
   * @param sensor its section in that, if it has one of its own
   */
  public void write(Path folder, Configuration whole, Optional<String> sensor) throws IOException {
    var json = new ObjectMapper();
    if (findings.trouble().isEmpty()) {
      Object learned =
          sensor
              .<Object>map(name -> Map.of("sensors", Map.of(name, settings())))
              .orElse(settings());
      Files.writeString(
          folder.resolve("site.yaml"),
          whole
              .with(YamlFile.parse("the calibration", json.writeValueAsString(learned)))
              .wholeYaml());
    }
    var figures = new LinkedHashMap<String, Object>();
    figures.put("version", VERSION);
    figures.put("good", findings.trouble().isEmpty());
    figures.put("dead_elements", findings.built().deadElements());
    figures.put("dead_chains", findings.deadChains());
    figures.put("station_position_m", findings.station().positionM().toList());
    figures.put("station_position_error_m", findings.errors().positionM().toList());
    figures.put("station_turn_deg", findings.station().turnDeg());
    figures.put("station_turn_error_deg", findings.errors().turnDeg());
    figures.put("station_tilt_deg", findings.station().tiltDeg());
    figures.put("station_tilt_error_deg", findings.errors().tiltDeg());
    figures.put("chain_error_deg", Math.toDegrees(findings.chainError()));
    figures.put("misfit_db", findings.misfitDb());
    figures.put("gain_won_db", gainWonDb);
    figures.put("tx_chains", states(findings.built().transmitChains()));
    figures.put("rx_chains", states(findings.built().receiveChains()));
    figures.put("elements", states(findings.elementGains()));
    json.writerWithDefaultPrettyPrinter()
        .writeValue(folder.resolve("calibration.json").toFile(), figures);
    Files.writeString(
        folder.resolve("report.html"),
        new Page("Calibration")
            .table(summary())
            .section(
                "The surface",
                "Each element's return against the model, with columns along +x. Dead elements are dark. A pattern in the phases means that the drawing is wrong.")
            .picture(
                elements(
                    "Gain of each element",
                    "dB",
                    state -> Decibels.of(state.amplitude() * state.amplitude() + 1e-10),
                    FAINTEST_DB,
                    5))
            .picture(
                elements(
                    "Phase of each element",
                    "Degrees",
                    state -> Math.toDegrees(state.phaseRad()),
                    -90,
                    90))
            .section(
                "The station's chains", "Each against the mean gain and the first chain's phase.")
            .picture(
                chains(
                    "Gain of each chain",
                    "dB",
                    state -> Decibels.of(state.amplitude() * state.amplitude())))
            .picture(
                chains("Phase of each chain", "Degrees", state -> Math.toDegrees(state.phaseRad())))
            .html());
  }

  private Map<String, Object> settings() {
    AsBuilt built = findings.built();
    return Map.of(
        "base_station",
        Map.of(
            "position_m",
            findings.station().positionM().toList(),
            "turn_deg",
            Math.IEEEremainder(findings.station().turnDeg(), 360),
            "tilt_deg",
            Math.max(-90, Math.min(90, findings.station().tiltDeg())),
            "tx_chains",
            states(built.transmitChains()),
            "rx_chains",
            states(built.receiveChains())),
        "ris",
        Map.of(
            "dead_elements",
            built.deadElements(),
            "return_db",
            built.returnDb().orElseThrow(),
            "tx_channel",
            "none",
            "rx_channel",
            "none"));
  }

  /**
   * Returns the correlator's power for an echo in each beam's centre, if steered for one site and
   * sent by another.
   */
  private double echoPower(Site believed, Site truth) {
    var designer = new BeamDesigner(DesignModel.of(believed, drawn.beams().steered()));
    UserBeams alone =
        UserBeams.configured(
            believed, new UserSettings(List.of(), 1, false, UserSettings.Precoding.SEPARATE));
    BeamPlan plan = designer.plan(designer.initial(alone), alone);
    SurfaceLink link = SurfaceLink.of(truth);
    Surface surface = truth.surface().orElseThrow();
    int q = believed.radio().subcarriers() / 2;
    double sum = Double.MIN_NORMAL;
    for (Beam beam : plan.beams()) {
      Signature real =
          new Reflection(
                  truth,
                  link,
                  beam.pattern().resting(surface.built().deadElements(), surface.states()),
                  beam.direction())
              .signature(beam.precoder());
      sum +=
          matched(beam.signature().receive(), real.receive(), q)
              * matched(beam.signature().transmit(), real.transmit(), q);
    }
    return sum;
  }

  private static double matched(ComplexMatrix expected, ComplexMatrix real, int q) {
    double re = 0;
    double im = 0;
    for (int row = 0; row < real.rows; row++) {
      re += expected.re(row, q) * real.re(row, q) + expected.im(row, q) * real.im(row, q);
      im += expected.re(row, q) * real.im(row, q) - expected.im(row, q) * real.re(row, q);
    }
    return (re * re + im * im) / Math.pow(expected.columnNorm(q), 2);
  }

  private Picture elements(
      String title, String unit, ToDoubleFunction<Surface.State> value, double low, double high) {
    Panel panel = drawn.site().aperture();
    return new HeatMap(
            "Column",
            new Axis(0, panel.columns() - 1, panel.columns()),
            "Row",
            new Axis(0, panel.rows() - 1, panel.rows()),
            (row, column) ->
                findings.built().deadElements().contains(row * panel.columns() + column)
                    ? low
                    : value.applyAsDouble(
                        findings.elementGains().get(row * panel.columns() + column)),
            low,
            high)
        .picture(title, unit);
  }

  private Picture chains(String title, String unit, ToDoubleFunction<Surface.State> value) {
    Function<List<Surface.State>, List<LineChart.Point>> points =
        chains ->
            IntStream.range(0, chains.size())
                .mapToObj(i -> LineChart.Point.at(i, value.applyAsDouble(chains.get(i))))
                .toList();
    return new LineChart(title, "Antenna", unit)
        .add("transmit", 0, LineChart.Style.DOTS, points.apply(findings.built().transmitChains()))
        .add("receive", 1, LineChart.Style.DOTS, points.apply(findings.built().receiveChains()))
        .picture();
  }

  private static List<Map<String, Double>> states(List<Surface.State> states) {
    return states.stream()
        .<Map<String, Double>>map(
            state ->
                new TreeMap<>(
                    Map.of(
                        "gain_db",
                        Math.rint(100 * Decibels.of(state.amplitude() * state.amplitude() + 1e-10))
                            / 100,
                        "phase_deg",
                        Math.rint(100 * Math.toDegrees(state.phaseRad())) / 100)))
        .toList();
  }

  private static String within(double value, double error) {
    return String.format(Locale.ROOT, "%.1f ± %.1f", value, error);
  }

  private static String place(Vec3 placeM) {
    return String.format(Locale.ROOT, "[%.3f, %.3f, %.3f]", placeM.x(), placeM.y(), placeM.z());
  }
}
