package periscope.detection.reduce;

import periscope.dsp.Batch;
import periscope.dsp.ComplexMatrix;

/**
 * A CPI that is read a {@link Batch} of symbols at a time, with a subcarrier in each row, at powers
 * near 1. Each member of a team reads for itself, and may read a batch more than once.
 */
public interface Symbols {
  /** Returns how many rows a batch must have; those past the subcarriers are working memory. */
  int rows();

  int streams();

  /**
   * Turns to the batch that starts at a symbol. Lanes past the CPI's end hold other samples of it.
   */
  void seek(int first, int member);

  /** Writes what a stream sent, times a row of factors. */
  void sent(int stream, ComplexMatrix factors, int member, Batch out);

  void heard(int channel, int member, Batch out);

  /** Returns what takes the values that were heard to the samples' own units. */
  double heardScale();

  double sentScale();
}
