package periscope.sources.uplink;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.detection.Cpi;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.replay.CpiReader;
import periscope.service.replay.Take;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/** Opens an E3 trace or a T tracer's recording, as one take for each phone. */
public final class UplinkFiles {
  private static final Logger LOG = LoggerFactory.getLogger(UplinkFiles.class);

  private static final double HIGHEST_CARRIER_HZ = 71e9;

  private UplinkFiles() {}

  public static boolean isOne(Path file) throws IOException {
    return Files.isRegularFile(file)
        && (E3Trace.begins(start(file)) || TTracer.begins(start(file)));
  }

  /** The function lays the user's settings over what the file implies. */
  public static List<Take> takes(
      Path file, UnaryOperator<Configuration> settings, UplinkOptions options) throws IOException {
    var first = new LinkedHashMap<String, List<Sounding>>();
    var phones = new Phones(options.phones(), false);
    try (SoundingSource source = open(file, false)) {
      for (Sounding sounding; (sounding = source.next()) != null; ) {
        List<Sounding> own =
            phones
                .nameOf(sounding)
                .map(name -> first.computeIfAbsent(name, unused -> new ArrayList<>()))
                .orElse(null);
        if (own != null && own.size() < Numerology.SOUNDINGS_NEEDED) {
          own.add(sounding);
        }
      }
    }
    first.values().removeIf(own -> own.size() < Numerology.SOUNDINGS_NEEDED);
    if (first.isEmpty()) {
      throw new UnreadableFileException(
          file,
          "holds no phone with "
              + Numerology.SOUNDINGS_NEEDED
              + " soundings or more. It needs periodic SRS without hopping, and with their samples: Aerial's srs_iq_samples, or the T tracer's "
              + TTracer.EVENT);
    }
    var takes = new ArrayList<Take>();
    first.forEach(
        (name, own) -> {
          Configuration configuration =
              configure(name, Numerology.of(own, options.spacingHz()), settings, takes.isEmpty());
          takes.add(
              new Take(
                  name,
                  configuration,
                  OptionalDouble.empty(),
                  () ->
                      new Reader(
                          open(file, true),
                          new Phones(options.phones(), true),
                          name,
                          configuration.site())));
        });
    return takes;
  }

  private static Configuration configure(
      String phone, Numerology numerology, UnaryOperator<Configuration> settings, boolean first) {
    // The range rates that can be told apart depend on the user's carrier, so that is read under
    // the narrowest of them.
    DoubleFunction<Configuration> at =
        carrierHz ->
            settings.apply(Configuration.parse("the soundings", numerology.defaults(carrierHz)));
    Configuration whole =
        at.apply(at.apply(HIGHEST_CARRIER_HZ).forSensor(phone).site().radio().carrierHz());
    Configuration own =
        whole.forSensor(phone).with(YamlFile.parse("the soundings", numerology.radio()));
    if (!UplinkOptions.placed(whole, phone, first)) {
      LOG.warn("{}", UplinkOptions.unplaced(phone));
      own = own.with(YamlFile.parse("the soundings", "base_station: {tx_position_m: unknown}"));
    }
    numerology.require(own.site(), phone);
    return own;
  }

  private static ByteBuffer start(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return ByteBuffer.wrap(in.readNBytes(28)).order(ByteOrder.LITTLE_ENDIAN);
    }
  }

  private static SoundingSource open(Path file, boolean quiet) throws IOException {
    boolean trace = E3Trace.begins(start(file));
    var records = new Records(file.toString(), Files.newInputStream(file), Files.size(file), quiet);
    return trace ? new E3Trace(records) : new TTracer(records);
  }

  private static final class Reader implements CpiReader {
    private final SoundingSource source;
    private final Phones phones;
    private final Optional<String> name;
    private final SoundingCpis cpis;
    private final BeamPlan plan;

    Reader(SoundingSource source, Phones phones, String name, Site site) {
      this.source = source;
      this.phones = phones;
      this.name = Optional.of(name);
      cpis = new SoundingCpis(site);
      plan = BeamPlan.plain(site);
    }

    @Override
    public @Nullable Cpi next() throws IOException {
      for (Sounding sounding; (sounding = source.next()) != null; ) {
        Cpi cpi = phones.nameOf(sounding).equals(name) ? cpis.add(sounding) : null;
        if (cpi != null) {
          return cpi;
        }
      }
      return null;
    }

    @Override
    public BeamPlan plan() {
      return plan;
    }

    @Override
    public double progress() {
      return source.progress();
    }

    @Override
    public long gaps() {
      return cpis.missed;
    }

    @Override
    public void close() throws IOException {
      source.close();
    }
  }
}
