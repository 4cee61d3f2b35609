package periscope.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import periscope.Fixtures;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Slot;
import periscope.service.wire.Endpoint;
import periscope.service.wire.Frames;
import periscope.service.wire.PlanCodec;
import periscope.service.wire.RadioClient;
import periscope.site.UserChannels;

class BadInputTest {
  static Stream<Arguments> badCpis() {
    return Stream.of(
        bad(
            Fault.WRONG_SIZE,
            "15 antennas x 64 symbols x 32 subcarriers",
            cpi -> cpi.setReceived(cpi.getReceived().substring(8))),
        bad(Fault.WRONG_SIZE, "streams has 0 bytes", RadioProto.Cpi.Builder::clearStreams),
        bad(
            Fault.WRONG_SIZE,
            "the same configuration",
            cpi -> cpi.setReceived(ByteString.copyFrom(new byte[3 << 20]))),
        bad(Fault.UNKNOWN_FORMAT, "CF32", cpi -> cpi.setFormatValue(9)),
        bad(Fault.UNKNOWN_PLAN, "plan_id 77", cpi -> cpi.setPlanId(77)),
        bad(Fault.UNKNOWN_BEAM, "from 0 to 5", cpi -> cpi.setBeam(-1)),
        bad(Fault.NOT_FINITE, "streams_scale", cpi -> cpi.setStreamsScale(Double.NaN)),
        bad(
            Fault.ALL_ZERO,
            "all zeros",
            cpi -> cpi.setReceived(ByteString.copyFrom(new byte[cpi.getReceived().size()]))),
        bad(Fault.TIME_BACKWARDS, "before that of CPI", cpi -> cpi.setTimeNs(5)));
  }

  @ParameterizedTest
  @MethodSource("badCpis")
  void aBadCpiIsRefusedAndCountedAndTheConnectionGoesOn(
      Fault fault, String cause, UnaryOperator<RadioProto.Cpi.Builder> spoil) throws Exception {
    try (var test = new TestService(TestService.STEER)) {
      TestRadio radio = test.radio("north").watching(TestService.TARGET);
      radio.scan(2);
      radio.send(spoil.apply(radio.nextCpi()));
      RadioProto.Refusal refusal = Fixtures.next(radio.refusals);
      assertThat(refusal.getReason()).contains(cause);
      assertThat(refusal.getSequence()).isEqualTo(13);
      assertThat(radio.scan(6).get(5).getTracksCount()).isOne();
      assertThat(test.count(fault, "north")).isOne();
    }
  }

  @Test
  void otherUselessMessagesAreRefusedToo() throws Exception {
    try (var test = new TestService(TestService.STEER)) {
      TestRadio radio = test.radio("north").watching("");
      radio.hello("again").send(RadioProto.Uplink.getDefaultInstance());
      radio.socket.getOutputStream().write(new byte[] {2, 0x1a, 0x7f, 3, 0x12, 9, 8});
      radio.send(
          RadioProto.Uplink.newBuilder().setPlan(RadioProto.BeamPlan.getDefaultInstance()).build());
      radio.send(new UserChannels(4, 16, 15, 32, new float[2 * 16 * 15 * 32]));
      radio.send(new UserChannels(5, 2, 15, 32, new float[8]));
      radio.send(new UserChannels(6, 2, 15, 32, new float[2 * 2 * 15 * 32]));
      for (String cause :
          List.of(
              "Hello already",
              "no message",
              "Uplink is not valid",
              "Cpi is not valid",
              "own_plans",
              "16 users",
              "has 32 bytes",
              "is zero")) {
        assertThat(Fixtures.next(radio.refusals).getReason()).contains(cause);
      }
      assertThat(radio.scan(1)).hasSize(1);
      assertThat(radio.plans).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "true, ffffffff07, OVERSIZED",
    "true, ffffffffffffffff, BAD_FRAMING",
    "false, 8140, OVERSIZED",
    "false, 021a00, NO_HELLO",
    "false, '', NO_HELLO",
    "false, 050a030a010a, NO_HELLO"
  })
  void brokenFramingOrNoHelloGetsARefusalAndAClose(boolean greeted, String hex, Fault fault)
      throws Exception {
    var impatient =
        new Service.Options(
            Access.local(),
            0,
            Duration.ofMillis(hex.isEmpty() ? 50 : 60_000),
            Service.Options.local().drivers());
    try (var test = new TestService(impatient, List.of(), Fixtures.PLAIN)) {
      TestRadio radio = greeted ? test.radio("north") : test.connect();
      radio.socket.getOutputStream().write(HexFormat.of().parseHex(hex));
      radio.awaitClosed();
      assertThat(radio.refusals).hasSize(1);
      assertThat(test.count(fault, greeted ? "north" : "")).isOne();
    }
  }

