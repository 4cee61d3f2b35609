package periscope.service;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import org.jspecify.annotations.Nullable;

/**
 * Reads one connection into the same direct buffer again and again, so that reading allocates
 * nothing and the buffer stays in the core's own cache. It is small until the sender is admitted.
 */
final class ReadBuffer extends DefaultMaxMessagesRecvByteBufAllocator {
  private static final int STRANGER_BYTES = 2048;
  private static final int ADMITTED_BYTES = 128 << 10;

  /** After this many reads the network thread turns to its other connections. */
  private static final int READS_IN_A_TURN = 8;

  private @Nullable ByteBuf buffer;

  ReadBuffer() {
    super(READS_IN_A_TURN);
  }

  void admit() {
    buffer = Unpooled.directBuffer(ADMITTED_BYTES, ADMITTED_BYTES);
  }

  void release() {
    if (buffer != null) {
      buffer.release();
      buffer = null;
    }
  }

  @Override
  @SuppressWarnings("deprecation")
  public RecvByteBufAllocator.Handle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public int guess() {
        return buffer == null ? STRANGER_BYTES : ADMITTED_BYTES;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator allocator) {
        // TLS, or a full ring, may still hold the last read.
        return buffer != null && buffer.refCnt() == 1
            ? buffer.clear().retain()
            : super.allocate(allocator);
      }
    };
  }
}
