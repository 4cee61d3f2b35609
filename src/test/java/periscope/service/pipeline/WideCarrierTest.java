package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import periscope.Fixtures;
import periscope.detection.reduce.Reduction;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Samples;

/** The whole chain on CPIs that are reduced, from scenes that the narrow sites' tests have too. */
@Tag("long")
class WideCarrierTest {
  private static final String WIDE =
      "{radio: {subcarriers: 640, subcarrier_spacing_hz: 36e3}, base_station: {rx_elements: [4, 1]}}";
  private static final String PLAIN =
      "{radio: {subcarriers: 640, subcarrier_spacing_hz: 36e3, symbols: 64, symbol_s: 71.43e-6, guard_symbols: 500}}";
  private static final String SURFACE =
      "{scan: {azimuths_deg: [-3.75, 3.75]}, radio: {guard_symbols: 200}}";
  private static final String FIXED =
      """
      leak_db: 15
      scatterers:
        - {position_m: [-3, 48, 32], snr_db: 55}
        - {position_m: [6, 105, 42], snr_db: 55}
        - {position_m: [-6, 165, 52], snr_db: 55}
      """;
  private static final String TARGET =
      "targets: [{position_m: [5, 140, 48], velocity_mps: [0, -15, -3], snr_db: 14, echo: steady, from_s: 0.8}]\n";

  static Stream<Arguments> faults() {
    return Stream.of(
            "",
            "radio: {phase_noise_deg: 5}",
            "radio: {phase_jumps: true, gain_steps_db: 1}",
            "radio: {frequency_offset_hz: 100}",
            "radio: {timing_jitter_s: 2e-9}",
            "radio: {slips: 0.1}",
            "radio: {tones: {count: 2, power_db: 30}, bursts: {count: 3, power_db: 30}}",
            "cell: {pattern: DDDSU, load: 0.6}")
        .flatMap(fault -> Stream.of(Arguments.of(fault, false), Arguments.of(fault, true)));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaintTargetIsFoundInHeavyClutterDespite(String fault, boolean surface)
      throws RefusedException {
    Rig rig = rig(FIXED + TARGET + fault, surface);
    assertOnlyTheTargetIsTracked(rig);
  }

  @Test
  void aPhaseThatRunsAwayFromTheFiltersIsFollowed() throws RefusedException {
    assertOnlyTheTargetIsTracked(rig(FIXED + TARGET + "radio: {frequency_offset_hz: 3100}", false));
  }

  @Test
  void aNeighbourIsNulledBeforeTheAntennasAreCombined() throws RefusedException {
    var rig =
        new Rig(
            FIXED + TARGET + "radio: {neighbours_db: [20]}",
            WIDE,
            SURFACE,
            "base_station: {rx_elements: [4, 4]}");
    assertOnlyTheTargetIsTracked(rig);
  }

  @Test
  void aLastingSlipMovesTheKeptRangesWithIt() throws RefusedException {
    Rig rig = rig(FIXED + TARGET, false);
    rig.watch(12);
    var ramp = new ComplexMatrix(1, rig.configuration.site().radio().subcarriers());
    ramp.setCentredRamp(0, -rig.configuration.site().radio().delayStepRad(600));
    rig.tamper =
        cpi -> {
          Samples heard = cpi.received;
          for (int i = 0; i < heard.count(); i++) {
            int q = i % ramp.columns;
            heard.set(
                i,
                heard.re(i) * ramp.re[q] - heard.im(i) * ramp.im[q],
                heard.re(i) * ramp.im[q] + heard.im(i) * ramp.re[q]);
          }
          return cpi;
        };
    assertOnlyTheTargetIsTracked(rig);
  }

  @Test
  void aDroneThatStopsIsKeptAndItsRotorsAreHeard() throws RefusedException {
    Rig rig =
        rig(
            FIXED
                + "targets: [{position_m: [5, 140, 48], velocity_mps: [0, -10, -3], snr_db: 32, echo: steady, from_s: 0.5, hover_s: 1.5, blade_rate_hz: 420}]",
            false);
    List<Report> reports = rig.watch(150).subList(70, 150);
    assertThat(Rig.share(reports, report -> onlyTheTarget(rig, report))).isGreaterThan(0.95);
    assertThat(reports.get(79).tracks().get(0).bladeRateHz()).isCloseTo(420, within(20.0));
  }

  private static Rig rig(String scene, boolean surface) {
    Rig rig = surface ? new Rig(scene, WIDE, SURFACE) : new Rig(scene, Fixtures.PLAIN, WIDE, PLAIN);
    assertThat(Reduction.of(rig.configuration.site(), rig.configuration.detector())).isPresent();
    return rig;
  }

  private static void assertOnlyTheTargetIsTracked(Rig rig) throws RefusedException {
    rig.watch(35);
    var late = rig.watch(20);
    assertThat(Rig.share(late, report -> onlyTheTarget(rig, report))).isGreaterThan(0.9);
  }

  private static boolean onlyTheTarget(Rig rig, Report report) {
    double rangeM =
        rig.scene
            .targets()
            .get(0)
            .positionAt(report.timeNs() * 1e-9)
            .minus(rig.configuration.site().originM())
            .norm();
    return report.tracks().size() == 1
        && Math.abs(
                report.tracks().get(0).positionM().minus(rig.configuration.site().originM()).norm()
                    - rangeM)
            < 4;
  }
}
