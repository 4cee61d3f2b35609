package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.detection.condition.RadioHealth;

class RadioFaultsTest {
  private static final String FIXED =
      """
      leak_db: 10
      scatterers:
        - {position_m: [-14, 48, 32], snr_db: 50}
        - {position_m: [25, 105, 42], snr_db: 50}
        - {position_m: [-6, 165, 52], snr_db: 50}
      """;
  private static final String TARGET =
      "targets: [{position_m: [5, 130, 48], velocity_mps: [0, -15, 0], snr_db: 14, from_s: 4}]\n";
  private static final String UNSTEADY =
      "phase_noise_deg: 3, phase_jumps: true, frequency_offset_hz: 40, timing_jitter_s: 2e-9, gain_steps_db: 1";
  private static final String ONE_SYMBOL =
      "{radio: {symbols: 1, guard_symbols: 139}, scan: {range_rate_mps: {from: 0, to: 0, steps: 1}}}";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "phase_noise_deg: 5",
        "phase_jumps: true",
        "frequency_offset_hz: 100",
        "timing_jitter_s: 2e-9",
        "slips: 0.1",
        "gain_steps_db: 1",
        UNSTEADY,
        "tones: {count: 2, power_db: 30}",
        "bursts: {count: 3, power_db: 30}",
        "neighbours_db: [20]"
      })
  void aFaintTargetIsFoundInHeavyClutterDespite(String fault) throws RefusedException {
    assertOnlyTheTargetIsTracked(new Rig(FIXED + TARGET + "radio: {" + fault + "}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"phase_jumps: true", "timing_jitter_s: 2e-9", "slips: 0.1", "gain_steps_db: 1"})
  void oneAntennaAndOneSymbolAreEnough(String fault) throws RefusedException {
    assertOnlyTheTargetIsTracked(
        new Rig(
            FIXED
                + "targets: [{position_m: [0, 140, 0], velocity_mps: [0, -15, 0], snr_db: 20, from_s: 4}]\nradio: {"
                + fault
                + "}",
            Fixtures.PLAIN,
            ONE_SYMBOL));
  }

  @Test
  void aStrongMoverWithNoFixedSceneIsNotLockedTo() throws RefusedException {
    var rig =
        new Rig("targets: [{position_m: [5, 130, 48], velocity_mps: [0, -15, 0], snr_db: 50}]");
    List<Report> reports = rig.watch(50).subList(10, 50);
    assertThat(Rig.share(reports, report -> onlyTheTarget(rig, report))).isGreaterThan(0.95);
    assertThat(reports.get(39).tracks().get(0).velocityMps().y()).isCloseTo(-15, within(2.0));
  }

  @Test
  void whatWasFoundIsReported() throws RefusedException {
    var rig =
        new Rig(
            FIXED
                + "radio: {phase_noise_deg: 4, frequency_offset_hz: 70, timing_jitter_s: 2e-9, tones: {count: 2, power_db: 30}, neighbours_db: [20]}");
    rig.watch(60);
    RadioHealth health = rig.metrics.radio.orElseThrow();
    assertThat(health.phaseNoiseDeg()).isBetween(2.5, 4.5);
    assertThat(health.frequencyOffsetHz()).isCloseTo(70, within(5.0));
    assertThat(health.timingJitterS()).isCloseTo(2e-9, withinPercentage(30));
    assertThat(health.blankedShare())
        .isCloseTo(2.0 / rig.configuration.site().radio().subcarriers(), withinPercentage(20));
    assertThat(health.nulledDirections()).isEqualTo(1);
  }

  private static void assertOnlyTheTargetIsTracked(Rig rig) throws RefusedException {
    int scans = (int) (4 / rig.configuration.site().scanS()) - 1;
    assertThat(Rig.withTracks(rig.watch(scans).subList(30, scans))).isLessThan(0.05);
    rig.watch((int) (1.2 / rig.configuration.site().scanS()));
    assertThat(Rig.share(rig.watch(25), report -> onlyTheTarget(rig, report))).isGreaterThan(0.9);
  }

  private static boolean onlyTheTarget(Rig rig, Report report) {
    return report.tracks().size() == 1
        && Rig.trackOf(rig.scene.targets().get(0), report, 12).isPresent();
  }
}
