package periscope.sources.bridge;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import periscope.config.ConfigurationException;
import zmq.Msg;
import zmq.msg.MsgAllocator;

/**
 * A ZeroMQ subscriber. The library connects and reconnects by itself; this notices the silences.
 */
public final class Subscription implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);
  private static final int POLL_MS = 100;

  /** A peer that vanishes without closing is dropped after three of these, and dialled again. */
  private static final int HEARTBEAT_MS = 1000;

  /**
   * JeroMQ now and then connects and sends no greeting, and by itself dials again only after 30 s.
   */
  private static final int HANDSHAKE_MS = 2000;

  private static final int MOST_WAITING = 256;
  private static final long MOST_BYTES = 256 << 20;
  private static final int MOST_PARTS = 8;

  final ZContext context = new ZContext();
  private final String address;
  private final ZMQ.Socket socket;
  private final MsgAllocator allocator;
  private final long silenceNs;
  private long lastHeardNs = System.nanoTime();
  private boolean silent;
  private boolean afterSilence;

  /** Subscribes to everything. A pause of the given length counts as the publisher being away. */
  public Subscription(String address, Duration silence) {
    this(address, silence, Msg::new);
  }

  Subscription(String address, Duration silence, MsgAllocator allocator) {
    this.allocator = allocator;
    this.address = address;
    silenceNs = silence.toNanos();
    socket = connect(SocketType.SUB, address);
    socket.subscribe(new byte[0]);
  }

  /** Returns a further socket, which closes with this one. */
  public ZMQ.Socket connect(SocketType type, String to) {
    ZMQ.Socket made = context.createSocket(type);
    made.setReceiveTimeOut(POLL_MS);
    made.setSendTimeOut(0);
    made.setRcvHWM(MOST_WAITING);
    made.setMaxMsgSize(MOST_BYTES);
    made.setMsgAllocator(allocator);
    made.setHandshakeIvl(HANDSHAKE_MS);
    made.setHeartbeatIvl(HEARTBEAT_MS);
    made.setHeartbeatTimeout(3 * HEARTBEAT_MS);
    try {
      made.connect(to);
    } catch (ZMQException | IllegalArgumentException e) {
      context.close();
      throw new ConfigurationException("cannot use the address " + to + ": " + e.getMessage());
    }
    return made;
  }

  /** Returns a message's parts, or none after a short wait. */
  public List<byte[]> poll() {
    return receive().stream().map(Msg::data).toList();
  }

  /** Does the same, and leaves the parts where the allocator put them. */
  List<Msg> receive() {
    var parts = new ArrayList<Msg>();
    for (Msg part = socket.recvMsg();
        part != null;
        part = socket.hasReceiveMore() ? socket.recvMsg() : null) {
      if (parts.size() < MOST_PARTS) {
        parts.add(part);
      }
    }
    if (parts.isEmpty() && !silent && System.nanoTime() - lastHeardNs > silenceNs) {
      LOG.warn("Nothing comes from {}; waiting for it", address);
      silent = true;
    } else if (!parts.isEmpty()) {
      afterSilence = silent;
      silent = false;
      lastHeardNs = System.nanoTime();
    }
    return parts;
  }

  /** Says whether no message is waiting, so that the next one will be fresh. */
  boolean drained() {
    return (socket.getEvents() & ZMQ.Poller.POLLIN) == 0;
  }

  /** Says whether the last message ended a silence. */
  boolean afterSilence() {
    return afterSilence;
  }

  static long nowNs() {
    return Duration.between(Instant.EPOCH, Instant.now()).toNanos();
  }

  @Override
  public void close() {
    context.close();
  }
}
