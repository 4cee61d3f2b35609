package periscope.service.control;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.lab.sim.SimulatedSurface;
import periscope.proto.RisProto;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Threads;

class SurfaceControllerTest {
  private final BlockingQueue<RisProto.RisCommand> heard = new LinkedBlockingQueue<>();

  @Test
  void newPhasesAreLoadedBeforeTheirPlanGoesOutAndThenEachBeamIsSelected() throws Exception {
    var mayAnswer = new Semaphore(0);
    try (var surface =
            new SimulatedSurface(
                0,
                command -> {
                  heard.add(command);
                  if (command.hasLoad()) {
                    mayAnswer.acquireUninterruptibly();
                  }
                });
        TestService test = service(surface.port(), 60)) {
      TestRadio radio = test.radio("north");
      RisProto.Codebook codebook = Fixtures.next(heard).getLoad();
      assertThat(radio.plans.poll(100, TimeUnit.MILLISECONDS)).isNull();
      mayAnswer.release();
      Fixtures.await("the plan", () -> !radio.plans.isEmpty());
      assertThat(codebook.getPatterns(2).getPhasesRadList())
          .isEqualTo(radio.plans.element().getBeams(2).getRisPhasesRadList());
      assertThat(codebook.getPatterns(2).getStatesList()).hasSize(64).containsOnly(0, 1);
      radio.watching("");
      for (int step = 0; step < 8; step++) {
        assertThat(Fixtures.next(radio.ready).getBeam())
            .isEqualTo(step % 6)
            .isEqualTo(Fixtures.next(heard).getSelect().getBeam());
        radio.sendCpis(1);
      }
      Fixtures.next(radio.ready);
      heard.clear();

      // A plan that keeps the phases needs no load, and BeamReady then names it.
      radio.send(Fixtures.channels(test.configuration, 9));
      long newer = radio.settled(9).getId();
      radio.sendCpis(1);
      assertThat(Fixtures.next(heard).getSelect().getPlanId()).isEqualTo(codebook.getPlanId());
      assertThat(Fixtures.next(radio.ready).getPlanId()).isEqualTo(newer);
      assertThat(Fixtures.next(test.radio("south").refusals).getReason())
          .contains("belongs to the sensor north");
    }
  }

  @Test
  void whileItIsDownAllElseGoesOnAndOnItsReturnItIsLoadedAgain() throws Exception {
    int port = Fixtures.freePort();
    try (TestService test = service(port, 60)) {
      TestRadio radio = test.radio("north").watching("");
      radio.scan(1);
      radio.sendCpis(2);
      Fixtures.await("the CPIs", () -> test.count("cpis.processed", "north") == 8);
      assertThat(radio.ready).isEmpty();
      try (var surface = new SimulatedSurface(port, heard::add)) {
        for (int restarts = 0; restarts < 2; restarts++, surface.restart()) {
          assertThat(Fixtures.next(heard).hasLoad()).isTrue();
          assertThat(Fixtures.next(heard).getSelect().getBeam())
              .isEqualTo(2)
              .isEqualTo(Fixtures.next(radio.ready).getBeam());
        }
      }
      assertThat(test.faults.count(Fault.CONTROLLER_LOST)).isGreaterThanOrEqualTo(2);
    }
  }

  @Test
  void oneThatNeverAnswersTimesOut() throws Exception {
    try (var mute = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        TestService test = service(mute.getLocalPort(), 0.05)) {
      assertThat(test.radio("north").watching("").scan(2)).hasSize(2);
      assertThat(test.faults.count(Fault.CONTROLLER_LOST)).isPositive();
    }
  }

  @Test
  void oneSlowerThanTheGuardTimeShowsInTheMetrics() throws Exception {
    try (var surface = new SimulatedSurface(0, command -> Threads.sleep(Duration.ofMillis(8)));
        TestService test = service(surface.port(), 60)) {
      TestRadio radio = test.radio("north").watching("");
      for (int beam = 0; beam < 6; beam++, radio.sendCpis(1)) {
        assertThat(Fixtures.next(radio.ready).getBeam()).isEqualTo(beam);
      }
      assertThat(Fixtures.next(radio.reports).getLastSequence()).isEqualTo(6);
      assertThat(test.count("surface.late.selects", "north")).isGreaterThanOrEqualTo(5);
    }
  }

  private static TestService service(int port, double timeoutS) throws IOException {
    return new TestService(
        TestService.STEER,
        "{detector: {method: paper}, tracker: {method: paper, scans: 1}, ris: {phase_bits: 1, controller: 'tcp://127.0.0.1:"
            + port
            + "', controller_timeout_s: "
            + timeoutS
            + "}}");
  }
}
