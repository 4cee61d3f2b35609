package periscope.service.pipeline;

import java.util.Locale;

/** What the surface's own return says of a calibrated site. */
public enum SiteState {
  /** The site is not calibrated, or its plans give nothing to judge by. */
  UNWATCHED(""),
  MATCHES(""),
  MISMATCH("the site no longer matches its calibration"),
  NOT_SWITCHING("the surface does not switch, or the station no longer lights it");

  private final String doubt;

  SiteState(String doubt) {
    this.doubt = doubt;
  }

  /** Returns why bearings cannot be trusted; empty if nothing speaks against them. */
  public String doubt() {
    return doubt;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
