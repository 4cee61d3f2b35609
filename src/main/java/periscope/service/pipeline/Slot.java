package periscope.service.pipeline;

import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.dsp.Samples;
import periscope.site.beam.BeamPlan;

/**
 * One place in the ring: a message as it came off the wire, and the CPI that lies within it.
 *
 * <p>The network thread owns it until it is published, and the sensor's thread after that.
 */
public final class Slot {
  public final Cpi cpi = new Cpi();
  public @Nullable BeamPlan plan;

  /** When its last byte arrived, by {@link System#nanoTime}. */
  public long arrivedNs;

  private byte[] bytes;
  private int length;

  public Slot(int capacity) {
    bytes = new byte[capacity + Samples.SLACK_BYTES];
  }

  /** Makes room for a message. It grows only if the users outnumber those it was made for. */
  public byte[] reserve(int messageLength) {
    if (bytes.length < messageLength + Samples.SLACK_BYTES) {
      bytes = new byte[messageLength + Samples.SLACK_BYTES];
    }
    length = messageLength;
    return bytes;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int length() {
    return length;
  }
}
