package periscope.config;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import periscope.formats.arrays.Text;

/**
 * The user's own settings for Kafka's clients. This is no record, so that a password cannot reach a
 * log by {@code toString}.
 */
public final class KafkaProperties {
  private static final int MOST_BYTES = 1 << 20;

  private final Optional<Setting> file;

  KafkaProperties(Setting file) {
    this.file = file.isNone() ? Optional.empty() : Optional.of(file);
  }

  /** Reads the file, and lays it over the given settings. */
  public Map<String, Object> over(Map<String, Object> ours) {
    var all = new HashMap<>(ours);
    file.map(KafkaProperties::read)
        .ifPresent(
            read ->
                read.forEach((key, value) -> all.put(key.toString(), value.toString().strip())));
    return all;
  }

  /** Returns an error for settings that Kafka has turned down. */
  public ConfigurationException refused(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String fault = "is refused by Kafka's client: " + root.getMessage();
    return file.map(setting -> setting.error(fault))
        .orElse(new ConfigurationException("the output " + fault));
  }

  private static Properties read(Setting setting) {
    var properties = new Properties();
    try (InputStream in = Files.newInputStream(setting.file())) {
      byte[] bytes = in.readNBytes(MOST_BYTES + 1);
      if (bytes.length > MOST_BYTES) {
        throw setting.error("is longer than 1 MB, so it is no file of settings");
      }
      properties.load(new StringReader(Text.decode(bytes)));
    } catch (IOException | IllegalArgumentException e) {
      throw setting.error(
          "cannot be read: "
              + setting.file()
              + (e instanceof NoSuchFileException ? ": no such file" : ": " + e.getMessage()));
    }
    for (String key : properties.stringPropertyNames()) {
      // Kafka passes over a key that it does not know, and would then send without TLS.
      if (key.equals(key.toUpperCase(Locale.ROOT)) || Character.isUpperCase(key.charAt(0))) {
        throw setting.error(
            "has a key that starts with a capital, or a line without a key; Kafka's keys look like security.protocol");
      }
    }
    return properties;
  }
}
