package periscope.tracking.fusion;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Rig;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Network;
import periscope.tracking.track.Track;

@Tag("long")
class MultistaticTest {
  private static final String LINK =
      """
    radio: {subcarriers: 128, subcarrier_spacing_hz: 480e3, symbols: 32, guard_symbols: 68, symbol_s: 1e-3}
    base_station: {position_m: %s, tx_position_m: %s, rx_elements: [1, 1], tilt_deg: 80}
    ris: {enabled: false}
    scan: {range_m: {from: 5, to: 200, steps: 160}, range_rate_mps: {from: -21, to: 21, steps: 33}}
    tracker: {max_speed_mps: 20}
    """;
  private static final String HUB = "[0, 0, 10]";
  private static final List<String> RIM =
      List.of("[-90, 20, 2]", "[100, 10, 3]", "[-60, 150, 2]", "[80, 160, 6]");
  private static final String DRONES =
      """
    targets:
      - {position_m: [-30, 70, 50], velocity_mps: [4, 5, 0], from_s: 0.5, snr_db: 22}
      - {position_m: [40, 110, 70], velocity_mps: [-3, -6, 1], from_s: 0.5, snr_db: 22}
      - {position_m: [10, 150, 40], velocity_mps: [6, 4, 1], from_s: 0.5, snr_db: 22}
    """;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void threeDronesOnFourLinksWithoutBearingsAreThreeTracksInSpace(boolean oneTransmitter)
      throws RefusedException {
    var masts = new ArrayList<Mast>();
    var looks = new ArrayList<Look>();
    Scene scene = Fixtures.scene(DRONES);
    for (String rim : RIM) {
      var rig =
          new Rig(
              scene.with(masts.size(), scene.targets()),
              oneTransmitter ? LINK.formatted(rim, HUB) : LINK.formatted(HUB, rim));
      masts.add(
          new Mast(
              rim,
              rig.configuration.site(),
              rig.configuration.detector(),
              rig.configuration.tracker(),
              Masts.ORIGIN,
              Masts.ORIGIN));
      rig.watch(90).stream()
          .flatMap(report -> report.look().stream())
          .forEach(
              look ->
                  looks.add(
                      new Look(
                          rim, look.timeNs(), look.sightings(), look.tracks(), look.lostBeams())));
    }
    looks.sort(Comparator.comparingLong(Look::timeNs));
    List<JointPicture> pictures = Masts.fuse(new JointTracker(new Network(masts), 15), looks);

    assertThat(
            pictures.stream()
                .flatMap(picture -> picture.tracks().stream())
                .map(Track::id)
                .distinct())
        .hasSize(3);
    for (JointPicture picture : pictures.subList(45, pictures.size())) {
      assertThat(picture.tracks()).hasSize(3).noneMatch(Track::rangeOnly);
      for (Flight flight : scene.targets()) {
        assertThat(picture.tracks())
            .anyMatch(
                track ->
                    track.positionM().minus(flight.positionAt(picture.timeNs() * 1e-9)).norm() < 3);
      }
    }
  }
}
