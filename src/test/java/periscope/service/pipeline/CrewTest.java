package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.detection.Cpi;

class CrewTest {
  private static final String LARGE =
      "{radio: {subcarriers: 1100, subcarrier_spacing_hz: 90e3, symbols: 128, symbol_s: 5e-4, guard_symbols: 0, cyclic_prefix_s: 1.1e-5}, scan: {range_m: {from: 2, to: 600, steps: 720}, range_rate_mps: {from: -10, to: 10, steps: 56}}, tracker: {max_speed_mps: 10}}";

  @Test
  void aLargeCpiGivesTheSameReportsOnAnyNumberOfCores() throws RefusedException {
    var rig =
        new Rig(
            "{radio: {phase_noise_deg: 1}, leak_db: 10, scatterers: [{position_m: [0, 210, 0], snr_db: 60}], targets: [{position_m: [0, 500, 0], velocity_mps: [0, -4, 0], snr_db: 30}]}",
            Fixtures.PLAIN,
            LARGE);
    var alone = new ArrayList<Report>();
    var shared = new ArrayList<Report>();
    Processing processing = Fixtures.processing(rig.configuration);
    var one = new ScanProcessor(processing, 1, "test", rig.metrics, alone::add);
    var three = new ScanProcessor(processing, 3, "test", rig.metrics, shared::add);
    for (int scan = 0; scan < 10; scan++) {
      Cpi cpi = rig.next(0);
      one.process(cpi, rig.plan);
      three.process(cpi, rig.plan);
    }
    assertThat(shared).isEqualTo(alone);
    assertThat(Rig.trackOf(rig.scene.targets().get(0), shared.get(9), 1)).isPresent();
  }

  @Test
  void aPartThatFailsFailsTheCallerOnceTheOthersAreDone() {
    var done = new AtomicInteger();
    assertThatThrownBy(
            () -> new Crew(2).run(8, (part, member) -> done.addAndGet(1 / (part == 3 ? 0 : 1))))
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(done).hasValue(7);
  }
}
