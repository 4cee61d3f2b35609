package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Plot;
import periscope.detection.Scan;
import periscope.lab.sim.Flight;
import periscope.site.Direction;
import periscope.site.Vec3;
import periscope.tracking.track.Track;
import periscope.tracking.track.Tracker;

@Tag("long")
class TracksTest {
  @ParameterizedTest
  @CsvSource({"40, none", "55, none", "40, hamming"})
  void aStrongTargetIsOneTrackAndHidesNoFaintOne(double snrDb, String taper)
      throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [4, 60, 36], velocity_mps: [1, 13, 2], from_s: 1, snr_db: "
                + snrDb
                + "},"
                + "{position_m: [10, 175, 55], velocity_mps: [0, -8, -1], from_s: 1, snr_db: 15}]",
            "detector: {taper: " + taper + "}");
    assertFollowed(rig, rig.watch(110).subList(35, 110), 0.95);
  }

  @Test
  void aStrongTargetBeyondTheGridCastsNoGhostIntoIt() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [4, 190, 58], velocity_mps: [0, -75, -13], from_s: 1, until_s: 3, snr_db: 45}]");
    assertThat(Rig.withTracks(rig.watch(55))).isLessThan(0.05);
  }

  @Test
  void tenTargetsKeepTheirIdsThoughCpisAreLost() throws RefusedException {
    List<Flight> flights =
        IntStream.range(0, 10)
            .mapToObj(
                i -> {
                  Vec3 outward = new Direction(-18 + 4 * (i * 3 % 10), 10).unit();
                  return Flight.through(
                      new Vec3(0, 0, 25).plus(outward.times(45 + 14.0 * i)),
                      outward.times(i % 2 == 0 ? 9 : -12),
                      0,
                      2.5,
                      16 + 2 * (i % 5));
                })
            .toList();
    var rig = new Rig(Fixtures.scene("lost_cpis: 0.1").with(1, flights));
    assertFollowed(rig, rig.watch(75).subList(20, 70), 0.9);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        // Through each other along the line of sight, and across it at one range.
        "[{position_m: [5, 70, 37], velocity_mps: [0, 12, 2], snr_db: 20}, {position_m: [5, 140, 49], velocity_mps: [0, -12, -2], snr_db: 26}]",
        "[{position_m: [-35, 120, 46], velocity_mps: [12, 3, 0], snr_db: 20}, {position_m: [35, 138, 47], velocity_mps: [-12, -3, 0], snr_db: 20}]",
        // A full circle at 10 m/s², through every beam.
        "[{position_m: [32, 120, 46], velocity_mps: [0, 18, 0], turn_mps2: 10, snr_db: 15}]"
      })
  void idsLastAcrossCrossingsAndTurns(String targets) throws RefusedException {
    var rig = new Rig("targets: " + targets);
    List<Report> reports = rig.watch(rig.scene.targets().size() == 1 ? 190 : 95);
    // While two are within a few metres of each other, the nearest track may be either's.
    assertFollowed(
        rig,
        reports.subList(20, reports.size()).stream()
            .filter(
                report -> {
                  List<Vec3> truth = rig.scene.positionsAt(report.timeNs() * 1e-9);
                  return truth.size() == 1 || truth.get(0).minus(truth.get(1)).norm() > 10;
                })
            .toList(),
        0.95);
  }

  @Test
  void aTrackCoastsAndThenEnds() throws RefusedException {
    List<Report> reports =
        new Rig(
                "targets: [{position_m: [5, 100, 42], velocity_mps: [0, -15, 0], snr_db: 30, until_s: 1.8}]")
            .watch(65);
    Track held = reports.get(28).tracks().get(0);
    Track coasting = reports.get(34).tracks().get(0);
    assertThat(List.of(held.coasting(), coasting.coasting())).containsExactly(false, true);
    assertThat(coasting.id()).isEqualTo(held.id());
    assertThat(coasting.groundSigmaM()).isGreaterThan(held.groundSigmaM());
    assertThat(reports.subList(57, 65)).allMatch(report -> report.tracks().isEmpty());
  }

  @Test
  void theStatedUncertaintyIsTheRealOne() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [32, 120, 46], velocity_mps: [0, 13, 0], turn_mps2: 5, snr_db: 15}]");
    Flight flight = rig.scene.targets().get(0);
    double meanSquare =
        rig.watch(400).stream()
            .flatMap(
                report ->
                    Rig.trackOf(flight, report, 25).stream()
                        .map(
                            track ->
                                track
                                        .positionM()
                                        .minus(flight.positionAt(report.timeNs() * 1e-9))
                                        .groundNorm()
                                    / track.groundSigmaM()))
            .mapToDouble(ratio -> ratio * ratio)
            .average()
            .orElseThrow();
    assertThat(meanSquare).isBetween(0.4, 2.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "base_station: {rx_elements: [6, 1]}",
        "radio: {symbols: 1, guard_symbols: 34, subcarriers: 128, subcarrier_spacing_hz: 180e3}",
        "scan: {range_rate_mps: {from: -15, steps: 1}}",
        "radio: {subcarriers: 37, empty_subcarriers: [18, {from: 0, to: 2}, {from: 34, to: 36}]}"
      })
  void aPlainRadarTracksAtAnyNumerology(String changes) throws RefusedException {
    var rig =
        new Rig(
            "{leak_db: 20, targets: [{position_m: [9, 120, 0], velocity_mps: [0, -15, 0], snr_db: 25, from_s: 0.3}]}",
            Fixtures.PLAIN,
            changes);
    List<Report> reports = rig.watch(150);
    assertFollowed(rig, reports.subList(60, 150), 0.9);
    assertThat(Rig.trackOf(rig.scene.targets().get(0), reports.get(149), 3).isPresent())
        .as("only several antennas give the azimuth")
        .isEqualTo(changes.contains("rx_elements"));
  }

  @Test
  void severalRowsOfBeamsGiveTheHeight() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [5, 130, 55], velocity_mps: [0, -12, 0], snr_db: 25}]",
            "{scan: {azimuths_deg: [-4, 4], elevations_deg: [4, 11, 18], subvolume_deg: [8, 7]}, users: {positions_m: []}}");
    assertThat(rig.watch(30).get(29).tracks())
        .singleElement()
        .satisfies(track -> assertThat(track.positionM().z()).isCloseTo(55, within(2.0)));
  }

  /** Exactly the scene's targets are tracked, each under one id. */
  private static void assertFollowed(Rig rig, List<Report> reports, double leastShare) {
    List<Flight> flights = rig.scene.targets();
    assertThat(
            Rig.share(
                reports,
                report ->
                    report.tracks().size() == flights.size()
                        && flights.stream()
                            .allMatch(flight -> Rig.trackOf(flight, report, 15).isPresent())))
        .isGreaterThanOrEqualTo(leastShare);
    for (Flight flight : flights) {
      assertThat(
              reports.stream()
                  .flatMap(
                      report ->
                          Rig.trackOf(flight, report, 15).stream()
                              .filter(
                                  track ->
                                      track
                                              .velocityMps()
                                              .minus(flight.velocityAt(report.timeNs() * 1e-9))
                                              .norm()
                                          < 15))
                  .map(Track::id)
                  .distinct())
          .hasSize(1);
    }
  }

  @Test
  void aTargetPastTheTrackersLimitIsCounted() {
    Configuration wide =
        Fixtures.configuration(
            Fixtures.PLAIN,
            "{radio: {subcarriers: 1024, subcarrier_spacing_hz: 15e3, cyclic_prefix_s: 7e-5}, scan: {range_m: {from: 10, to: 9000}}}");
    Tracker tracker = new Processing(wide.site(), wide.detector(), wide.tracker(), 15).newTracker();
    List<Plot> plots =
        IntStream.range(0, Tracker.MOST_TARGETS + 2)
            .mapToObj(
                i -> new Plot(100, 50 + 60.0 * i, 0, 0, 10, 1, 80, 0.5f, 0.5f, 1, 1, 100, false))
            .toList();

    tracker.update(new Scan(1, plots, new BitSet()));

    assertThat(tracker.turnedAway()).isEqualTo(2);
  }
}
