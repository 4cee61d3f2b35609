package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.detection.MapView;

class ClutterTest {
  private static final String FIXED =
      """
      leak_db: 10
      scatterers:
        - {position_m: [-14, 48, 32], snr_db: 50, drift_rad_per_s: 0}
        - {position_m: [25, 105, 42], snr_db: 50, drift_rad_per_s: -0}
        - {position_m: [-6, 165, 52], snr_db: 50, drift_rad_per_s: 0}
      """;

  /** A burst is a track for ten scans or more; the configured rate allows about none. */
  private static final double FEW = 0.02;

  private static final int BURST = 10;

  @Test
  void neitherTheStartNorALeapMakesTracks() throws RefusedException {
    var rig = new Rig(FIXED);
    assertThat(Rig.withTracks(rig.watch(100))).isLessThan(FEW);
    rig.leap(1000);
    assertThat(Rig.withTracks(rig.watch(60))).isLessThan(FEW);
  }

  @Test
  void withoutRemovalTheSameClutterMakesTracks() throws RefusedException {
    assertThat(Rig.withTracks(new Rig(FIXED, "detector: {remove_clutter: false}").watch(20)))
        .isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 25})
  void newPlansMakeNoTracksAndHideNoMovingTarget(int scansPerPlan) throws RefusedException {
    var rig =
        new Rig(
            FIXED
                + "targets: [{position_m: [5, 170, 55], velocity_mps: [0, -15, 0], snr_db: 18, from_s: 4.5}]");
    for (int plan = 2; rig.reports.size() < 125; plan++) {
      rig.watch(scansPerPlan);
      rig.plan = Fixtures.steered(rig.configuration, plan);
    }
    assertThat(rig.reports.subList(0, 74))
        .filteredOn(report -> !report.tracks().isEmpty())
        .hasSizeLessThan(BURST);
    assertThat(
            Rig.share(
                rig.reports.subList(85, 125),
                report ->
                    report.tracks().size() == 1
                        && Rig.trackOf(rig.scene.targets().get(0), report, 10).isPresent()))
        .isGreaterThan(0.95);
  }

  @ParameterizedTest
  @CsvSource({"0.02, 0", "0.3, 0", "3, 0", "0, 0.02", "0, 0.2", "0.3, 0.05"})
  void driftingPhasesMakeNoTracks(double commonRadPerS, double ownRadPerS) throws RefusedException {
    var rig =
        new Rig(FIXED.replace("0}", ownRadPerS + "}") + "phase_drift_rad_per_s: " + commonRadPerS);
    assertThat(Rig.withTracks(rig.watch(150))).isLessThan(FEW);
    rig.leap(100);
    assertThat(Rig.withTracks(rig.watch(60))).isLessThan(FEW);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "12, 0", "0, 0.3"})
  void hoveringAndCrossingTargetsAreKept(double crossingMps, double driftRadPerS)
      throws RefusedException {
    var rig =
        new Rig(
            FIXED
                + "phase_drift_rad_per_s: "
                + driftRadPerS
                + "\ntargets: [{position_m: [-18, 130, 48], velocity_mps: ["
                + crossingMps
                + ", 0, 0], snr_db: 18, from_s: 3}]");
    List<Report> reports = rig.watch(110).subList(60, 110);
    assertThat(
            Rig.share(
                reports,
                report ->
                    report.tracks().size() == 1
                        && Rig.trackOf(rig.scene.targets().get(0), report, 10).isPresent()))
        .isGreaterThan(0.95);
  }

  @Test
  void aStrongTargetThatHoveredLeavesNoGhost() throws RefusedException {
    var rig =
        new Rig(FIXED + "targets: [{position_m: [5, 130, 48], snr_db: 40, from_s: 2, until_s: 5}]");
    assertThat(Rig.withTracks(rig.watch(200).subList(100, 200))).isLessThan(FEW);
  }

  @Test
  void whatWasLearnedCanBeShown() throws RefusedException {
    var rig = new Rig("scatterers: [{position_m: [6.5, 98.3, 42.4], snr_db: 40}]");
    rig.watch(20);
    MapPicture fixed = rig.processor.picture(3, MapView.FIXED).get();
    assertThat(fixed.levelDb(fixed.grid.rateMps().nearest(0), fixed.grid.rangeM().nearest(100)))
        .isEqualTo(fixed.peakDb())
        .isCloseTo(40, within(1.0));
    assertThat(rig.processor.picture(3, MapView.LIVE).get().peakDb()).isLessThan(12);
  }

  @ParameterizedTest
  @CsvSource({"auto, 37.3", "auto, -21", "37.3, 37.3"})
  void aRangeOffsetIsGivenOrFoundFromTheLeak(String setting, double offsetM)
      throws RefusedException {
    var rig =
        new Rig(
            FIXED
                + "range_offset_m: "
                + offsetM
                + "\ntargets: [{position_m: [5, 130, 48], velocity_mps: [0, -15, 0], snr_db: 22}]",
            "radio: {range_offset_m: " + setting + "}");
    Report last = rig.watch(20).get(19);
    assertThat(last.rangeOffsetM()).isCloseTo(offsetM, within(0.3));
    assertThat(Rig.trackOf(rig.scene.targets().get(0), last, 4)).isPresent();
  }

  @Test
  void aLineThatStandsInOnePlaceIsPlottedButNotTracked() throws RefusedException {
    var rig =
        new Rig("scatterers: [{position_m: [6.5, 98.3, 42.4], snr_db: 25, drift_rad_per_s: 2500}]");
    List<Report> reports = rig.watch(200).subList(150, 200);
    assertThat(Rig.withTracks(reports)).isLessThan(FEW);
    assertThat(
            Rig.share(
                reports,
                report ->
                    report.plots().stream()
                        .anyMatch(
                            plot -> Math.abs(plot.rangeM() - 100) < 8 && plot.statistic() > 30)))
        .isGreaterThan(0.9);
  }

  @Test
  void theSceneOutlastsNewPlansSoACrossingTargetIsSeen() throws RefusedException {
    var rig =
        new Rig(
            FIXED
                + "targets: [{position_m: [-18, 130, 48], velocity_mps: [5, 0, 0], snr_db: 18, from_s: 5}]");
    for (int plan = 2; rig.reports.size() < 140; plan++) {
      rig.watch(2);
      rig.plan = Fixtures.steered(rig.configuration, plan);
    }
    assertThat(
            Rig.share(
                rig.reports.subList(100, 140),
                report ->
                    report.tracks().size() == 1
                        && Rig.trackOf(rig.scene.targets().get(0), report, 10).isPresent()))
        .isGreaterThan(0.9);
  }
}
