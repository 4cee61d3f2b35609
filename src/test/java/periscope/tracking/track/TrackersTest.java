package periscope.tracking.track;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Plot;
import periscope.detection.Scan;
import periscope.site.Direction;
import periscope.site.Vec3;

class TrackersTest {
  private static final Configuration SITE = Configuration.defaults();
  private static final long SCAN_NS = 60_000_000;

  @ParameterizedTest
  @EnumSource(TrackerSettings.Method.class)
  void twoTargetsAreSummedAcrossMissedScansAndSmoothed(TrackerSettings.Method method) {
    List<Track> tracks =
        feed(
            tracker(method, 40),
            scan ->
                scan % 3 == 1
                    ? List.of()
                    : List.of(
                        plot(scan, 100 - 1.2 * scan, -20, 3.75, 9), plot(scan, 150, 0, -11.25, 8)));
    assertThat(tracks).extracting(Track::id).containsExactly(1L, 2L);
    Vec3 outward = new Direction(3.75, 10).unit();
    assertThat(
            tracks.get(0).positionM().minus(SITE.site().originM().plus(outward.times(83.2))).norm())
        .isLessThan(0.5);
    assertThat(tracks.get(0).velocityMps().minus(outward.times(-20)).norm()).isLessThan(1.5);
    assertThat(tracks.get(0).groundSigmaM()).isBetween(0.3, 5.0);
  }

  @Test
  void thePapersScoreIsTheSumOverTheWindow() {
    Tracker tracker =
        Tracker.of(
            SITE.site(),
            SITE.detector(),
            SITE.tracker().with(TrackerSettings.Method.PAPER, 5),
            1000);
    assertThat(feed(tracker, scan -> List.of(plot(scan, 100, 0, 3.75, 5 + scan)))).isEmpty();
    assertThat(tracker.bestScore()).isEqualTo(15 + 16 + 17 + 18 + 19);
  }

  @ParameterizedTest
  @EnumSource(TrackerSettings.Method.class)
  void nothingFliesFasterThanTheTopSpeed(TrackerSettings.Method method) {
    assertThat(
            feed(tracker(method, 30), scan -> List.of(plot(scan, 20 + 7.0 * scan, 117, 3.75, 9))))
        .isEmpty();
  }

  @Test
  void thePapersTrackerRefusesAnImpossibleAcceleration() {
    Tracker tracker =
        Tracker.of(
            SITE.site(),
            SITE.detector(),
            SITE.tracker().with(TrackerSettings.Method.PAPER, 3),
            1000);
    feed(tracker, scan -> List.of(plot(scan, 100 + 5 * (scan % 2), 0, 3.75, 10)));
    assertThat(tracker.bestScore()).isEqualTo(20);
  }

  @Test
  void onlyTheDopplerTrackerSeesThatRangeRatesContradictRanges() {
    IntFunction<List<Plot>> contradictory =
        scan -> List.of(plot(scan, 100 + 2.0 * scan, -33, 3.75, 7));
    assertThat(feed(tracker(TrackerSettings.Method.PAPER, 25), contradictory)).hasSize(1);
    assertThat(feed(tracker(TrackerSettings.Method.DOPPLER, 25), contradictory)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(TrackerSettings.Method.class)
  void aLeapInTimeForgetsThePlots(TrackerSettings.Method method) {
    Tracker tracker = tracker(method, 40);
    assertThat(feed(tracker, scan -> List.of(plot(scan, 100, 0, 3.75, 9)))).hasSize(1);
    assertThat(
            tracker.update(
                new Scan(30 * SCAN_NS, List.of(plot(30, 100, 0, 3.75, 9)), new BitSet())))
        .isEmpty();
  }

  @Test
  void aCoastingTrackStaysWithinTheTopSpeed() {
    Tracker tracker = tracker(TrackerSettings.Method.DOPPLER, 25);
    feed(
        tracker,
        scan ->
            List.of(
                plot(scan, 100 + 1.86 * scan + 0.018 * scan * scan, 31 + 0.6 * scan, 3.75, 200)));
    for (int scan = 15; scan < 22; scan++) {
      assertThat(tracker.update(new Scan(scan * SCAN_NS, List.of(), new BitSet())))
          .singleElement()
          .satisfies(track -> assertThat(track.velocityMps().norm()).isBetween(35.0, 40.001));
    }
  }

  @Test
  void aRangeRateThatWasNotMeasuredComesFromTheRanges() {
    List<Track> tracks =
        feed(
            tracker(TrackerSettings.Method.DOPPLER, 25),
            scan ->
                List.of(
                    new Plot(
                        50,
                        100 - 1.2 * scan,
                        3.75,
                        10,
                        0,
                        scan * SCAN_NS,
                        38,
                        0.4f,
                        Plot.UNMEASURED,
                        2,
                        3,
                        50,
                        false)));
    assertThat(tracks)
        .singleElement()
        .satisfies(track -> assertThat(track.velocityMps().y()).isCloseTo(-19.7, within(1.0)));
  }

  @Test
  void aPlotThatTwoTargetsWantGoesToTheOneThatHasNoOther() {
    Tracker tracker = tracker(TrackerSettings.Method.DOPPLER, 25);
    feed(tracker, scan -> List.of(plot(scan, 100, 0, 0, 50), plot(scan, 100, 0, 13, 50)));
    List<Track> tracks =
        tracker.update(
            new Scan(
                15 * SCAN_NS,
                List.of(plot(15, 100, 0, 6, 50), plot(15, 100, 0, -6.5, 50)),
                new BitSet()));
    assertThat(tracks).extracting(Track::coasting).containsExactly(false, false);
  }

  @Test
  void calibrationIsRepeatableAndStricterForRarerAlarms() {
    Configuration plain = Fixtures.configuration(Fixtures.PLAIN);
    var calibration = new Calibration(plain.site(), plain.detector());
    double threshold = calibration.threshold(plain.tracker());
    assertThat(threshold).isEqualTo(Fixtures.processing(plain).threshold());
    assertThat(
            calibration.threshold(
                    Fixtures.configuration("tracker: {false_alarm_rate: 1e-6}").tracker())
                - threshold)
        .isBetween(5.0, 9.0);
  }

  private static Tracker tracker(TrackerSettings.Method method, double threshold) {
    return Tracker.of(SITE.site(), SITE.detector(), SITE.tracker().with(method, 15), threshold);
  }

  private static List<Track> feed(Tracker tracker, IntFunction<List<Plot>> plots) {
    List<Track> tracks = List.of();
    for (int scan = 0; scan < 15; scan++) {
      tracks = tracker.update(new Scan(scan * SCAN_NS, plots.apply(scan), new BitSet()));
    }
    return tracks;
  }

  private static Plot plot(
      int scan, double rangeM, double rateMps, double azimuthDeg, double statistic) {
    return new Plot(
        statistic,
        rangeM,
        azimuthDeg,
        10,
        rateMps,
        scan * SCAN_NS,
        (float) statistic - 2,
        1,
        1.5f,
        2,
        3,
        (float) statistic,
        false);
  }
}
