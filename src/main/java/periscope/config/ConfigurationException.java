package periscope.config;

/** A file cannot be used. The message names the place, the fault and the cure. */
public final class ConfigurationException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ConfigurationException(String message) {
    super(message);
  }
}
