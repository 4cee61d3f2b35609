package periscope.detection.condition;

/** A CPI's samples cannot be used. Nothing that the detector has learned was touched. */
public final class UnusableSamplesException extends Exception {
  private static final long serialVersionUID = 1;

  /** What is wrong with the samples. */
  public enum Flaw {
    NOT_FINITE,
    ALL_ZERO,
    CLIPPED,
    OUT_OF_RANGE
  }

  private final Flaw flaw;

  public UnusableSamplesException(Flaw flaw, String reason) {
    super(reason, null, false, false);
    this.flaw = flaw;
  }

  public Flaw flaw() {
    return flaw;
  }
}
