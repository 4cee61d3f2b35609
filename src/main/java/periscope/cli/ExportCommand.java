package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import periscope.replay.Exports;
import periscope.replay.Take;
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
    Matcher name = Pattern.compile("(?is)(.+)(\\.npz|\\.sigmf-meta)").matcher(file.toString());
    require(name.matches(), "--out must end in .npz or .sigmf-meta");
    List<Take> takes = source.takes(this::over);
    for (int i = 0; i < takes.size(); i++) {
      Path numbered =
          takes.size() == 1 ? file : Path.of(name.group(1) + "-" + (i + 1) + name.group(2));
      Exports.write(takes.get(i), numbered);
      out().println("Wrote " + takes.get(i).sensor() + " to " + numbered);
    }
  }
}
