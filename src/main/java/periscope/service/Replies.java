package periscope.service;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.WriteBufferWaterMark;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.RefusedException;
import periscope.service.wire.Frames;

/** The way back to one radio. Any thread may send, and none waits. */
final class Replies {
  /** What a radio may leave unread, besides a few plans, before it is disconnected. */
  static final int MOST_UNREAD_BYTES = 8 << 20;

  private static final Duration LINGER = Duration.ofSeconds(2);

  private final Channel channel;
  private volatile Faults faults;

  Replies(Channel channel, Faults faults) {
    this.channel = channel;
    this.faults = faults;
    allowUnread(MOST_UNREAD_BYTES);
  }

  /** From now on faults are counted under a sensor's name. */
  void countAs(Faults own) {
    faults = own;
  }

  void allowUnread(long bytes) {
    int most = (int) Math.min(bytes, 1 << 30);
    channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(most, most));
  }

  void send(RadioProto.Downlink.Builder message) {
    if (!channel.isActive()) {
      return;
    }
    if (channel.isWritable()) {
      var unused =
          channel.writeAndFlush(
              Unpooled.wrappedBuffer(Frames.of(message.build())), channel.voidPromise());
    } else {
      faults.report(Fault.UNREAD_REPLIES, "disconnected a radio that does not read its reports");
      var unused = channel.close();
    }
  }

  void refuse(RefusedException refusal, long sequence) {
    faults.report(
        refusal.fault(),
        (refusal.fault().refusesCpi()
                ? "refused CPI " + Long.toUnsignedString(sequence) + ": "
                : "")
            + refusal.reason());
    send(
        RadioProto.Downlink.newBuilder()
            .setRefusal(
                RadioProto.Refusal.newBuilder().setReason(refusal.reason()).setSequence(sequence)));
  }

  /** Runs an action once the socket is closed, and so has nothing left to send. */
  void whenClosed(Runnable action) {
    if (channel.isOpen()) {
      var unused = channel.closeFuture().addListener(closed -> action.run());
    } else {
      action.run();
    }
  }

  /** Closes once what was sent has gone out, or soon in any case. */
  void close() {
    if (channel.isActive()) {
      var timer =
          channel
              .eventLoop()
              .schedule(
                  () -> {
                    var unused = channel.close();
                  },
                  LINGER.toMillis(),
                  TimeUnit.MILLISECONDS);
      var unused =
          channel
              .writeAndFlush(Unpooled.EMPTY_BUFFER)
              .addListener(ChannelFutureListener.CLOSE)
              .addListener(sent -> timer.cancel(false));
    }
  }
}
