package periscope.sources.bridge;

import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import zmq.Msg;
import zmq.msg.MsgAllocator;

/**
 * Gives ZeroMQ direct buffers that are used again. The socket is read straight into them, and
 * gigabytes a second leave nothing to clear or to collect.
 */
final class MessagePool implements MsgAllocator {
  /** Smaller ones are keys, heartbeats and the like. */
  private static final int FEWEST_BYTES = 4096;

  private final Deque<ByteBuffer> free = new ConcurrentLinkedDeque<>();

  @Override
  public Msg allocate(int size) {
    if (size < FEWEST_BYTES) {
      return new Msg(size);
    }
    // One that is too small is dropped, so the pool comes to hold the sink's largest size.
    ByteBuffer buffer = free.poll();
    if (buffer == null || buffer.capacity() < size) {
      buffer = ByteBuffer.allocateDirect(size);
    }
    return new Msg(buffer.clear().limit(size));
  }

  /** Takes back the buffer of a message that nobody reads any more. For any thread. */
  void release(ByteBuffer buffer) {
    if (buffer.isDirect()) {
      free.push(buffer);
    }
  }
}
