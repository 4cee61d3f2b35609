package periscope.detection;

/** What a picture of a range-Doppler map shows. */
public enum MapView {
  /** The echo as it arrived, before anything was corrected or cancelled. */
  RAW,
  /** The fixed scene that has been learned. */
  FIXED,
  /** What is left, and gives the plots. */
  LIVE
}
