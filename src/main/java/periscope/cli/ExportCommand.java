package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import periscope.service.replay.Take;
import periscope.sources.samples.Exports;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes a recording in a format that other tools read. */
@Command(
    name = "export",
    description = "Write a recording as SigMF or as NumPy. Both replay.",
    footer = {
      "  periscope export flights --out flight.sigmf-meta",
      "  periscope export flights --out flight.npz"
    })
final class ExportCommand extends Action {
  @Mixin private SourceOptions source;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      required = true,
      description = "Ends in .npz or .sigmf-meta. Several takes get a number each.")
  private Path file;

  @Override
  void run() throws IOException {
    require(Exports.knows(file), "--out must end in .npz or .sigmf-meta");
    List<Take> takes = source.takes(this::over);
    List<Path> files = Exports.writeAll(takes, file);
    for (int i = 0; i < takes.size(); i++) {
      out().println("Wrote " + takes.get(i).sensor() + " to " + files.get(i));
    }
  }
}
