package periscope.service.pipeline;

import java.util.Locale;

/** Everything that can go wrong and is survived. Each has a counter and a rate-limited log line. */
public enum Fault {
  // A CPI was refused.
  MALFORMED_CPI(true),
  WRONG_SIZE(true),
  UNKNOWN_FORMAT(true),
  UNKNOWN_PLAN(true),
  UNKNOWN_BEAM(true),
  NOT_FINITE(true),
  ALL_ZERO(true),
  CLIPPED(true),
  OUT_OF_RANGE(true),
  DUPLICATE(true),
  TIME_BACKWARDS(true),
  STAGE_EXCEPTION(true),

  // Another message was refused.
  BAD_MESSAGE(false),
  BAD_CHANNELS(false),

  // A connection was refused or closed.
  BAD_FRAMING(false),
  OVERSIZED(false),
  WRONG_TOKEN(false),
  NO_HELLO(false),
  TOO_MANY_CONNECTIONS(false),
  TOO_MANY_SENSORS(false),
  SURFACE_TAKEN(false),
  UNREAD_REPLIES(false),
  REPLACED(false),

  // A sensor went blind.
  SILENT_RADIO(false),

  // A target or a scan was left out.

  TOO_MANY_TARGETS(false),
  NO_LOCATION(false),
  OUT_OF_STEP(false),
  BAD_SURVEY(false),
  FUSION_BEHIND(false),
  FUSION_EXCEPTION(false),

  // Something beside the radar failed.
  DESIGN_EXCEPTION(false),
  CONTROLLER_LOST(false),
  RECORDING_BEHIND(false),
  RECORDING_FULL(false),
  RECORDING_FAILED(false),
  OUTPUT_BEHIND(false),
  OUTPUT_FAILED(false),
  BROWSER_BEHIND(false),
  INTERNAL_ERROR(false);

  private final boolean refusesCpi;

  Fault(boolean refusesCpi) {
    this.refusesCpi = refusesCpi;
  }

  public boolean refusesCpi() {
    return refusesCpi;
  }

  /** Returns the name that the metrics and the log use. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
