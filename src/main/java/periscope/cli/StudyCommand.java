package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import periscope.config.YamlFile;
import periscope.formats.chart.Table;
import periscope.lab.study.Experiment;
import periscope.lab.study.Study;
import periscope.lab.study.Sweep;
import periscope.site.beam.UserSettings;
import periscope.tracking.track.TrackerSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the trade-off study. */
@Command(
    name = "study",
    description =
        "Measure by Monte Carlo what sensing costs the users, and write CSV files and a report.",
    footer = "  periscope study --out study --snr-db 18 --users 3 --scans 1,15")
final class StudyCommand extends Action {
  @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where the files go.")
  private Path folder;

  @Option(names = "--trials", paramLabel = "N", description = "Flights in each case.")
  private int trials = 500;

  @Option(
      names = "--snr-db",
      paramLabel = "DB",
      description =
          "Of a target in a beam's centre, with all power on the radar and no users; or fit, to match the paper's single-scan point.")
  private String snrDb = "27";

  @Option(
      names = "--users",
      split = ",",
      paramLabel = "K",
      defaultValue = "3,6",
      description = "Numbers of users.")
  private List<Integer> users;

  @Option(
      names = "--scans",
      split = ",",
      paramLabel = "N",
      defaultValue = "1,5,8,12,15",
      description = "Lengths of the tracker's window.")
  private List<Integer> scans;

  @Option(
      names = "--shares",
      split = ",",
      paramLabel = "X",
      defaultValue = "0,0.03,0.1,0.2,0.35,0.5,0.7,0.85,0.95,0.99,0.998,1",
      description = "The radar's shares of the power.")
  private List<Double> shares;

  @Option(
      names = "--protect",
      split = ",",
      arity = "1",
      paramLabel = "BOOL",
      defaultValue = "true,false",
      description = "Whether the users lie in the radar's nulls.")
  private List<Boolean> protect;

  @Option(
      names = "--trackers",
      split = ",",
      paramLabel = "NAME",
      defaultValue = "paper,doppler",
      description = "The paper's runs behind the paper's detector.")
  private List<TrackerSettings.Method> trackers;

  @Option(names = "--pd", paramLabel = "P", description = "The Pd that the report's answer is for.")
  private double pd = 0.9;

  @Option(names = "--seed", paramLabel = "N", description = "Of the channels, flights and noise.")
  private long seed = 1;

  @Option(
      names = "--precoding",
      paramLabel = "KIND",
      description = "Of the protected cases: separate or joint. Without it, the configuration's.")
  private UserSettings.@Nullable Precoding precoding;

  @Override
  void run() throws IOException {
    require(trials >= 1 && trials <= 1_000_000, "--trials must be from 1 to 1000000");
    require(
        snrDb.matches("(?i)fit|-?\\d{1,2}(\\.\\d+)?"),
        "--snr-db must be a number below 100, or fit");
    require(users.stream().allMatch(count -> count >= 0), "--users cannot be negative");
    require(
        scans.stream().allMatch(count -> count >= 1 && count <= 256),
        "--scans must be from 1 to 256");
    require(
        shares.stream().allMatch(share -> share >= 0 && share <= 1) && pd > 0 && pd <= 1,
        "--shares and --pd must be from 0 to 1");
    var sweep =
        new Sweep(
            once(users),
            once(scans),
            once(shares),
            once(protect),
            once(trackers),
            trials,
            snrDb.equalsIgnoreCase("fit")
                ? OptionalDouble.empty()
                : OptionalDouble.of(Double.parseDouble(snrDb)),
            pd);
    var experiment =
        new Experiment(
            precoding == null
                ? configuration()
                : configuration()
                    .with(YamlFile.parse("--precoding", "users: {precoding: " + precoding + "}")),
            seed);
    Table answer;
    try (var progress = new Progress("study", err(), true)) {
      answer = new Study(experiment, sweep, progress).run(folder);
    }
    out().println(answer.markdown());
    err().println("The report is " + folder.resolve("report.html"));
  }

  private static <T> List<T> once(List<T> values) {
    return values.stream().distinct().toList();
  }
}
