package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.detection.Cpi;
import periscope.detection.Detector;
import periscope.dsp.Kernels;
import periscope.dsp.Team;
import periscope.tracking.track.Tracker;

/** Plots and reports are new objects, once in a scan. A CPI's way to its map makes none. */
class AllocationTest {
  private static final com.sun.management.ThreadMXBean THREADS =
      (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final String BUSY =
      """
      radio: {phase_noise_deg: 1}
      leak_db: 10
      scatterers: [{position_m: [-14, 48, 32], snr_db: 50}, {position_m: [25, 105, 42], snr_db: 50}]
      targets: [{position_m: [5, 180, 57], velocity_mps: [0, -15, -2], snr_db: 30}]
      """;

  @Test
  void aCrewAllocatesNothing() {
    var crew = new Crew(2);
    Team.Task task = (part, member) -> {};
    crew.run(4, task);
    long before = allocated();
    for (int i = 0; i < 1000; i++) {
      crew.run(4, task);
    }
    assertThat(allocated() - before).isLessThan(1000);
  }

  /** On the scalar kernels, since vector code allocates until the JVM has compiled it. */
  @ParameterizedTest
  @ValueSource(strings = {"quiet", "busy", "antennas"})
  void theSteadyStateAllocatesNothingForACpi(String air) throws Exception {
    Rig rig =
        switch (air) {
          case "quiet" -> new Rig("{}");
          case "busy" -> new Rig(BUSY);
          default -> new Rig(BUSY, Fixtures.PLAIN, "{base_station: {rx_elements: [4, 1]}}");
        };
    var detector =
        new Detector(rig.configuration.site(), rig.configuration.detector(), Kernels.scalar());
    Tracker tracker = Fixtures.processing(rig.configuration).newTracker();
    int cpisInScan = rig.configuration.site().cpisPerScan();
    long bytes = 0;
    for (int i = 0; i < 700; i++) {
      Cpi cpi = rig.next(i % cpisInScan);
      long before = allocated();
      detector.correlate(cpi, rig.plan);
      bytes += i < 500 ? 0 : allocated() - before;
      if (i % cpisInScan == cpisInScan - 1) {
        var unused = tracker.update(detector.extractPlots(cpi.timeNs));
        detector.heed(tracker.cues());
      }
    }
    assertThat(bytes).isZero();
  }

  private static long allocated() {
    return THREADS.getCurrentThreadAllocatedBytes();
  }
}
