package periscope.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Slot;
import periscope.service.pipeline.Threads;
import periscope.site.Vec3;

class SensorsTest {
  private static final String SMALL_RING = "service: {ring_slots: 4, max_sensors: 2}";

  private final Semaphore gate = new Semaphore(0);

  /** Holds up the thread of the sensor called "stuck". */
  private final List<Tap.Source> stall =
      List.of(
          sensor ->
              new Tap() {
                @Override
                public void onCpi(Slot slot) {
                  if (sensor.name().equals("stuck")) {
                    gate.acquireUninterruptibly();
                  }
                }
              });

  @Test
  void aFullRingHoldsItsSenderBackLosesNothingAndDelaysNoOtherSensor() throws Exception {
    try (var test = new TestService(Service.Options.local(), stall, Fixtures.PLAIN, SMALL_RING)) {
      TestRadio stuck = test.radio("stuck").watching("");
      stuck.sendCpis(12);
      Fixtures.await(
          "a full ring", () -> test.service.sensors().get(0).metrics().ringFill.getAsDouble() == 1);
      assertThat(
              test.radio("free")
                  .watching(TestService.PLAIN_TARGET)
                  .scan(10)
                  .get(9)
                  .getTracksCount())
          .isOne();
      assertThat(test.count("cpis.received", "stuck")).isEqualTo(4);
      gate.release(12);
      stuck.socket.shutdownOutput();
      stuck.awaitClosed();
      assertThat(stuck.reports)
          .extracting(RadioProto.ScanReport::getLastSequence)
          .isEqualTo(LongStream.rangeClosed(1, 12).boxed().toList());
    }
  }

  @Test
  void orDropsAndCountsIfTheSenderAskedForThat() throws Exception {
    try (var test = new TestService(Service.Options.local(), stall, Fixtures.PLAIN, SMALL_RING)) {
      TestRadio radio =
          test.connect()
              .hello(RadioProto.Hello.newBuilder().setSensor("stuck").setDropWhenLate(true))
              .watching("");
      radio.sendCpis(12);
      Fixtures.await("the drops", () -> test.count("cpis.dropped", "stuck") == 8);
      gate.release(4);
      Fixtures.await("the rest", () -> test.count("cpis.processed", "stuck") == 4);
      assertThat(test.count("cpis.received", "stuck")).isEqualTo(12);
    }
  }

  @Test
  void stoppingDrainsTheRingAndReportsTheScanUnderWay() throws Exception {
    var test = new TestService(Service.Options.local(), stall, TestService.STEER);
    TestRadio radio = test.radio("stuck").watching("");
    radio.sendCpis(8);
    Fixtures.await("the CPIs", () -> test.count("cpis.received", "stuck") == 8);
    Thread stopping = Threads.start("stopping", test.service::close);
    Fixtures.await("the stop", () -> test.service.sensors().isEmpty());
    gate.release(8);
    radio.awaitClosed();
    stopping.join();
    assertThat(radio.reports)
        .extracting(RadioProto.ScanReport::getLastSequence)
        .containsExactly(6L, 8L);
  }

  @Test
  void aRadioThatReconnectsTakesOverEvenAtTheLimit() throws Exception {
    try (var test = new TestService(Fixtures.PLAIN, SMALL_RING)) {
      TestRadio dead = test.radio("north").watching("");
      dead.scan(3);
      test.radio("south").watching("");
      assertThat(Fixtures.next(test.radio("third").refusals).getReason())
          .contains("service.max_sensors");
      assertThat(test.radio("north").watching("").scan(2)).hasSize(2);
      dead.awaitClosed();
      assertThat(Fixtures.next(dead.refusals).getReason()).contains("taken over");
      assertThat(test.service.sensors()).extracting(Sensor::name).containsExactly("north", "south");
      Fixtures.await("the counts to add up", () -> test.count("cpis.processed", "north") == 5);
    }
  }

  @Test
  void eachSensorHasItsOwnSite() throws Exception {
    try (var test =
        new TestService(
            Fixtures.PLAIN,
            "sensors: {far: {radio: {subcarriers: 24}, base_station: {position_m: [1000, 0, 0]}}}")) {
      RadioProto.Track near =
          test.radio("near").watching(TestService.PLAIN_TARGET).scan(10).get(9).getTracks(0);
      RadioProto.Track far =
          test.radio("far")
              .watching(TestService.PLAIN_TARGET.replace("[0, 120", "[1000, 60"))
              .scan(10)
              .get(9)
              .getTracks(0);
      assertThat(Vec3.of(near.getPositionMList()).minus(new Vec3(0, 118.5, 0)).norm())
          .isLessThan(2);
      assertThat(Vec3.of(far.getPositionMList()).minus(new Vec3(1000, 58.5, 0)).norm())
          .isLessThan(2);
    }
  }

  @Test
  void aSensorThatTheHeapCannotHoldIsRefused() throws Exception {
    try (var test =
        new TestService(
            Fixtures.PLAIN,
            "{radio: {symbols: 256, subcarriers: 256, subcarrier_spacing_hz: 90e3, symbol_s: 2e-5}, service: {ring_slots: 4096}}")) {
      assertThat(Fixtures.next(test.radio("large").refusals).getReason()).contains("-Xmx");
    }
  }

  @Test
  void everNewNamesDoNotPileUpMetrics() throws Exception {
    try (var test = new TestService(Fixtures.PLAIN)) {
      for (int i = 0; i < 80; i++) {
        TestRadio radio = test.radio("visitor " + i);
        radio.socket.shutdownOutput();
        radio.awaitClosed();
      }
      Fixtures.await(
          "old names to go",
          () -> test.registry.find("periscope.cpis.received").counters().size() == 64);
    }
  }
}
