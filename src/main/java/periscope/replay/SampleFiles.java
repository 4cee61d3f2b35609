package periscope.replay;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import periscope.arrays.ArrayFile;
import periscope.arrays.ArrayFiles;
import periscope.arrays.NumberArray;
import periscope.arrays.Sigmf;
import periscope.arrays.UnreadableFileException;
import periscope.beam.BeamDesigner;
import periscope.beam.BeamPlan;
import periscope.beam.DesignModel;
import periscope.beam.UserBeams;
import periscope.config.Configuration;
import periscope.dsp.SampleFormat;
import periscope.site.Site;

/** Opens a user's sample file as a take. */
public final class SampleFiles {
  private static final String SENSOR = "file";

  /**
   * How to read a file.
   *
   * @param streams with a surface: the variable or the file that holds what was sent
   * @param ofdm present if the file holds time-domain IQ
   */
  public record Options(
      Optional<String> variable,
      Optional<String> streams,
      List<Layout.Role> axes,
      Optional<SampleFormat> raw,
      Conventions conventions,
      Optional<OfdmSignal> ofdm) {
    public static final Options PLAIN =
        new Options(
            Optional.empty(),
            Optional.empty(),
            List.of(),
            Optional.empty(),
            Conventions.OURS,
            Optional.empty());
  }

  private SampleFiles() {}

  /**
   * Opens a file. The function lays the user's settings over a base: the defaults, or an export's.
   */
  public static Take open(Path file, UnaryOperator<Configuration> settings, Options options)
      throws IOException {
    ArrayFile arrays = ArrayFiles.open(file, options.raw());
    Optional<Take> exported = Exports.read(file, arrays);
    if (exported.isPresent()) {
      return exported.get().under(settings.apply(exported.get().configuration()));
    }
    Configuration configuration = settings.apply(Configuration.defaults());
    NumberArray array = ArrayFiles.choose(file, arrays, options.variable()).asComplex();
    Sigmf sigmf = arrays instanceof Sigmf it ? it : null;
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
    int streamCount = configuration.users().positionsM().size() + 1;
    NumberArray streams =
        site.plain()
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
    long perCpi = array.length(0) / received.length(0);
    return () ->
        new ArrayReader(
            site,
            received,
            Objects.requireNonNullElse(streams, received),
            0,
            options.conventions(),
            (index, cpi) -> {
              Map.Entry<Long, Long> gap =
                  sigmf == null ? null : sigmf.lostBefore().floorEntry(index * perCpi);
              long dwell = index + (gap == null ? 0 : gap.getValue() / perCpi);
              cpi.sequence = dwell + 1;
              cpi.beam = (int) (dwell % site.cpisPerScan());
              cpi.timeNs =
                  (sigmf == null ? 0 : sigmf.startNs())
                      + Math.round(dwell * site.radio().dwellS() * 1e9);
              return plan;
            });
  }

  private static NumberArray streams(Path file, ArrayFile arrays, Options options)
      throws IOException {
    String name = options.streams().orElse("streams");
    if (arrays.sizes().containsKey(name)) {
      return arrays.open(name);
    }
    if (options.streams().isPresent()) {
      return ArrayFiles.choose(
          Path.of(name), ArrayFiles.open(Path.of(name), options.raw()), Optional.empty());
    }
    throw new UnreadableFileException(
        file,
        "holds no streams, which a site with a surface needs; name them with --streams. If it holds channel estimates, "
            + "give a --config with ris: {enabled: false}, such as config/plain.yaml");
  }

  private static Take.Opener timeDomain(
      NumberArray array, @Nullable Sigmf sigmf, Site site, Options options)
      throws UnreadableFileException {
    int channels = site.antennas() + 1;
    NumberArray flat = array.withoutUnitAxes();
    NumberArray bySample =
        flat.axes() == 1 && sigmf == null
            ? flat.split(0, flat.count() / channels, channels)
            : flat.axes() == 2 && flat.length(0) < flat.length(1) ? flat.rearranged(1, 0) : flat;
    if (bySample.axes() != 2 || bySample.length(1) != channels) {
      throw new UnreadableFileException(
          array.name(),
          "has the shape "
              + NumberArray.describe(array.shape())
              + ", but the configuration needs [sample, channel] = [any, "
              + channels
              + "]: the reference, and a channel for each of base_station.rx_elements");
    }
    OfdmSignal given = options.ofdm().orElseThrow();
    OfdmSignal signal =
        sigmf != null
                && given.sampleRateHz().isEmpty()
                && sigmf.global().path("core:sample_rate").asDouble() > 0
            ? given.at(sigmf.global().get("core:sample_rate").asDouble())
            : given;
    OfdmGrid grid = OfdmGrid.of(site, signal);
    return () ->
        new OfdmReader(
            site,
            grid,
            options.conventions(),
            new ArrayIq(
                bySample,
                sigmf == null ? 0 : sigmf.startNs(),
                sigmf == null ? new TreeMap<>() : sigmf.lostBefore()),
            array.name());
  }
}
