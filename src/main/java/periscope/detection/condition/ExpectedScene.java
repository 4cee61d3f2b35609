package periscope.detection.condition;

/** What the correction of the radio needs to know of the scene that a dwell was given. */
public interface ExpectedScene {
  /** Says whether there is more to it than the noise that it was learned from. */
  boolean standsOut();

  /** Returns the energy, over the noise of one sample, from which it does. */
  double leastSnr();

  /** Returns the energy of its error in a CPI, in units of the noise of one sample. */
  double ownError();

  /** Returns the noise of one sample in the last CPIs, or 0 if it is not known yet. */
  double noise();

  /** Returns where its strongest reflector lies, as the turn from one subcarrier to the next. */
  double strongestDelayRad();

  /** Says whether a known mover without Doppler is at that reflector's range. */
  boolean moverAtStrongest();

  /** Says whether one is at the range of another reflector. */
  boolean moverInTheRest();
}
