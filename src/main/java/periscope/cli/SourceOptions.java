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
import periscope.formats.arrays.RawFormat;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.recording.Recording;
import periscope.service.replay.Take;
import periscope.sources.samples.IqFiles;
import periscope.sources.samples.Layout;
import periscope.sources.samples.SampleFiles;
import periscope.sources.uplink.UplinkFiles;
import periscope.sources.waveform.CellSurvey;
import periscope.sources.waveform.TimeDomain;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A recording or a sample file, and how to read it. */
final class SourceOptions {
  @Parameters(
      paramLabel = "PATH",
      description =
          "A recording's folder, an E3 or T tracer file, or a .npy, .npz, .mat, SigMF or raw file.")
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
      description = "The file has no header: cf32, ci16, ci8 (hackrf_transfer) or cu8 (rtl_sdr).",
      converter = RawFormats.class)
  private @Nullable RawFormat raw;

  @Mixin private SignalOptions signal;
  @Mixin private PhoneOptions phones;

  /**
   * Says whether the source is a recording or a station's trace, which may hold several sensors.
   */
  boolean isRecording() throws IOException {
    return Recording.isOne(path) || (raw == null && UplinkFiles.isOne(path));
  }

  Path path() {
    return path;
  }

  Optional<String> sensor() {
    return Optional.ofNullable(sensor);
  }

  boolean isCell() throws IOException {
    return signal.isCell() && !isRecording();
  }

  /** Looks at the start of a capture of a cell. */
  CellSurvey survey() throws IOException {
    return IqFiles.survey(path, options(Optional.of(signal.cell())));
  }

  private SampleFiles.Options options(Optional<TimeDomain> waveform) {
    return new SampleFiles.Options(
        Optional.ofNullable(variable),
        Optional.ofNullable(streams),
        axes == null ? List.of() : axes,
        Optional.ofNullable(raw),
        signal.conventions(),
        waveform,
        signal.referenceFile());
  }

  /**
   * Opens the takes as they are stored. A trace has no settings of its own, and so gets the user's.
   */
  List<Take> storedTakes(UnaryOperator<Configuration> settings) throws IOException {
    return takes(Recording.isOne(path) ? UnaryOperator.identity() : settings);
  }

  /** Opens the takes. The function lays the user's settings over each one's own. */
  List<Take> takes(UnaryOperator<Configuration> settings) throws IOException {
    if (axes != null && Set.copyOf(axes).size() < axes.size()) {
      throw new ConfigurationException("--axes names an axis twice");
    }
    if (!isRecording()) {
      signal.rehearse();
      return List.of(SampleFiles.open(path, settings, options(signal.ofdm())));
    }
    boolean recorded = Recording.isOne(path);
    List<Take> all =
        recorded ? Recording.takes(path) : UplinkFiles.takes(path, settings, phones.options());
    List<Take> chosen =
        all.stream()
            .filter(take -> sensor == null || sensor.equals(take.sensor()))
            .map(take -> recorded ? take.under(settings.apply(take.configuration())) : take)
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

  /** Takes a format by any of its usual names. */
  static final class RawFormats implements CommandLine.ITypeConverter<RawFormat> {
    @Override
    public RawFormat convert(String word) {
      return RawFormat.named(word)
          .orElseThrow(
              () ->
                  new CommandLine.TypeConversionException(
                      "'" + word + "' is none of cf32, ci16, ci8 and cu8"));
    }
  }
}
