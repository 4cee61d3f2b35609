package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import periscope.lab.study.DesignReport;
import periscope.site.beam.Tolerance;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Designs the beams for the configured users, and writes them out. */
@Command(
    name = "design",
    description = "Design the beams, and write them as NumPy files with their levels and pictures.",
    footer = "  periscope design --config config/opensourceris.yaml --out beams")
final class DesignCommand extends Action {

  @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where the files go.")
  private Path folder;

  @Option(
      names = "--tolerance-db",
      paramLabel = "DB",
      description = "The standard deviation of the elements' gain.")
  private double toleranceDb;

  @Option(
      names = "--tolerance-deg",
      paramLabel = "DEG",
      description = "That of their phase. With either, the levels to expect are given too.")
  private double toleranceDeg;

  @Override
  void run() throws IOException {
    require(
        toleranceDb >= 0 && toleranceDb <= 20 && toleranceDeg >= 0 && toleranceDeg <= 180,
        "--tolerance-db must be from 0 to 20, and --tolerance-deg from 0 to 180");
    DesignReport report =
        DesignReport.write(
            configuration(),
            toleranceDb > 0 || toleranceDeg > 0
                ? Optional.of(new Tolerance(toleranceDb, toleranceDeg))
                : Optional.empty(),
            folder);
    out().println(report.summary());
    if (!report.plan().warnings().isEmpty()) {
      err()
          .println("These limits are not met:\n  " + String.join("\n  ", report.plan().warnings()));
    }
  }
}
