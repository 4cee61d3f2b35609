package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import periscope.formats.chart.Table;
import periscope.lab.score.RecordedTrial;
import periscope.lab.score.Scoreboard;
import periscope.lab.score.SimulatedTrial;
import periscope.lab.score.Trial;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the scoreboard. */
@Command(
    name = "scoreboard",
    description =
        "Score the radar on labelled recordings and seeded scenes, beside a textbook radar.",
    footer = {
      "  periscope scoreboard",
      "  periscope scoreboard recordings --config other-tracker.yaml"
    })
final class ScoreboardCommand extends Action {
  @Parameters(
      paramLabel = "DIR",
      description =
          "A folder of recordings: NAME.npy, with NAME.yaml and its true ranges in NAME.csv.")
  private List<Path> folders = new ArrayList<>();

  @Option(names = "--no-scenes", description = "Leave out the simulated scenes.")
  private boolean noScenes;

  @Option(names = "--seed", paramLabel = "N", description = "Of the scenes' noise and fading.")
  private long seed = 1;

  @Override
  void run() throws IOException {
    require(!noScenes || !folders.isEmpty(), "--no-scenes needs a folder of recordings");
    var recordings = new ArrayList<Trial>();
    for (Path folder : folders) {
      recordings.addAll(RecordedTrial.in(folder));
    }
    print("recordings", recordings);
    print("scenes", noScenes ? List.of() : SimulatedTrial.all(seed));
  }

  private void print(String what, List<Trial> trials) throws IOException {
    if (trials.isEmpty()) {
      return;
    }
    Table table;
    try (var progress = new Progress(what, err(), true)) {
      table = Scoreboard.of(trials, this::over, progress);
    }
    out().println(table.markdown());
  }
}
