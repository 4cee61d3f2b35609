package periscope.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.io.publish.Publisher;
import periscope.io.replay.Replays;
import periscope.io.wire.ReportCodec;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.SensorState;

class BlindnessTest {
  @Test
  void aRadioThatGoesSilentEndsItsTracksEverywhereAndMayGoOn() throws Exception {
    try (var ear = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      Configuration site =
          Fixtures.configuration(
              "{location: {latitude_deg: 1, longitude_deg: 2}, outputs: ['asterix://127.0.0.1:"
                  + ear.getLocalPort()
                  + "']}");
      try (var publisher =
              new Publisher(
                  site.outputs().get(0), site, new Faults(new SimpleMeterRegistry(), ""));
          var test =
              new TestService(
                  Service.Options.local(),
                  List.of(publisher),
                  Fixtures.PLAIN,
                  "location: {latitude_deg: 1, longitude_deg: 2}")) {
        TestRadio watcher = test.watcher("north");
        TestRadio radio = test.radio("north").watching(TestService.PLAIN_TARGET);
        RadioProto.ScanReport last = radio.scan(20).get(19);
        assertThat(last.getTracksList()).hasSize(1);
        awaitState(test, SensorState.SCANNING);

        Fixtures.await(
            "word to the watcher",
            () -> test.clock.addSeconds(1) > 0 && watcher.reports.size() == 21);

        assertThat(List.copyOf(watcher.reports).subList(19, 21))
            .containsExactly(last, ReportCodec.ended("north", last.getTimeNs()));
        assertThat(watcher.plans).isEmpty();
        assertThat(test.service.sensors().get(0).newestReport().orElseThrow().tracks()).isEmpty();
        assertThat(
                test.registry.get("periscope.sensor.state").tag("state", "silent").gauge().value())
            .isOne();
        assertThat(test.count(Fault.SILENT_RADIO, "north")).isOne();
        ear.setSoTimeout(60_000);
        var packet = new DatagramPacket(new byte[64], 64);
        ear.receive(packet);
        ear.receive(packet);
        assertThat(packet.getData()[32] & 0x40).as("the track's last message").isNotZero();

        assertThat(radio.scan(1).get(0).getTracks(0).getId()).isEqualTo(last.getTracks(0).getId());
        awaitState(test, SensorState.SCANNING);
      }
    }
  }

  @Test
  void theStateSaysWhyASensorIsBlind() {
    var liveness = new Liveness(Duration.ofNanos(100), 7, 9, 1000);

    assertThat(
            List.of(
                liveness.at(1099, 7, 9),
                liveness.at(1100, 7, 9),
                liveness.at(1150, 8, 10),
                liveness.at(1249, 8, 20),
                liveness.at(1250, 8, 21),
                liveness.at(1400, 8, 21)))
        .containsExactly(
            SensorState.STARTING,
            SensorState.SILENT,
            SensorState.SCANNING,
            SensorState.SCANNING,
            SensorState.REFUSED,
            SensorState.SILENT);
  }

  @Test
  void aBugIsLoggedWithItsStackAndAgainOnlyAfterAWhile() throws Exception {
    var clock = new MockClock();
    var faults = new Faults(new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock), "");

    String log =
        Replays.logOf(
            () -> {
              for (int second = 0; second < 7; second++, clock.addSeconds(1)) {
                faults.report(
                    Fault.OUTPUT_FAILED, "sending failed", new IllegalStateException("a bug"));
              }
              return null;
            });

    assertThat(log.lines().filter(line -> line.contains("sending failed"))).hasSize(2);
    assertThat(log).contains("at periscope.service.BlindnessTest");
    assertThat(faults.count(Fault.OUTPUT_FAILED)).isEqualTo(7);
  }

  private static void awaitState(TestService test, SensorState state) throws Exception {
    Fixtures.await(state.label(), () -> test.service.states().get("north") == state);
  }
}
