package periscope.cli;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.lab.calibrate.CalibrationFiles;
import periscope.lab.calibrate.Calibrator;
import periscope.lab.calibrate.Findings;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.service.pipeline.Faults;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Learns a site as it was built, through a radio that follows plans. */
@Command(
    name = "calibrate",
    description =
        "Learn the station's place, turn and tilt, its chains and the dead elements from the surface's own return.",
    footer = "  periscope calibrate --config site.yaml --out found")
final class CalibrateCommand extends Action {
  @Option(names = "--port", description = "For the radio.")
  private int port = 7410;

  @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where the files go.")
  private Path folder;

  @Option(
      names = "--sensor",
      paramLabel = "NAME",
      description = "Which of the configuration's sensors is calibrated.")
  private @Nullable String sensor;

  @Mixin private ListenOptions listen;

  @Override
  void run() throws IOException {
    require(port >= 0 && port <= 65_535, "ports run from 0 to 65535");
    Configuration whole = configuration();
    require(
        sensor == null || whole.sensors().containsKey(sensor),
        "--sensor must be named under sensors: in the configuration");
    Configuration drawn = sensor == null ? whole : whole.forSensor(sensor);
    Files.createDirectories(folder);
    Findings findings = sound(drawn);
    var files = new CalibrationFiles(drawn, findings);
    files.write(folder, whole, Optional.ofNullable(sensor));
    out().println(files.summary().markdown());
    err().println("The report is " + folder.resolve("report.html"));
    if (findings.trouble().isPresent()) {
      throw new IOException(
          "the fit is poor, so no site.yaml was written: " + findings.trouble().get());
    }
    err().println("Serve with --config " + folder.resolve("site.yaml"));
  }

  private Findings sound(Configuration drawn) throws IOException {
    var registry = new SimpleMeterRegistry();
    try (var progress = new Progress("calibrate", err(), true)) {
      var calibrator = new Calibrator(drawn.site(), progress);
      try (var sites =
              new Sites(
                  drawn.with(
                      YamlFile.parse(
                          "",
                          "{beams: {method: steer}, sensors: none, fusion: {enabled: false}, service: {max_sensors: 1}}")));
          var service =
              new Service(
                  sites,
                  listen.options(token(), port),
                  registry,
                  new Faults(registry, ""),
                  List.of(calibrator))) {
        err()
            .println(
                format(
                    "Waiting for the radio on port %d. Calibration takes at least %.1f s of air time, and users are not served meanwhile.",
                    service.port(), calibrator.leastAirS()));
        return calibrator.findings().join();
      }
    }
  }
}
