package periscope.service.wire;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;

/**
 * Cuts a byte stream into messages, and copies each straight to where its sink wants it.
 *
 * <p>It never gathers a message first, so the copy from the socket's buffer is the only one.
 */
public final class FrameDecoder {
  private static final int LONGEST_LENGTH_BITS = 35;

  /** Takes the messages. */
  public interface Sink {
    /** Refuses a length that is too large, before any of the message has arrived. */
    void announce(long length) throws RefusedException;

    /**
     * Returns where to put a message, or null to be asked again later. If the array is too short,
     * what does not fit is thrown away.
     *
     * @param firstByte −1 for an empty message
     */
    byte @Nullable [] begin(int length, int firstByte);

    void end(int length) throws RefusedException;

    /** Says whether even the next message's length has to wait. */
    default boolean busy() {
      return false;
    }
  }

  private final Sink sink;
  private long length;
  private int lengthBits;
  private boolean lengthKnown;
  private byte @Nullable [] target;
  private int filled;

  public FrameDecoder(Sink sink) {
    this.sink = sink;
  }

  /** Reads as much as it can. Returns false if the sink has no room; the rest then stays unread. */
  public boolean read(ByteBuf in) throws RefusedException {
    while (!sink.busy() && (lengthKnown || readLength(in))) {
      if (length > 0 && !in.isReadable()) {
        break;
      }
      if (target == null) {
        target = sink.begin((int) length, length == 0 ? -1 : in.getUnsignedByte(in.readerIndex()));
      }
      if (target == null) {
        return false;
      }
      int count = (int) Math.min(in.readableBytes(), length - filled);
      int kept = Math.max(0, Math.min(count, target.length - filled));
      in.readBytes(target, Math.min(filled, target.length), kept).skipBytes(count - kept);
      filled += count;
      if (filled == length) {
        int whole = filled;
        target = null;
        lengthKnown = false;
        length = lengthBits = filled = 0;
        sink.end(whole);
      }
    }
    return !sink.busy();
  }

  private boolean readLength(ByteBuf in) throws RefusedException {
    while (in.isReadable()) {
      byte next = in.readByte();
      length |= (long) (next & 0x7f) << lengthBits;
      lengthBits += 7;
      if (next >= 0) {
        sink.announce(length);
        lengthKnown = true;
        return true;
      }
      if (lengthBits == LONGEST_LENGTH_BITS) {
        throw new RefusedException(
            Fault.BAD_FRAMING,
            "the framing is broken: each message must stand behind its length, as a varint");
      }
    }
    return false;
  }
}
