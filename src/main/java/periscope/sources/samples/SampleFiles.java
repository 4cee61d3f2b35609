package periscope.sources.samples;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.formats.Figures;
import periscope.formats.arrays.ArrayFile;
import periscope.formats.arrays.ArrayFiles;
import periscope.formats.arrays.Capture;
import periscope.formats.arrays.NumberArray;
import periscope.formats.arrays.RawFormat;
import periscope.formats.arrays.Sigmf;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.replay.Conventions;
import periscope.service.replay.Take;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.UserBeams;
import periscope.sources.waveform.NrSignal;
import periscope.sources.waveform.TimeDomain;

/** Opens a user's sample file as a take. */
public final class SampleFiles {
  private static final Logger LOG = LoggerFactory.getLogger(SampleFiles.class);
  private static final String SENSOR = "file";

  /** A carrier this close to the configured one changes no speed by more than the same share. */
  private static final double SAME_CARRIER = 1e-3;

  /**
   * How to read a file.
   *
   * @param streams the variable or the file that holds what was sent
   * @param ofdm present if the file holds time-domain IQ
   * @param referenceFile holds the reference channel of such IQ, if the file has only the echoes
   */
  public record Options(
      Optional<String> variable,
      Optional<String> streams,
      List<Layout.Role> axes,
      Optional<RawFormat> raw,
      Conventions conventions,
      Optional<TimeDomain> ofdm,
      Optional<Path> referenceFile) {
    public static final Options PLAIN =
        new Options(
            Optional.empty(),
            Optional.empty(),
            List.of(),
            Optional.empty(),
            Conventions.OURS,
            Optional.empty(),
            Optional.empty());
  }

  private SampleFiles() {}

  /**
   * Opens a file. The function lays the user's settings over a base: the defaults, or an export's.
   */
  public static Take open(Path file, UnaryOperator<Configuration> settings, Options options)
      throws IOException {
    ArrayFile arrays = ArrayFiles.open(file, options.raw(), options.variable());
    Optional<Take> exported = Exports.read(file, arrays);
    if (exported.isPresent()) {
      return exported.get().under(settings.apply(exported.get().configuration()));
    }
    Configuration configuration = settings.apply(Configuration.defaults());
    NumberArray array = ArrayFiles.choose(file, arrays, options.variable()).asComplex();
    Sigmf sigmf = arrays instanceof Sigmf it ? it : null;
    if (sigmf != null) {
      // A cell may lie anywhere in its capture.
      double slackHz =
          options.ofdm().orElse(null) instanceof NrSignal
              ? sigmf.global().path("core:sample_rate").asDouble() / 2
              : 0;
      warnOfCarrier(file, sigmf, configuration.site().radio(), slackHz);
    }
    return options.ofdm().isPresent()
        ? new Take(
            SENSOR,
            configuration.reduced(),
            OptionalDouble.empty(),
            IqFiles.opener(array, sigmf, configuration, options))
        : new Take(
            SENSOR,
            configuration,
            OptionalDouble.empty(),
            bySubcarrier(file, arrays, array, sigmf, configuration, options));
  }

  private static Take.Opener bySubcarrier(
      Path file,
      ArrayFile arrays,
      NumberArray array,
      @Nullable Sigmf sigmf,
      Configuration configuration,
      Options options)
      throws IOException {
    Site site = configuration.site();
    int streamCount = configuration.streams();
    NumberArray streams =
        (site.plain() && options.streams().isEmpty())
            ? null
            : Layout.arrange(
                streams(file, arrays, options).asComplex(),
                options.axes(),
                streamCount,
                site.radio());
    boolean interleaved = sigmf != null && array.length(1) > 1;
    NumberArray received =
        Layout.arrange(
            interleaved ? Layout.ofChannels(array, site.radio()) : array,
            interleaved ? List.of() : options.axes(),
            site.antennas(),
            site.radio());
    // A file has no plan of its own, so it is taken to have been made under the one that "design"
    // gives.
    BeamPlan plan =
        site.plain()
            ? BeamPlan.plain(site)
            : new BeamDesigner(DesignModel.of(site, configuration.beams()))
                .design(UserBeams.configured(site, configuration.users()));
    long perCpi = received.count() / received.length(0) / (interleaved ? array.length(1) : 1);
    return () ->
        new ArrayReader(
            site,
            received,
            sigmf == null ? (double) received.length(0) : (double) array.length(0) / perCpi,
            streams,
            0,
            options.conventions(),
            new CaptureTimeline(site, plan, array.name(), captures(sigmf), perCpi));
  }

  static Capture.Source captures(@Nullable Sigmf sigmf) throws IOException {
    return sigmf == null ? () -> null : sigmf.captures();
  }

  private static void warnOfCarrier(Path file, Sigmf sigmf, Radio radio, double slackHz)
      throws IOException {
    double hertz = sigmf.frequencyFurthestFrom(radio.carrierHz()).orElse(radio.carrierHz());
    if (Math.abs(hertz - radio.carrierHz()) > Math.max(slackHz, SAME_CARRIER * radio.carrierHz())) {
      LOG.warn(
          "{} has a capture with the core:frequency {}, but radio.carrier_hz is {}; its range rates come out {} times the true ones",
          file,
          Figures.of(hertz, "Hz"),
          Figures.of(radio.carrierHz(), "Hz"),
          Math.round(1000 * hertz / radio.carrierHz()) / 1000.0);
    }
  }

  private static NumberArray streams(Path file, ArrayFile arrays, Options options)
      throws IOException {
    String name = options.streams().orElse("streams");
    if (arrays.sizes().containsKey(name)) {
      return arrays.open(name);
    }
    if (options.streams().isPresent()) {
      return ArrayFiles.choose(
          Path.of(name),
          ArrayFiles.open(Path.of(name), options.raw(), Optional.empty()),
          Optional.empty());
    }
    throw new UnreadableFileException(
        file,
        "holds no streams, which a site with a surface needs; name them with --streams. If it holds channel estimates, "
            + "give a --config with ris: {enabled: false}, such as config/plain.yaml");
  }
}
