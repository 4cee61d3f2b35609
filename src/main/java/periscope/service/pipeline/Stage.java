package periscope.service.pipeline;

import java.util.Locale;

/** The steps whose duration is measured. */
public enum Stage {
  /** From a CPI's last byte until its sensor's thread takes it. */
  QUEUE,
  CORRELATE,
  EXTRACT,
  TRACK,
  /** From the last byte of a scan until its report is handed to the socket. */
  END_TO_END;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