  @ParameterizedTest
  @CsvSource({"s3cret, true", "s3cre, false", "'', false"})
  void onlyTheTokenGetsAPlan(String token, boolean admitted) throws Exception {
    var access =
        new Access(InetAddress.getLoopbackAddress(), Optional.of("s3cret"), Optional.empty());
    try (var test =
        new TestService(
            Service.Options.of(access, 0, Optional.empty()), List.of(), Fixtures.PLAIN)) {
      TestRadio radio = test.connect().hello(RadioClient.hello("north", Optional.of(token)));
      Fixtures.await("an answer", () -> radio.plans.size() + radio.refusals.size() > 0);
      assertThat(radio.plans.size()).isEqualTo(admitted ? 1 : 0);
      assertThat(test.count(Fault.WRONG_TOKEN, "")).isEqualTo(admitted ? 0 : 1);
      assertThat(radio.refusals.toString()).doesNotContain("s3cre");
    }
  }

  @Test
  void anExceptionInAStageCostsOneCpi() throws Exception {
    Tap.Source faulty =
        sensor ->
            new Tap() {
              @Override
              public void onCpi(Slot slot) {
                if (slot.cpi.sequence == 2) {
                  throw new IllegalStateException("on purpose");
                }
              }
            };
    try (var test = new TestService(Service.Options.local(), List.of(faulty), Fixtures.PLAIN)) {
      TestRadio radio = test.radio("north").watching("");
      radio.sendCpis(3);
      assertThat(List.of(Fixtures.next(radio.reports), Fixtures.next(radio.reports)))
          .extracting(RadioProto.ScanReport::getLastSequence)
          .containsExactly(1L, 3L);
      assertThat(Fixtures.next(radio.refusals).getSequence()).isEqualTo(2);
    }
  }

  @Test
  void aRadioThatReadsNothingIsDisconnected() throws Exception {
    try (var test = new TestService(TestService.STEER);
        Socket deaf = Endpoint.loopback(test.service.port()).connect(Duration.ofSeconds(60))) {
      deaf.getOutputStream()
          .write(
              Frames.of(
                  RadioProto.Uplink.newBuilder()
                      .setHello(RadioProto.Hello.newBuilder().setSensor("deaf"))
                      .build()));
      byte[] channels =
          Frames.of(
              RadioProto.Uplink.newBuilder()
                  .setChannels(PlanCodec.encode(Fixtures.channels(test.configuration, 1)))
                  .build());
      assertThatThrownBy(
              () ->
                  Fixtures.await(
                      "the close",
                      () -> {
                        deaf.getOutputStream().write(channels);
                        return false;
                      }))
          .isInstanceOf(IOException.class);
      assertThat(test.count(Fault.UNREAD_REPLIES, "deaf")).isPositive();
    }
  }

  private static Arguments bad(
      Fault fault, String cause, UnaryOperator<RadioProto.Cpi.Builder> spoil) {
    return Arguments.of(fault, cause, spoil);
  }
}
