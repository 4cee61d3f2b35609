package periscope.sources.waveform;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import periscope.dsp.SampleFormat;

/**
 * Time-domain samples of several channels, in the bytes that they came in. They are counted from 0,
 * without those that were lost.
 */
public interface IqStream extends Closeable {
  /** Copies interleaved samples that are held. For any thread, but not during a {@link #hold}. */
  interface Copier {
    void copy(long first, int count, byte[] into, int at);
  }

  /** So many neighbouring channels, whose samples lie in turns. */
  record Strand(int channels, SampleFormat format, Copier copier) {
    /** Returns the bytes of one sample of them all. */
    public int bytes() {
      return channels * format.bytes();
    }
  }

  /** Returns all the channels, in their order. */
  List<Strand> strands();

  /**
   * Forgets the samples before one, and waits for those up to another. Returns where the run ends
   * that has no gap in it, which is earlier at a gap or at the stream's end.
   */
  long hold(long from, long until) throws IOException;

  /** Says whether the last run reached the stream's end. */
  boolean ended();

  /** Returns how many samples are known to have been lost before the last run, in all. */
  long lost();

  /** Returns the Unix time of the first sample. Asked only once there is one. */
  long startNs();

  /** Says that the samples show a gap of which the stream did not tell. */
  default void noteGap() {}

  double progress();

  @Override
  default void close() {}
}
