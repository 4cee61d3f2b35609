package periscope.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import periscope.config.YamlFile;
import periscope.formats.flight.FlightLog;
import periscope.lab.score.Distance;
import periscope.lab.score.FlightScore;
import periscope.lab.score.Run;
import periscope.lab.score.ScorePage;
import periscope.lab.score.Truth;
import periscope.service.replay.Take;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Holds a trial's tracks against its flight logs. */
@Command(
    name = "score",
    description = "Score a recording, or a file of --json reports, against the drones' own logs.",
    footer = {
      "  periscope score reports.jsonl --truth flight.gpx --config site.yaml",
      "  periscope score flights --truth flight.ulg --compare other-tracker.yaml --out trial.html"
    })
final class ScoreCommand extends Action {
  @Mixin private SourceOptions source;
  @Mixin private TruthOptions truth;

  @Option(
      names = "--compare",
      paramLabel = "FILE",
      description =
          "Run the recording again with these settings laid over it, for one more row. It may be repeated.")
  private List<Path> others = new ArrayList<>();

  @Option(
      names = "--distance",
      paramLabel = "KIND",
      description =
          "space, ground or range. Without it, space, unless the log has no heights or the tracks no bearings.")
  private @Nullable Distance distance;

  @Option(
      names = "--out",
      paramLabel = "HTML",
      description = "Write a page with the tables and pictures.")
  private @Nullable Path page;

  @Option(names = "--json", description = "Print one object for each run, each on a line.")
  private boolean json;

  @Override
  void run() throws IOException {
    require(truth.given(), "score needs a flight's log, as --truth LOG");
    List<FlightLog> logs = truth.logs();
    List<Run> runs = runs();
    Distance kind = distance != null ? distance : Distance.fitting(runs.get(0), logs);
    // The offsets are the trial's, so all runs get the same: from the first that has tracks.
    Run leading =
        runs.stream()
            .filter(run -> run.scans().stream().anyMatch(scan -> !scan.tracks().isEmpty()))
            .findFirst()
            .orElse(runs.get(0));
    List<Truth> flights = truth.place(logs, leading, kind, err());
    var scores = new ArrayList<FlightScore>();
    for (Run run : runs) {
      scores.add(new FlightScore(run, flights, kind));
    }
    if (json) {
      scores.forEach(score -> out().println(score.json()));
    } else {
      out()
          .println(
              FlightScore.table(scores).markdown()
                  + "\n\n"
                  + scores.get(0).offsets().markdown()
                  + "\n\n"
                  + scores.get(0).againstRange().markdown());
    }
    if (page != null) {
      Files.writeString(page, ScorePage.html(scores));
    }
  }

  private List<Run> runs() throws IOException {
    if (Run.holdsReports(source.path())) {
      require(others.isEmpty(), "--compare needs a recording, since reports cannot be made again");
      return List.of(Run.read(source.path(), source.sensor(), configuration()));
    }
    var takes = new LinkedHashMap<String, List<Take>>();
    takes.put(source.path().toString(), source.takes(this::over));
    for (Path other : others) {
      takes.put(other.toString(), source.takes(base -> over(base).with(YamlFile.read(other))));
    }
    var runs = new ArrayList<Run>();
    for (Map.Entry<String, List<Take>> one : takes.entrySet()) {
      try (var progress = new Progress("score", err(), !json)) {
        runs.add(Run.of(one.getKey(), one.getValue(), progress));
      }
    }
    return runs;
  }
}
