package periscope.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.wire.Frames;

/**
 * The hand-over between a network thread and the admitting one. Each runs only its own queue, so
 * playing the two queues in every order is every interleaving. Time is the channel's own, and is
 * moved by hand.
 */
class ConnectionTest {
  private static final Sites SITES = new Sites(Fixtures.configuration(Fixtures.PLAIN));
  private static final byte[] HELLO =
      Frames.of(
          RadioProto.Uplink.newBuilder()
              .setHello(RadioProto.Hello.newBuilder().setSensor("north"))
              .build());

  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final Faults faults = new Faults(registry, "");
  private final Sensors sensors =
      new Sensors(SITES, registry, faults, List.of(), new Watchers(), Map.of());
  private final Deque<Runnable> admissions = new ArrayDeque<>();
  private final EmbeddedChannel channel = new EmbeddedChannel();

  @BeforeEach
  void connect() {
    channel.freezeTime();
    channel
        .pipeline()
        .addLast(
            new Connection(
                channel, sensors, admissions::add, Access.local(), Duration.ofSeconds(5)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "reset admit",
        "admit reset",
        "close admit",
        "admit close",
        "reset close admit",
        "halve admit",
        "admit halve",
        "stop admit",
        "admit stop"
      })
  void aConnectionThatEndsAtAnyPointOfItsAdmissionLeavesNoSensor(String order) throws Exception {
    channel.writeInbound(Unpooled.wrappedBuffer(HELLO));
    for (String step : order.split(" ", -1)) {
      switch (step) {
        case "admit" -> admissions.remove().run();
        case "reset" -> channel.pipeline().fireExceptionCaught(new IOException("Connection reset"));
        case "close" -> channel.pipeline().fireChannelInactive();
        case "halve" ->
            channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        default -> assertThat(sensors.stop()).isNotNull();
      }
    }
    channel.runPendingTasks();

    assertThat(sensors.connected()).isEmpty();
    assertThat(faults.count(Fault.INTERNAL_ERROR)).isZero();
  }

  @Test
  void whatFollowsTheHelloWaitsForTheSensor() {
    channel.writeInbound(
        Unpooled.wrappedBuffer(
            HELLO,
            Frames.of(
                RadioProto.Uplink.newBuilder()
                    .setCpi(
                        RadioProto.Cpi.newBuilder()
                            .setReceived(ByteString.copyFrom(new byte[4096])))
                    .build())));
    assertThat(channel.config().isAutoRead()).isFalse();

    admissions.remove().run();
    channel.runPendingTasks();

    assertThat(sensors.connected().get(0).metrics().received.count()).isOne();
    assertThat(faults.count(Fault.OVERSIZED)).isZero();
    sensors.connected().get(0).end(null);
    channel.runPendingTasks();
  }

  @Test
  void aStrangerThatSaysNothingIsClosedAfterItsTime() {
    channel.advanceTimeBy(4999, TimeUnit.MILLISECONDS);
    channel.runPendingTasks();
    assertThat(channel.isOpen()).isTrue();

    channel.advanceTimeBy(1, TimeUnit.MILLISECONDS);
    channel.runPendingTasks();

    assertThat(channel.isOpen()).isFalse();
    assertThat(faults.count(Fault.NO_HELLO)).isOne();
  }
}
