package periscope.io.samples;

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
import periscope.config.Figures;
import periscope.io.arrays.ArrayFile;
import periscope.io.arrays.ArrayFiles;
import periscope.io.arrays.Capture;
import periscope.io.arrays.NumberArray;
import periscope.io.arrays.Sigmf;
import periscope.io.arrays.UnreadableFileException;
import periscope.io.replay.Conventions;
import periscope.io.replay.Take;
import periscope.signal.dsp.SampleFormat;
import periscope.signal.waveform.TimeDomain;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.UserBeams;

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
      Optional<SampleFormat> raw,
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
      warnOfCarrier(file, sigmf, configuration.site().radio());
    }
    return new Take(
        SENSOR,
        configuration,
        OptionalDouble.empty(),
        options.ofdm().isPresent()
            ? timeDomain(array, sigmf, configuration.site(), options)
            : bySubcarrier(file, arrays, array, sigmf, configuration, options));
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

  private static Capture.Source captures(@Nullable Sigmf sigmf) throws IOException {
    return sigmf == null ? () -> null : sigmf.captures();
  }

  private static void warnOfCarrier(Path file, Sigmf sigmf, Radio radio) throws IOException {
    double hertz = sigmf.frequencyFurthestFrom(radio.carrierHz()).orElse(radio.carrierHz());
    if (Math.abs(hertz / radio.carrierHz() - 1) > SAME_CARRIER) {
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

  /**
   * Returns time-domain IQ as [sample][channel]. One without a shape has its channels interleaved.
   */
  private static NumberArray bySample(NumberArray array, boolean sigmf, int channels, String which)
      throws UnreadableFileException {
    NumberArray flat = array.withoutUnitAxes();
    NumberArray bySample =
        sigmf
            ? array
            : flat.axes() == 1
                ? flat.split(0, flat.count() / channels, channels)
                : flat.axes() == 2 && flat.length(0) < flat.length(1)
                    ? flat.rearranged(1, 0)
                    : flat;
    if (bySample.axes() != 2 || bySample.length(1) != channels) {
      throw new UnreadableFileException(
          array.name(),
          "has the shape "
              + NumberArray.describe(array.shape())
              + ", but the configuration needs [sample, channel] = [any, "
              + channels
              + "]: "
              + which);
    }
    return bySample;
  }

  private static NumberArray withReference(NumberArray echoes, Path file, Options options)
      throws IOException {
    ArrayFile arrays = ArrayFiles.open(file, options.raw(), Optional.empty());
    NumberArray reference =
        bySample(
            ArrayFiles.choose(file, arrays, Optional.empty()).asComplex(),
            arrays instanceof Sigmf,
            1,
            "the reference alone");
    if (reference.length(0) != echoes.length(0)) {
      LOG.warn(
          "{} has {} samples and {} has {}; they are taken to start together",
          file,
          reference.length(0),
          echoes.name(),
          echoes.length(0));
    }
    return NumberArray.joined(echoes.name(), List.of(reference, echoes));
  }

  private static Take.Opener timeDomain(
      NumberArray array, @Nullable Sigmf sigmf, Site site, Options options) throws IOException {
    String echoes = "a channel for each of base_station.rx_elements";
    NumberArray bySample =
        options.referenceFile().isPresent()
            ? withReference(
                bySample(array, sigmf != null, site.antennas(), echoes),
                options.referenceFile().get(),
                options)
            : bySample(
                array,
                sigmf != null,
                site.antennas() + 1,
                "the reference, and "
                    + echoes
                    + "; a reference in a file of its own is given with --reference FILE");
    TimeDomain given = options.ofdm().orElseThrow();
    double statedHz = sigmf == null ? 0 : sigmf.global().path("core:sample_rate").asDouble();
    TimeDomain signal = statedHz > 0 ? given.orAt(statedHz) : given;
    double rateHz = signal.sampleRateHz(site);
    return () ->
        signal.read(
            site,
            options.conventions(),
            new ArrayIq(bySample, captures(sigmf), rateHz),
            array.name());
  }
}
