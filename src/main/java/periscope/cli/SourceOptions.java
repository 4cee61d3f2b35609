package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.io.arrays.UnreadableFileException;
import periscope.io.recording.Recording;
import periscope.io.replay.Take;
import periscope.io.samples.Layout;
import periscope.io.samples.SampleFiles;
import periscope.signal.dsp.SampleFormat;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A recording or a sample file, and how to read it. */
final class SourceOptions {
  @Parameters(
      paramLabel = "PATH",
      description = "A recording's folder, or a .npy, .npz, .mat, SigMF or raw file.")
  private Path path;

  @Option(
      names = "--sensor",
      paramLabel = "NAME",
      description = "Of a recording, only this sensor's takes.")
  private @Nullable String sensor;

  @Option(
      names = "--variable",
      paramLabel = "NAME",
      description = "The array, or the SigMF recording, that holds the samples.")
  private @Nullable String variable;

  @Option(
      names = "--streams",
      paramLabel = "NAME",
      description = "The variable or file that holds what was sent; a surface needs it.")
  private @Nullable String streams;

  @Option(
      names = "--axes",
      split = ",",
      paramLabel = "AXIS",
      description = "The array's axes, if they are not cpi,antenna,symbol,subcarrier.")
  private @Nullable List<Layout.Role> axes;

  @Option(
      names = "--raw",
      paramLabel = "FORMAT",
      description = "The file has no header: cf32 or ci16.")
  private @Nullable SampleFormat raw;

  @Mixin private SignalOptions signal;

  /** Says whether the source is a recording, which may hold several sensors. */
  boolean isRecording() {
    return Recording.isOne(path);
  }

  /** Opens the takes. The function lays the user's settings over each one's own. */
  List<Take> takes(UnaryOperator<Configuration> settings) throws IOException {
    if (axes != null && Set.copyOf(axes).size() < axes.size()) {
      throw new ConfigurationException("--axes names an axis twice");
    }
    if (!Recording.isOne(path)) {
      return List.of(
          SampleFiles.open(
              path,
              settings,
              new SampleFiles.Options(
                  Optional.ofNullable(variable),
                  Optional.ofNullable(streams),
                  axes == null ? List.of() : axes,
                  Optional.ofNullable(raw),
                  signal.conventions(),
                  signal.ofdm(),
                  signal.referenceFile())));
    }
    List<Take> all = Recording.takes(path);
    List<Take> chosen =
        all.stream()
            .filter(take -> sensor == null || sensor.equals(take.sensor()))
            .map(take -> take.under(settings.apply(take.configuration())))
            .toList();
    if (chosen.isEmpty()) {
      throw new UnreadableFileException(
          path,
          "has no sensor "
              + sensor
              + ", but "
              + all.stream().map(Take::sensor).distinct().collect(Collectors.joining(", ")));
    }
    return chosen;
  }
}
