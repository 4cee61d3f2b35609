package periscope.sources.waveform;

import java.util.OptionalInt;
import java.util.function.Supplier;
import periscope.detection.Cpi;

/** What is done for one kind of signal, once its symbols have been found. */
interface Receiver {
  /** Returns how many samples before its prefix ends a symbol is cut. */
  int lead();

  /**
   * Tunes to the signal after its timing was found anew, and returns where a period truly starts;
   * or nothing if it cannot be used.
   *
   * @param first whether no CPI has been made yet
   */
  OptionalInt lock(int origin, boolean first);

  /** Says that the next CPI's symbols count from so many periods later. */
  default void skip(long periods) {}

  /**
   * Prepares the CPI whose symbols start at these places, and returns what of it is to be used.
   *
   * @param firstSymbol in its period
   * @param whole gives room for all its samples, if they must be worked on together
   */
  Outcome receive(int[] starts, int firstSymbol, Supplier<Cpi> whole);

  /** Says what the first CPI was found in, and how long after the stream's start. */
  default void announce(double afterS) {}

  /** Says why no symbols show in the window, or why the last lock failed. */
  String trouble();

  /** Where a CPI's symbols are. */
  enum Outcome {
    IN_THE_DEMODULATOR,
    WRITTEN_WHOLE,
    NOTHING_SENT
  }
}
