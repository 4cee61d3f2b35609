package periscope.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import periscope.sources.waveform.CellSurvey;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Says what a capture of a cell holds, and writes a configuration for it. */
@Command(
    name = "inspect",
    description =
        "Say what cell a capture holds and how well it is heard, and write a configuration that fits.",
    footer = {
      "  periscope inspect capture.sigmf-meta --out cell.yaml",
      "  periscope inspect capture.cs8 --sample-rate 19.2e6 --frequency 1815.3e6"
    })
final class InspectCommand extends Action {
  @Mixin private SourceOptions source;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description =
          "Write the configuration here, if there is no such file yet. Without it, it is printed.")
  private @Nullable Path file;

  @Override
  void run() throws IOException {
    CellSurvey survey = source.survey();
    out().println(survey.table().markdown());
    if (file == null) {
      out().println("\n" + survey.yaml());
    } else {
      Files.writeString(file, survey.yaml(), StandardOpenOption.CREATE_NEW);
    }
  }
}
