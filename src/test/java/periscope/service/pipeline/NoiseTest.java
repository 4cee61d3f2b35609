package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.detection.MapView;
import periscope.detection.Plot;
import periscope.dsp.SampleFormat;

class NoiseTest {
  /** High enough to count in a test's few scans. */
  private static final String OFTEN = "tracker: {false_alarm_rate: 0.1}";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "noise: [{level_db: 120}]",
        "noise: [{level_db: -90}]",
        "noise: [{level_db: 10}, {from_s: 9, level_db: -6}, {from_s: 20, level_db: 25}]",
        "jammers: [{azimuth_deg: 11, elevation_deg: 10, power_db: 25}]"
      })
  void theFalseAlarmRateHoldsWhateverTheNoiseIs(String scene) throws RefusedException {
    assertThat(Rig.withTracks(new Rig(scene, OFTEN).watch(900))).isBetween(0.04, 0.2);
  }

  @Test
  void theFalseAlarmRateHoldsWhereTheFloorVariesBy20Db() throws RefusedException {
    var rig =
        new Rig(
            "floor_rise_db: 20",
            Fixtures.PLAIN,
            "scan: {range_m: {from: 0, to: 200, steps: 60}}",
            OFTEN);
    rig.watch(100);
    assertThat(Rig.withTracks(rig.watch(3000))).isLessThan(0.1);
    MapPicture map = rig.processor.picture(0, MapView.LIVE).get();
    assertThat(map.peakDbAt(1) - map.peakDbAt(30)).isGreaterThan(10);
  }

  @Test
  void aLoudFloorAtOneRangeHidesNothingAtAnother() throws RefusedException {
    var rig =
        new Rig(
            "{floor_rise_db: 20, targets: [{position_m: [0, 170, 0], velocity_mps: [0, -10, 0], snr_db: 12, from_s: 1}]}",
            Fixtures.PLAIN,
            "scan: {range_m: {from: 0, to: 200, steps: 60}}");
    List<Report> reports = rig.watch(250).subList(150, 250);
    assertThat(
            Rig.share(
                reports, report -> Rig.trackOf(rig.scene.targets().get(0), report, 10).isPresent()))
        .isGreaterThan(0.9);
  }

  @Test
  void thePapersMethodsKeepTheRateOnlyInTheConfiguredNoise() throws RefusedException {
    String paper = "{detector: {method: paper}, tracker: {method: paper, false_alarm_rate: 0.1}}";
    assertThat(Rig.withTracks(new Rig("", paper).watch(900))).isBetween(0.05, 0.2);
    assertThat(Rig.withTracks(new Rig("noise: [{level_db: 2}]", paper).watch(60)))
        .isGreaterThan(0.7);
  }

  @Test
  void plotsAreNoDenserAtTheEdgesOfTheGrid() throws RefusedException {
    List<Plot> plots =
        new Rig("").watch(200).stream().flatMap(report -> report.plots().stream()).toList();
    // The outermost cell on each side, against the share of the grid that it is.
    assertThat(
            plots.stream().filter(plot -> Math.abs(plot.rangeM() - 105) > 95 - 1.61).count()
                / (double) plots.size())
        .isCloseTo(2.0 / 60, withinPercentage(15));
    assertThat(
            plots.stream().filter(plot -> Math.abs(plot.rangeRateMps()) > 37.5).count()
                / (double) plots.size())
        .isCloseTo(2.0 / 17, withinPercentage(10));
  }

  @Test
  void aLastingChangeOfUnitsIsFollowed() throws RefusedException {
    var rig =
        new Rig("targets: [{position_m: [5, 100, 42], velocity_mps: [0, -15, 0], snr_db: 20}]");
    rig.watch(5);
    rig.tamper =
        cpi -> {
          cpi.received.wrap(cpi.received.array(), 0, SampleFormat.CF32, 1e12);
          return cpi;
        };
    for (int i = 0; i < 8; i++) {
      assertThatThrownBy(() -> rig.processor.process(rig.next(0), rig.plan))
          .hasMessageContaining("90 dB");
    }
    assertThat(rig.watch(10).get(9).tracks()).hasSize(1);
  }
}
