package periscope.sources.bridge;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import periscope.Fixtures;
import periscope.dsp.SampleFormat;
import periscope.service.replay.Replays;
import periscope.site.Radio;

@Timeout(120)
class SourceClocksTest {
  private static final Radio PRESET =
      Fixtures.configuration(
              Fixtures.PLAIN,
              "radio: {subcarrier_spacing_hz: 48828.125, cyclic_prefix_s: 2.56e-6, symbol_s: 230.4e-6, symbols: 100, guard_symbols: 0}")
          .site()
          .radio();

  @Test
  void afterLostSamplesGnuRadioIsBackOnTheWallClock() throws Exception {
    String address = "tcp://127.0.0.1:" + Fixtures.freePort();
    var nowNs = new AtomicLong(1_000_000_000);
    try (var context = new ZContext();
        var stream =
            new GnuRadioStream(address, 2, SampleFormat.CF32, 1e3, () -> false, nowNs::get)) {
      ZMQ.Socket sink = BridgeTest.subscribed(context, address);
      sink.send(new byte[16]);
      assertThat(stream.hold(0, 1)).isOne();
      stream.noteGap();
      nowNs.addAndGet(700_000_000);
      sink.send(new byte[16]);
      assertThat(stream.hold(1, 2)).isEqualTo(2);
      assertThat(stream.startNs() + (stream.lost() + 2) * 1_000_000).isEqualTo(nowNs.get());
    }
  }

  @Test
  void aPeerThatFallsSilentWithoutClosingIsDialledAgain() throws Exception {
    try (var server = new ServerSocket(0, 4, InetAddress.getLoopbackAddress());
        var subscription =
            new Subscription("tcp://127.0.0.1:" + server.getLocalPort(), Duration.ofMinutes(1));
        Socket first = server.accept()) {
      // The greeting of ZMTP 3.0, and a publisher's READY.
      first
          .getOutputStream()
          .write(
              ByteBuffer.allocate(91)
                  .put((byte) 0xff)
                  .put(9, (byte) 0x7f)
                  .put(10, (byte) 3)
                  .put(12, "NULL".getBytes(US_ASCII))
                  .put(64, "\4\31\5READY\13Socket-Type\0\0\0\3PUB".getBytes(US_ASCII))
                  .array());
      server.setSoTimeout(20_000);
      assertThat(subscription.poll()).isEmpty();
      try (Socket second = server.accept()) {
        assertThat(new String(first.getInputStream().readAllBytes(), US_ASCII)).contains("PING");
        assertThat(second.isConnected()).isTrue();
      }
    }
  }

  @Test
  void theStrideComesFromTheConfigurationAndMayNotContradictIt() {
    assertThat(new OpenIsacClock(PRESET, OptionalInt.empty()).stride()).isEqualTo(10);
    assertThatThrownBy(() -> new OpenIsacClock(PRESET, OptionalInt.of(20)))
        .hasMessageContaining("radio.symbol_s: 0.0004608");
  }

  @ParameterizedTest
  @CsvSource({"10, true", "10, false", "20, true", "20, false", "5, true"})
  void aBackendThatKeepsAnotherStrideIsNamed(int stride, boolean numbered) throws Exception {
    var clock = new OpenIsacClock(PRESET, OptionalInt.empty());
    String log =
        Replays.logOf(
            () ->
                LongStream.range(0, 20)
                    .map(
                        frame ->
                            clock.stamp(
                                numbered
                                    ? OptionalLong.of(frame * 100 * stride)
                                    : OptionalLong.empty(),
                                frame * stride * 2_304_000))
                    .toArray());
    assertThat(log.contains("as if its stride were " + stride)).isEqualTo(stride != 10);
  }

  @Test
  void framesSecondsApartAreStampedAndCounted() {
    var clock = new OpenIsacClock(PRESET, OptionalInt.empty());
    assertThat(
            LongStream.of(0, 2_000_000_000L, 4_000_000_000L)
                .map(nowNs -> clock.stamp(OptionalLong.empty(), nowNs)))
        .containsExactly(0L, 2_000_000_000L, 4_000_000_000L);
    assertThat(clock.gaps()).isEqualTo(2);
  }
}
