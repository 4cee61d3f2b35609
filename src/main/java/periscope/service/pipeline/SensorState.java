package periscope.service.pipeline;

import java.util.Locale;

/** Whether a sensor is watching its sky, and if not, why. */
public enum SensorState {
  /** Its radio has just connected, and has sent no usable CPI yet. */
  STARTING,
  SCANNING,
  /** Its radio is connected, and has sent nothing for too long. */
  SILENT,
  /** Its radio sends, but for too long every CPI was refused. */
  REFUSED,
  /** Its radio sends, but its stages or a callback have been stuck for too long. */
  STALLED,
  DISCONNECTED;

  public boolean blind() {
    return this == SILENT || this == REFUSED || this == STALLED;
  }

  /** Returns why a blind sensor is. */
  public String cause() {
    return this == REFUSED
        ? "every CPI was refused"
        : this == STALLED
            ? "its stages or a callback have been stuck"
            : "the radio has sent nothing";
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
