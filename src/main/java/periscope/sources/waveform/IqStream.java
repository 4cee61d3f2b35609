package periscope.sources.waveform;

import java.io.Closeable;
import java.io.IOException;

/** Time-domain samples of several channels, in reads of any length. */
public interface IqStream extends Closeable {
  /**
   * Reads at least one sample of every channel, as I, Q pairs, and returns how many; or −1 at the
   * end. A read never spans a gap.
   *
   * @param at the sample of each array to start at
   */
  int read(float[][] channels, int at, int most) throws IOException;

  /** Returns how many samples are known to have been lost before the last read, in all. */
  long lost();

  /** Returns the Unix time of the first sample. Asked only after a read. */
  long startNs();

  /** Says that the samples show a gap of which the stream did not tell. */
  default void noteGap() {}

  double progress();

  @Override
  default void close() {}
}
