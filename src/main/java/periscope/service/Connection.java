package periscope.service;

import com.google.protobuf.InvalidProtocolBufferException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.service.wire.FrameDecoder;

/**
 * One radio's socket: the Hello, the framing, and holding the sender back while the ring is full.
 * It lives on its network thread.
 */
final class Connection extends ChannelInboundHandlerAdapter implements FrameDecoder.Sink {
  static final int MOST_HELLO_BYTES = 4096;

  private final Channel channel;
  private final Sensors sensors;
  private final Executor admissions;
  private final Access access;
  private final Replies replies;
  private final ReadBuffer readBuffer = new ReadBuffer();
  private final FrameDecoder decoder = new FrameDecoder(this);
  private final Deque<ByteBuf> unread = new ArrayDeque<>();
  private final Runnable readOn = this::readOn;
  private final ScheduledFuture<?> helloTimer;
  private byte[] hello = new byte[0];
  private @Nullable Intake intake;
  private boolean admitting;
  private boolean watching;
  private boolean inputEnded;
  private boolean over;

  Connection(
      Channel channel,
      Sensors sensors,
      Executor admissions,
      Access access,
      Duration timeToSayHello) {
    this.admissions = admissions;
    this.channel = channel;
    this.sensors = sensors;
    this.access = access;
    replies = new Replies(channel, sensors.faults());
    channel.config().setRecvByteBufAllocator(readBuffer);
    // A sender that has finished still gets the reports of what it sent.
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    helloTimer =
        channel
            .eventLoop()
            .schedule(
                () ->
                    end(
                        new RefusedException(
                            Fault.NO_HELLO,
                            "no Hello came within " + timeToSayHello.toMillis() + " ms")),
                timeToSayHello.toMillis(),
                TimeUnit.MILLISECONDS);
  }

  Replies replies() {
    return replies;
  }

  /** Reads on after a full ring. For any thread. */
  void resume() {
    onOwnThread(readOn);
  }

  /** Ends the connection, with a refusal if one is given. For any thread. */
  void endSoon(@Nullable RefusedException refusal) {
    onOwnThread(() -> end(refusal));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    unread.add((ByteBuf) bytes);
    if (unread.size() == 1) {
      readOn();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent || event instanceof SslCloseCompletionEvent) {
      channelInactive(context);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    inputEnded = true;
    if (unread.isEmpty()) {
      end(null);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!Failures.ofThePeer(cause)) {
      end(failed(cause));
      return;
    }
    // A reset is the radio's way of leaving; anything else, such as a failed handshake, is news.
    end(
        cause instanceof IOException
            ? null
            : new RefusedException(
                Fault.BAD_FRAMING, "the connection failed: " + Failures.describe(cause)));
  }

  private void readOn() {
    try {
      for (ByteBuf bytes; (bytes = unread.peek()) != null; unread.remove().release()) {
        if (!over && !decoder.read(bytes)) {
          channel.config().setAutoRead(false);
          return;
        }
      }
      if (inputEnded) {
        end(null);
      } else if (!channel.config().isAutoRead()) {
        channel.config().setAutoRead(true);
      }
    } catch (RefusedException e) {
      end(e);
    } catch (RuntimeException | OutOfMemoryError e) {
      end(failed(e));
    }
  }

  @Override
  public void announce(long length) throws RefusedException {
    long most = intake == null ? MOST_HELLO_BYTES : intake.mostBytes();
    if (length > most) {
      throw new RefusedException(
          Fault.OVERSIZED,
          "a message claims "
              + length
              + " bytes, and "
              + most
              + " is the most"
              + (intake == null ? " for the Hello that must come first" : ""));
    }
  }

  @Override
  public byte @Nullable [] begin(int length, int firstByte) {
    if (intake != null) {
      return intake.begin(length, firstByte);
    }
    hello = new byte[length];
    return hello;
  }

  @Override
  public void end(int length) throws RefusedException {
    if (intake != null) {
      intake.end(length);
      return;
    }
    if (watching) {
      replies.refuse(
          new RefusedException(
              Fault.BAD_MESSAGE, "a connection whose Hello had watch only listens"),
          0);
      return;
    }
    RadioProto.Hello greeting = parseHello();
    if (!access.admits(greeting.getToken())) {
      throw new RefusedException(
          Fault.WRONG_TOKEN, "the Hello's token is not this service's PERISCOPE_TOKEN");
    }
    helloTimer.cancel(false);
    if (!greeting.getWatch().isEmpty()) {
      sensors.watch(greeting.getWatch(), replies);
      watching = true;
      return;
    }
    admissions.execute(() -> admit(greeting));
    admitting = true;
  }

  @Override
  public boolean busy() {
    return admitting;
  }

  /** For the admitting thread. */
  private void admit(RadioProto.Hello greeting) {
    try {
      Intake made = sensors.admit(greeting, this);
      if (!onOwnThread(() -> admitted(made))) {
        made.close();
      }
    } catch (RefusedException e) {
      endSoon(e);
    } catch (RuntimeException | OutOfMemoryError e) {
      endSoon(failed(e));
    }
  }

  private void admitted(Intake made) {
    admitting = false;
    intake = made;
    // A reset may have ended the connection before it had a sensor to close.
    if (over) {
      made.close();
    } else {
      readBuffer.admit();
      readOn();
    }
  }

  private RefusedException failed(Throwable bug) {
    sensors
        .faults()
        .report(Fault.INTERNAL_ERROR, "taking a message failed; please report this", bug);
    return new RefusedException(Fault.BAD_MESSAGE, "the service could not take a message: " + bug);
  }

  private RadioProto.Hello parseHello() throws RefusedException {
    try {
      RadioProto.Uplink first = RadioProto.Uplink.parseFrom(hello);
      if (first.hasHello()) {
        return first.getHello();
      }
    } catch (InvalidProtocolBufferException expected) {
      // Refused below, as any other first message is.
    }
    throw new RefusedException(
        Fault.NO_HELLO, "the first message must be an Uplink that holds a Hello");
  }

  private void end(@Nullable RefusedException refusal) {
    if (over) {
      return;
    }
    over = true;
    helloTimer.cancel(false);
    while (!unread.isEmpty()) {
      unread.remove().release();
    }
    readBuffer.release();
    // What still arrives is read and dropped: closing on unread bytes would reset the refusal away.
    channel.config().setAutoRead(true);
    if (refusal != null) {
      replies.refuse(refusal, 0);
    }
    if (intake == null) {
      replies.close();
    } else {
      intake.close();
    }
  }

  /** Returns false if the service has stopped, and has closed the socket. */
  private boolean onOwnThread(Runnable task) {
    try {
      channel.eventLoop().execute(task);
      return true;
    } catch (RejectedExecutionException stopped) {
      return false;
    }
  }
}
