package periscope.sources.bridge;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import periscope.Fixtures;
import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Threads;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.service.replay.CpiSink;
import periscope.service.replay.LocalSink;
import periscope.service.replay.Take;
import periscope.service.wire.ReportCodec;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;
import periscope.sources.waveform.OfdmSignals;

/** The publishers here send what those projects' sources do, byte for byte. */
@Timeout(120)
class BridgeTest {
  private static final OfdmSignals SIGNALS = new OfdmSignals(64, 16);

  @Test
  void gnuRadioMessagesOfAnyLengthMakeCpisAndARestartIsAGap() throws Exception {
    String address = "tcp://127.0.0.1:" + Fixtures.freePort();
    var stopped = new AtomicBoolean();
    var reports = new LinkedBlockingQueue<RadioProto.ScanReport>();
    var reader =
        SIGNALS
            .signal()
            .read(
                SIGNALS.configuration(),
                Conventions.OURS,
                new GnuRadioStream(address, 2, SampleFormat.CF32, 10e6, stopped::get),
                address);
    var take = new Take("test", SIGNALS.configuration(), OptionalDouble.of(10), () -> reader);
    CompletableFuture<Bridge.Totals> bridge =
        run(reader, () -> new LocalSink(take, report -> reports.add(ReportCodec.encode(report))));
    for (int run = 0; run < 2; run++) {
      try (var context = new ZContext()) {
        ZMQ.Socket sink = subscribed(context, address);
        byte[] bytes = OfdmSignals.bytes(SIGNALS.samples(3, 7 + 20 * run));
        for (int at = 0; at < bytes.length; at += 1000) {
          sink.sendMore("key");
          sink.send(Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + 1000)));
        }
        for (int cpi = 0; cpi < 3; cpi++) {
          OfdmSignals.assertEcho(Fixtures.next(reports));
        }
      }
      Thread.sleep(run == 0 ? 1300 : 0);
    }
    stopped.set(true);
    assertThat(bridge.get()).isEqualTo(new Bridge.Totals(6, 0));
    assertThat(reader.gaps()).isOne();
  }

  @Test
  void tagsAreRefusedByName() throws Exception {
    String address = "tcp://127.0.0.1:" + Fixtures.freePort();
    try (var context = new ZContext();
        var stream = new GnuRadioStream(address, 2, SampleFormat.CF32, 1e6, () -> false)) {
      var reading =
          CompletableFuture.supplyAsync(
              () -> stream.hold(0, 1), task -> Threads.start("reader", task));
      subscribed(context, address).send(Arrays.copyOf(new byte[] {(byte) 0xf0, 0x5f, 1}, 19 + 16));
      assertThatThrownBy(reading::get).hasMessageContaining("Pass Tags");
    }
  }

  @ParameterizedTest
  @CsvSource({"1, false", "2, true"})
  void openIsacIsSetUpAskedForItsFormatAndRead(int channels, boolean halves) throws Exception {
    Site site =
        Fixtures.configuration(
                Fixtures.PLAIN,
                "{radio: {symbols: 3, subcarriers: 4, symbol_s: 58.4e-6, cyclic_prefix_s: 1.531e-6}, base_station: {rx_elements: ["
                    + channels
                    + ", 1]}}")
            .site();
    String data = "tcp://127.0.0.1:" + Fixtures.freePort();
    try (var context = new ZContext()) {
      ZMQ.Socket control = context.createSocket(SocketType.ROUTER);
      var reader =
          new OpenIsacReader(
              data,
              "tcp://127.0.0.1:" + control.bindToRandomPort("tcp://127.0.0.1"),
              site,
              OptionalInt.empty(),
              Conventions.OURS,
              () -> false);
      var seen = new LinkedBlockingQueue<List<Number>>();
      var unused =
          run(
              reader,
              () ->
                  new CpiSink() {
                    @Override
                    public void accept(Cpi cpi, BeamPlan plan) {
                      seen.add(
                          List.of(
                              cpi.timeNs,
                              cpi.received.re(cpi.received.count() - 1),
                              cpi.received.im(cpi.received.count() - 1)));
                      if (cpi.sequence == 3) {
                        throw new CancellationException();
                      }
                    }

                    @Override
                    public void finish() {}
                  });
      ZMQ.Socket frames = subscribed(context, data);
      var commands = new ArrayList<String>();
      byte[] identity = {};
      for (int i = 0; i < 4; i++) {
        identity = control.recv();
        byte[] command = control.recv();
        commands.add(new String(command, 0, 8, US_ASCII) + ByteBuffer.wrap(command).getInt(8));
      }
      assertThat(commands).containsExactly("CMD MTI 0", "CMD SKIP1", "CMD STRD20", "REQ PARM0");
      control.sendMore(identity);
      control.send(parameters(channels, halves, 4));
      for (long symbol = 0, sent = 0;
          seen.size() < 3;
          symbol += seen.size() == 2 ? 180 : 60, sent++) {
        assertThat(sent).isLessThan(100);
        frames.sendMore(frame(channels, halves, symbol));
        frames.send("metadata");
        Thread.sleep(150);
      }
      List<List<Number>> cpis = List.copyOf(seen);
      assertThat(cpis).allSatisfy(cpi -> assertThat(cpi.subList(1, 3)).containsExactly(1.5f, -2f));
      assertThat(reader.gaps()).isPositive();
    }
  }

  @Test
  void aConfigurationThatDoesNotFitOpenIsacIsToldWhatWould() {
    assertThatThrownBy(
            () ->
                OpenIsacFormat.parse(parameters(2, false, 5))
                    .orElseThrow()
                    .check(Fixtures.configuration(Fixtures.PLAIN).site()))
        .hasMessageContainingAll("subcarriers: 5", "symbols: 3", "rx_elements: [2, 1]");
  }

  @Test
  void cpisAreCountedWhileTheServiceIsAwayAndFlowAgainAfter() throws Exception {
    var attempts = new AtomicInteger();
    CpiReader source =
        new CpiReader() {
          @Override
          public Cpi next() {
            Threads.sleep(Duration.ofMillis(20));
            return new Cpi();
          }

          @Override
          public BeamPlan plan() {
            return null;
          }

          @Override
          public double progress() {
            return 0;
          }
        };
    Bridge.Totals totals =
        Bridge.run(
            source,
            () ->
                new CpiSink() {
                  private final int attempt = attempts.incrementAndGet();

                  @Override
                  public void accept(Cpi cpi, BeamPlan plan) throws IOException {
                    if (attempt == 1) {
                      throw new IOException("reset");
                    }
                  }

                  @Override
                  public void finish() {}
                },
            5);
    assertThat(totals.sent()).isEqualTo(5);
    assertThat(totals.unsent()).isPositive();
    assertThat(attempts).hasValue(2);
  }

  private static CompletableFuture<Bridge.Totals> run(
      CpiReader reader, Bridge.Connector connector) {
    return CompletableFuture.supplyAsync(
        () -> {
          try (reader) {
            return Bridge.run(reader, connector, Long.MAX_VALUE);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        task -> Threads.start("bridge", task));
  }

  /** A publisher that also hears subscriptions, so that nothing is sent before somebody listens. */
  static ZMQ.Socket subscribed(ZContext context, String address) {
    ZMQ.Socket socket = context.createSocket(SocketType.XPUB);
    socket.bind(address);
    socket.recv();
    return socket;
  }

  static byte[] parameters(int channels, boolean halves, int columns) {
    ByteBuffer reply = ByteBuffer.allocate(88).put("CTRLPARM".getBytes(US_ASCII));
    IntStream.of(
            7,
            4,
            0,
            4,
            6,
            3,
            columns,
            100,
            6,
            4,
            0,
            halves ? 1 : 0,
            channels,
            3,
            7500,
            2,
            2,
            35_000_000,
            28_800,
            0)
        .forEach(reply::putInt);
    return reply.array();
  }

  /**
   * Four rows of six on the wire, of which three of four are active; the last of those is 1.5 − 2i.
   */
  static byte[] frame(int channels, boolean halves, long firstSymbol) {
    int size = halves ? 4 : 8;
    ByteBuffer frame = ByteBuffer.allocate((channels > 1 ? 24 : 0) + channels * 24 * size);
    if (channels > 1) {
      frame
          .put("ASG1".getBytes(US_ASCII))
          .putInt(channels)
          .putInt(24 * size)
          .putInt(3)
          .putLong(firstSymbol);
    }
    frame
        .order(ByteOrder.LITTLE_ENDIAN)
        .position(frame.position() + ((channels - 1) * 24 + 2 * 6 + 3) * size);
    return (halves
            ? frame.putShort((short) 0x3e00).putShort((short) 0xc000)
            : frame.putFloat(1.5f).putFloat(-2))
        .array();
  }
}
