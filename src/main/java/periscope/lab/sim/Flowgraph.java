package periscope.lab.sim;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import periscope.service.pipeline.Threads;
import zmq.Msg;

/**
 * Stands in for GNU Radio's ZeroMQ PUB sink on loopback, and sends a loop as fast as it is taken.
 */
public final class Flowgraph implements AutoCloseable {
  private static final int MESSAGE_BYTES = 256 << 10;
  private static final int MOST_WAITING = 32;
  private static final int POLL_MS = 50;

  private final ZContext context = new ZContext();
  private final String address;
  private final CompletableFuture<Void> sending;
  private volatile boolean closed;

  public Flowgraph(ByteBuffer loop) {
    ZMQ.Socket sink = context.createSocket(SocketType.XPUB);
    sink.setXpubNoDrop(true);
    sink.setSndHWM(MOST_WAITING);
    sink.setSendTimeOut(POLL_MS);
    sink.setReceiveTimeOut(POLL_MS);
    address = "tcp://127.0.0.1:" + sink.bindToRandomPort("tcp://127.0.0.1");
    ByteBuffer direct = ByteBuffer.allocateDirect(loop.remaining()).put(loop);
    sending =
        CompletableFuture.runAsync(
            () -> send(sink, direct), task -> Threads.start("flowgraph", task));
  }

  public String address() {
    return address;
  }

  private void send(ZMQ.Socket sink, ByteBuffer loop) {
    boolean subscribed = false;
    for (int at = 0; !closed; at %= loop.limit()) {
      subscribed = subscribed || sink.recv() != null;
      int length = Math.min(MESSAGE_BYTES, loop.limit() - at);
      at += subscribed && sink.sendMsg(new Msg(loop.slice(at, length))) ? length : 0;
    }
  }

  @Override
  public void close() {
    closed = true;
    sending.join();
    context.close();
  }
}
