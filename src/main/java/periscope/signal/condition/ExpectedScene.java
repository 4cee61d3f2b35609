package periscope.signal.condition;

import periscope.signal.dsp.ComplexMatrix;

/** What the lock needs to know of the scene that a dwell was given. */
public interface ExpectedScene {
  /** Says whether there is more to it than the noise that it was learned from. */
  boolean standsOut();

  /** Returns the energy of its error in a CPI, in units of the noise of one sample. */
  double ownError();

  /** Returns Σ_n scene · conj(reference), as one row. */
  ComplexMatrix response();
}
