package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import periscope.tracking.track.Track;

class BodiesTest {
  /** A radar for a room, which resolves 9 cm. */
  private static final String ROOM =
      """
      radio: {carrier_hz: 4e9, subcarriers: 100, subcarrier_spacing_hz: 17e6, symbols: 16, symbol_s: 0.008, guard_symbols: 0}
      base_station: {position_m: [0, 0, 0], rx_elements: [1, 1]}
      ris: {enabled: false}
      scan: {range_m: {from: 0.3, to: 8, steps: 90}, range_rate_mps: {from: -1.5, to: 1.5, steps: 17}}
      tracker: {max_speed_mps: 1.5}
      """;

  @Test
  void aBodyAndItsImagesInTheWallsAreOneTrack() throws RefusedException {
    var rig =
        new Rig(
            """
        targets: [{position_m: [0, 6, 0], velocity_mps: [0, -0.6, 0], snr_db: 35, depth_m: 0.35, from_s: 1}]
        walls: [{x_m: 2.5, loss_db: 6}, {x_m: -3.5, loss_db: 6}]
        """,
            ROOM);
    List<Report> reports = rig.watch(60).subList(20, 60);
    assertThat(
            Rig.share(
                reports,
                report ->
                    report.tracks().size() == 1
                        && Rig.trackOf(rig.scene.targets().get(0), report, 0.45).isPresent()))
        .isGreaterThan(0.9);
  }

  @Test
  void twoBodiesThatPassEachOtherStayTwo() throws RefusedException {
    var rig =
        new Rig(
            """
        targets:
          - {position_m: [0, 6, 0], velocity_mps: [0, -0.6, 0], snr_db: 25, depth_m: 0.2, from_s: 1}
          - {position_m: [0, 1.5, 0], velocity_mps: [0, 0.5, 0], snr_db: 35, depth_m: 0.2, from_s: 1}
        """,
            ROOM);
    List<Report> reports = rig.watch(60).subList(15, 60);
    assertThat(Rig.share(reports, report -> report.tracks().size() == 2)).isGreaterThan(0.9);
    assertThat(
            reports.stream().flatMap(report -> report.tracks().stream()).map(Track::id).distinct())
        .hasSize(2);
  }

  @Test
  void twoDronesInLineTwoCellsApartStayTwo() throws RefusedException {
    var rig =
        new Rig(
            """
        targets:
          - {position_m: [5, 130, 48], velocity_mps: [0, -12, 0], snr_db: 30}
          - {position_m: [5.5, 144, 50.5], velocity_mps: [0, -12, 0], snr_db: 20}
        """);
    assertThat(Rig.share(rig.watch(70).subList(20, 70), report -> report.tracks().size() == 2))
        .isGreaterThan(0.9);
  }
}
