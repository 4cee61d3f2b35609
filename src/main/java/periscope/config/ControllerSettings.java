package periscope.config;

import java.time.Duration;

/**
 * How to reach a surface's controller.
 *
 * @param place a host, or the path of a serial device
 */
public record ControllerSettings(Kind kind, String place, int port, Duration timeout) {
  /** The ways to talk to a surface. */
  public enum Kind {
    TCP,
    TLS,
    OPENSOURCERIS
  }

  /** Returns what tells one surface from another. */
  public String address() {
    return kind == Kind.OPENSOURCERIS ? place : place + ":" + port;
  }
}
