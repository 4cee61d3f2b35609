package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Track;

/** Targets as drones really are: steady, slow, hovering, with rotors, and among trees. */
@Tag("long")
class DronesTest {
  private static final String TREE =
      "scatterers: [{position_m: [-8, 90, 41], snr_db: 30, sway_mps: 0.25}]\n";

  /** At the first, the phase turns once a scan, as a fixed object's seems to. */
  @ParameterizedTest
  @ValueSource(doubles = {0.7138, -1.4276, 2})
  void aSlowSteadyTargetHasNoBlindSpeed(double speedMps) throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [0, 120, 46.2], velocity_mps: [0, "
                + speedMps * 0.9848
                + ", "
                + speedMps * 0.1736
                + "], snr_db: 22, echo: steady, from_s: 3.6}]");
    assertThat(heldAlone(rig, rig.watch(130).subList(75, 130))).isGreaterThan(0.9);
  }

  @ParameterizedTest
  @CsvSource({"steady, false", "steady, true", "log_normal, false"})
  void aDroneThatStopsIsKeptWhileItHovers(String echo, boolean plain) throws RefusedException {
    String scene =
        "leak_db: 10\ntargets: [{position_m: [8, 150, 51], velocity_mps: [0, -12, -2], snr_db: 20, from_s: 1, hover_s: 4, echo: "
            + echo
            + "}]";
    var rig = plain ? new Rig(scene, Fixtures.PLAIN) : new Rig(scene);
    double scanS = rig.configuration.site().scanS();
    List<Report> reports = rig.watch((int) (25 / scanS));
    assertThat(heldAlone(rig, reports.subList((int) (5 / scanS), reports.size())))
        .isGreaterThan(0.95);
  }

  @Test
  void aTreeIsLearnedAndMakesNoTracks() throws RefusedException {
    assertThat(Rig.withTracks(new Rig(TREE).watch(350).subList(100, 350))).isLessThan(0.03);
  }

  @ParameterizedTest
  @CsvSource({
    "290, 35, steady",
    "438, 35, swerling",
    "900, 25, steady",
    "0, 35, swerling",
    "0, 65, steady"
  })
  void rotorsMakeOneTrackThatNamesTheirRate(double bladeRateHz, double snrDb, String echo)
      throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [8, 150, 51], velocity_mps: [1, -9, -1.5], from_s: 1, snr_db: "
                + snrDb
                + ", echo: "
                + echo
                + ", blade_rate_hz: "
                + bladeRateHz
                + "}]");
    List<Report> reports = rig.watch(90).subList(45, 90);
    assertThat(heldAlone(rig, reports)).isGreaterThan(0.95);
    assertThat(reports)
        .allSatisfy(
            report ->
                assertThat(report.tracks().get(0).bladeRateHz())
                    .isCloseTo(bladeRateHz, within(0.05 * bladeRateHz)));
  }

  @Test
  void anotherTargetAtTheSameRangeIsNoRotor() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [8, 120, 46], velocity_mps: [0, 1, 0], snr_db: 30, from_s: 1}, {position_m: [8, 160, 53], velocity_mps: [0, -25, -4], snr_db: 30, from_s: 1}]");
    assertThat(rig.watch(80))
        .flatExtracting(Report::tracks)
        .isNotEmpty()
        .allMatch(track -> track.bladeRateHz() == 0);
  }

  @Test
  void rotorsKeepADroneThatHoversInAStrongerTreesCell() throws RefusedException {
    var rig =
        new Rig(
            TREE.replace("30", "38")
                + "targets: [{position_m: [-8, 120, 46.4], velocity_mps: [0, -10, -1.8], snr_db: 28, echo: steady, from_s: 7, hover_s: 10.75, blade_rate_hz: 450, blade_lines_db: -10}]");
    assertThat(heldAlone(rig, rig.watch(400).subList(240, 400))).isGreaterThan(0.9);
  }

  @Test
  void aDroneThatHoveredBeforeTheStartIsFoundByItsRotors() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [8, 120, 46], snr_db: 30, echo: steady, blade_rate_hz: 450, blade_lines_db: -10}]");
    List<Report> reports = rig.watch(150).subList(30, 150);

    assertThat(heldAlone(rig, reports)).isGreaterThan(0.95);
    assertThat(reports.get(119).tracks()).extracting(Track::kind).containsExactly(Kind.ROTORCRAFT);
  }

  @Test
  void aBodyThatPassesARotorcraftGetsNoneOfItsBladeRate() throws RefusedException {
    var rig =
        new Rig(
            "targets: [{position_m: [8, 100, 43], velocity_mps: [0, 8, 1.4], snr_db: 20}, {position_m: [-8, 120, 46], snr_db: 30, blade_rate_hz: 420}]");
    List<Report> reports = rig.watch(90).subList(15, 90);

    assertThat(
            reports.stream()
                .flatMap(report -> Rig.trackOf(rig.scene.targets().get(0), report, 8).stream()))
        .hasSizeGreaterThan(65)
        .allMatch(track -> track.bladeRateHz() == 0);
  }

  private static double heldAlone(Rig rig, List<Report> reports) {
    return Rig.share(
        reports,
        report ->
            report.tracks().size() == 1
                && Rig.trackOf(rig.scene.targets().get(0), report, 12).isPresent());
  }
}
