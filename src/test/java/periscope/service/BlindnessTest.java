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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.MapView;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.SensorState;
import periscope.service.publish.Publisher;
import periscope.service.replay.Replays;
import periscope.service.wire.ReportCodec;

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
    var liveness = new Liveness(Duration.ofNanos(100), counts(7, 9, 0), 1000);

    assertThat(
            List.of(
                liveness.at(1099, counts(7, 9, 0)),
                liveness.at(1100, counts(7, 9, 0)),
                liveness.at(1150, counts(8, 10, 0)),
                liveness.at(1249, counts(8, 20, 0)),
                liveness.at(1250, counts(8, 21, 0)),
                liveness.at(1251, counts(8, 21, 9)),
                liveness.at(1400, counts(8, 21, 9))))
        .containsExactly(
            SensorState.STARTING,
            SensorState.SILENT,
            SensorState.SCANNING,
            SensorState.SCANNING,
            SensorState.STALLED,
            SensorState.REFUSED,
            SensorState.SILENT);
    assertThat(liveness.at(1500, counts(9, 22, 9))).isEqualTo(SensorState.SCANNING);
    liveness.excuse(5000);
    assertThat(liveness.at(6550, counts(9, 40, 9))).isEqualTo(SensorState.SCANNING);
  }

  private static Liveness.Counts counts(long usable, long received, long refused) {
    return new Liveness.Counts(received, usable, refused);
  }

  @Test
  void aCallbackThatSleepsInOneSensorHoldsUpNeitherTheWatchdogNorAMapOfAnother() throws Exception {
    var asleep = new Semaphore(0);
    var woken = new CompletableFuture<Boolean>();
    Tap.Source sleeper =
        Tap.Source.of(
            report -> {
              if (report.sensor().equals("east")) {
                asleep.release();
                woken.join();
              }
            });
    try (var test = new TestService(Service.Options.local(), List.of(sleeper), Fixtures.PLAIN)) {
      test.radio("east").watching(TestService.PLAIN_TARGET).scan(1);
      asleep.acquire();
      Fixtures.await(
          "east",
          () -> test.clock.addSeconds(1) > 0 && test.count(Fault.SILENT_RADIO, "east") == 1);
      var stuck = test.service.sensors().get(0).pictures(List.of(0), MapView.LIVE);
      test.radio("north").watching(TestService.PLAIN_TARGET).scan(1);

      Fixtures.await(
          "north",
          () -> test.clock.addSeconds(1) > 0 && test.count(Fault.SILENT_RADIO, "north") == 1);
      assertThat(test.service.sensors().get(1).pictures(List.of(0), MapView.LIVE).get()).hasSize(1);
      assertThat(stuck).isNotDone();
      woken.complete(true);
      assertThat(stuck.get()).hasSize(1);
    }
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
