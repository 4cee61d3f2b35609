package periscope.config;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import periscope.tracking.track.Kind;

/**
 * Where tracks are sent.
 *
 * @param topic for Kafka; otherwise empty
 * @param options the numbers in the address's query
 * @param networkInterface the name of the one that multicast leaves by; empty for the system's
 *     choice
 * @param kinds those of the tracks that are sent
 */
public record Output(
    Format format,
    String host,
    int port,
    String topic,
    Map<String, Integer> options,
    String networkInterface,
    Set<Kind> kinds) {
  /** The formats. */
  public enum Format {
    ASTERIX,
    COT,
    KAFKA
  }

  @Override
  public String toString() {
    return format.name().toLowerCase(Locale.ROOT)
        + "://"
        + host
        + ":"
        + port
        + (topic.isEmpty() ? "" : "/" + topic);
  }
}
