package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.lab.sim.Flight;
import periscope.tracking.track.Track;

/** Sites that are not one rigid, upright mast with fast pilots. */
@Tag("long")
class SitesTest {
  private static final String PANEL =
      """
    radio: {subcarriers: 64, subcarrier_spacing_hz: 480e3, symbols: 32, guard_symbols: 68, symbol_s: 1e-3}
    base_station: {position_m: [0, 0, 2], rx_elements: [4, 2]}
    ris: {enabled: false}
    scan: {azimuths_deg: [-30, 0, 30], elevations_deg: [-15, 15], range_m: {from: 10, to: 200, steps: 80}, range_rate_mps: {from: -21, to: 21, steps: 33}}
    tracker: {max_speed_mps: 20}
    """;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{tx_position_m: [150, 0, 25]}",
        "{turn_deg: 25, tilt_deg: 30}",
        "{tx_position_m: [-60, 90, 2], turn_deg: -10, tilt_deg: 20}"
      })
  void aTrackIsAtItsTruePlace(String station) throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [30, 110, 40], velocity_mps: [-2, -7, 0], from_s: 0.5, snr_db: 28, echo: steady}]",
            PANEL,
            "base_station: " + station);
    assertOneTrack(rig, rig.watch(60).subList(30, 60), 3);
  }

  @Test
  void aSwayingMastMakesNoTracksOfWhatStandsAroundIt() throws RefusedException {
    var rig =
        new Rig(
            """
    mast_sway_m: 0.01
    leak_db: 10
    scatterers: [{position_m: [-14, 48, 5], snr_db: 45}, {position_m: [25, 105, 8], snr_db: 42}, {position_m: [-6, 165, 9], snr_db: 48}]
    targets: [{position_m: [0, 90, 20], velocity_mps: [0, -5, 0], from_s: 3, hover_s: 6, snr_db: 25, echo: steady}]
    """,
            PANEL);
    assertOneTrack(rig, rig.watch(120).subList(70, 120), 3);
  }

  /** With pilots 5 ms apart, 8.57 m/s looks like the scene within a CPI. */
  @ParameterizedTest
  @ValueSource(doubles = {6, 8.565, 12, 17.13})
  void aDroneAtAnAliasedOrBlindSpeedHasItsTrueVelocity(double speedMps) throws RefusedException {
    var rig =
        new Rig(
            "leak_db: 10\ntargets: [{position_m: [0, 40, 2], velocity_mps: [0, "
                + speedMps
                + ", 0], from_s: 1, snr_db: 22}]",
            PANEL,
            "{radio: {symbol_s: 5e-3, guard_symbols: 0}, scan: {range_rate_mps: {from: -4.28, to: 4.28, steps: 33}}}");
    List<Report> reports = rig.watch(50).subList(25, 50);
    assertOneTrack(rig, reports, 4);
    assertThat(reports.get(24).tracks().get(0).velocityMps().y()).isCloseTo(speedMps, within(0.5));
  }

  @Test
  void aFaintDroneThatCrossesThreeRangeCellsInACpiIsFound() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [0, 40, 0], velocity_mps: [0, -28, 0], from_s: 0.1, snr_db: 12, echo: steady}]",
            Fixtures.PLAIN,
            "{radio: {carrier_hz: 28e9, subcarriers: 128, subcarrier_spacing_hz: 3120e3, symbols: 512, symbol_s: 8e-5, guard_symbols: 0}, scan: {range_m: {from: 5, to: 42, steps: 160}, range_rate_mps: {from: -30, to: 30, steps: 700}}}");
    assertOneTrack(rig, rig.watch(28).subList(18, 28), 0.15);
  }

  @Test
  void oneAntennaSaysThatItMeasuresNoBearing() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [60, 60, 0], velocity_mps: [5, 5, 0], from_s: 0.05, snr_db: 25}]",
            Fixtures.PLAIN);
    assertThat(rig.watch(60).get(59).tracks()).singleElement().matches(Track::rangeOnly);
  }

  private static void assertOneTrack(Rig rig, List<Report> reports, double withinM) {
    Flight flight = rig.scene.targets().get(0);
    assertThat(
            reports.stream().flatMap(report -> report.tracks().stream()).map(Track::id).distinct())
        .hasSize(1);
    assertThat(Rig.share(reports, report -> Rig.trackOf(flight, report, withinM).isPresent()))
        .isGreaterThanOrEqualTo(0.9);
  }
}
