package periscope.detection.condition;

import periscope.dsp.ComplexMatrix;

/** What was done to the samples of the last CPI, for those who read them again. */
public interface Corrections {
  /** Returns a weight in amplitude, which is below 1 where interference was loud. */
  double symbolWeight(int symbol);

  double subcarrierWeight(int subcarrier);

  /** Writes what a sample is multiplied by, weights included, into the symbol's column of a row. */
  void factor(int symbol, int subcarrier, ComplexMatrix into);
}
