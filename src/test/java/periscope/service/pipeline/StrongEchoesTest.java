package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StrongEchoesTest {
  private static final String WIDE =
      """
      radio: {subcarriers: 128, subcarrier_spacing_hz: 240e3, symbols: 64, symbol_s: 1.25e-4, guard_symbols: 0}
      base_station: {position_m: [0, 0, 0], rx_elements: [1, 1]}
      ris: {enabled: false}
      scan: {range_m: {from: 5, to: 200, steps: 80}, range_rate_mps: {from: -40, to: 40, steps: 33}}
      """;

  @ParameterizedTest
  @ValueSource(doubles = {-14, 27, 90})
  void aMoverBeyondTheGridHidesNoFaintTarget(double farMps) throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [0, 106, 0], velocity_mps: [0, 11, 0], snr_db: 15, echo: steady}, {position_m: [0, 450, 0], velocity_mps: [0, "
                + farMps
                + ", 0], snr_db: 55, echo: steady}]",
            WIDE);
    assertThat(
            Rig.share(
                rig.watch(60).subList(20, 60),
                report ->
                    report.tracks().size() == 1
                        && Rig.trackOf(rig.scene.targets().get(0), report, 3).isPresent()))
        .isGreaterThan(0.9);
  }

  @Test
  void twoVeryStrongTargetsBeforeFourAntennasAreTwoTracks() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [20.5, 56.4, 0], velocity_mps: [-5, -14, 0], snr_db: 80, echo: steady}, {position_m: [-26, 147.7, 0], velocity_mps: [-1.6, 9, 0], snr_db: 80, echo: steady}]",
            WIDE,
            "{base_station: {rx_elements: [4, 1]}, scan: {azimuths_deg: [-60, -40, -20, 0, 20, 40, 60], elevations_deg: [0], subvolume_deg: [20, 10]}}");
    assertThat(rig.watch(40).subList(20, 40))
        .allSatisfy(
            report -> {
              assertThat(report.tracks()).hasSize(2);
              assertThat(rig.scene.targets())
                  .allMatch(target -> Rig.trackOf(target, report, 4).isPresent());
            });
  }

  @Test
  void twoLikeTargetsAtOneRangeAndRateStayTwo() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [-41, 120, 47], velocity_mps: [3.4, -10, -1.8], snr_db: 25, echo: log_normal}, {position_m: [41, 120, 47], velocity_mps: [-3.4, -10, -1.8], snr_db: 25, echo: log_normal}]");
    assertThat(Rig.share(rig.watch(70).subList(20, 70), report -> report.tracks().size() == 2))
        .isGreaterThan(0.9);
  }
}
