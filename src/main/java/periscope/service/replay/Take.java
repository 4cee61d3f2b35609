package periscope.service.replay;

import java.io.IOException;
import java.util.OptionalDouble;
import java.util.function.Function;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.detection.DetectorSettings;
import periscope.proto.RecordingProto;
import periscope.service.pipeline.Processing;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.tracking.track.TrackerSettings;

/**
 * One sensor's CPIs from one connection or file, which can be read any number of times.
 *
 * @param threshold the tracker's, if it is known for this configuration
 */
public record Take(
    String sensor,
    Configuration configuration,
    OptionalDouble threshold,
    boolean simulated,
    Opener opener) {
  /** Makes a take of real echoes. */
  public Take(String sensor, Configuration configuration, OptionalDouble threshold, Opener opener) {
    this(sensor, configuration, threshold, false, opener);
  }

  /** Starts at the first CPI. */
  public interface Opener {
    CpiReader open() throws IOException;
  }

  /** Returns the take that a recording or an export describes. */
  public static Take of(
      Object source, RecordingProto.Take header, Function<Configuration, Opener> opener) {
    Configuration configuration =
        Configuration.parse(source + " (its configuration)", header.getConfiguration());
    // The paper's methods never change.
    boolean holds =
        header.getDetectorRevision() == Processing.REVISION
            || (configuration.detector().method() == DetectorSettings.Method.PAPER
                && configuration.tracker().method() == TrackerSettings.Method.PAPER);
    return new Take(
        header.getSensor(),
        configuration,
        holds ? OptionalDouble.of(header.getThreshold()) : OptionalDouble.empty(),
        header.getSimulated(),
        opener.apply(configuration));
  }

  /** Returns the same echoes under other settings, which must leave their shape as it is. */
  public Take under(Configuration given) {
    Radio radio = configuration.site().radio();
    Configuration other =
        configuration
            .reducedFrom()
            .map(from -> given.reducedTo(radio.symbols(), radio.subcarriers(), from))
            .orElse(given);
    if (!shape(other.site()).equals(shape(configuration.site()))) {
      throw new ConfigurationException(
          "the recording has "
              + shape(configuration.site())
              + ", but --config gives "
              + shape(other.site())
              + "; change only how it is processed");
    }
    boolean same =
        other.site().equals(configuration.site())
            && other.detector().equals(configuration.detector())
            && other.tracker().equals(configuration.tracker());
    return new Take(sensor, other, same ? threshold : OptionalDouble.empty(), simulated, opener);
  }

  public Processing processing() {
    return threshold.isPresent()
        ? new Processing(
            configuration.site(),
            configuration.detector(),
            configuration.tracker(),
            threshold.getAsDouble())
        : Processing.calibrated(
            configuration.site(), configuration.detector(), configuration.tracker());
  }

  public RecordingProto.Take header() {
    return header(sensor, configuration, processing(), simulated);
  }

  public static RecordingProto.Take header(
      String sensor, Configuration configuration, Processing processing, boolean simulated) {
    return RecordingProto.Take.newBuilder()
        .setSimulated(simulated)
        .setSensor(sensor)
        .setConfiguration(configuration.portableYaml())
        .setThreshold(processing.threshold())
        .setDetectorRevision(Processing.REVISION)
        .build();
  }

  private static String shape(Site site) {
    return site.antennas()
        + " antennas x "
        + site.radio().symbols()
        + " symbols x "
        + site.radio().subcarriers()
        + " subcarriers"
        + (site.plain()
            ? " and no surface"
            : ", " + site.scan().beams() + " beams and " + site.aperture().size() + " elements");
  }
}
