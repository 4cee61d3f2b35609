package periscope.lab.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Detector;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.Kernels;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.service.pipeline.Processing;
import periscope.service.pipeline.RequiredSnr;
import periscope.site.SurfaceLink;
import periscope.site.beam.BeamPlan;

@Tag("long")
class FlightsTest {
  private static final Configuration SITE = Fixtures.configuration("beams: {method: steer}");
  private static final Processing DOPPLER = Fixtures.processing(SITE);
  private static final BeamPlan PLAN = Fixtures.steered(SITE, 1);

  @Test
  void theDopplerTrackerFindsTenDecibelsWhereThePapersFindsHalf() {
    List<Outcome> outcomes =
        flights(
                true,
                DOPPLER,
                Fixtures.processing(
                    Fixtures.configuration(
                        "{detector: {method: paper}, tracker: {method: paper}}")))
            .score(150, 10, 0);
    assertThat(outcomes.get(0).pd()).isGreaterThan(0.87);
    assertThat(outcomes.get(0).rmseM()).isLessThan(4);
    assertThat(outcomes.get(1).pd()).isBetween(0.35, 0.62);
    assertThat(outcomes.get(1).rmseOfAllM()).isGreaterThan(outcomes.get(1).rmseM());
  }

  @Test
  void theSnrThatAGoalNeedsGivesItsPdInTheSimulatedAir() {
    assertThat(flights(true, DOPPLER).score(250, RequiredSnr.db(DOPPLER, 0.7), 0).get(0).pd())
        .isBetween(0.62, 0.85);
  }

  @Test
  void itFindsTurningTargetsToo() {
    assertThat(flights(true, DOPPLER).score(100, 10, 10).get(0).pd()).isGreaterThan(0.8);
  }

  @Test
  void combiningTheAntennasFirstGivesTheSameEchoAndNoise() throws UnusableSamplesException {
    var means = new double[2][2];
    for (int path = 0; path < 2; path++) {
      var sky =
          new Sky(
              SITE.site(),
              SurfaceLink.of(SITE.site()),
              Fixtures.scene(
                  "targets: [{position_m: [3, 99, 40], velocity_mps: [0, -10, 0], snr_db: 60}]"),
              PLAN,
              path == 1);
      var detector =
          new Detector(
              SITE.site(),
              Fixtures.configuration("detector: {method: paper}").detector(),
              Kernels.fastest());
      // One seed gives both the same fading, so the strong echo can be compared directly.
      detector.correlate(sky.dwell(PLAN, 3, 0), sky.asHeard(PLAN));
      means[path][0] = detector.extractPlots(0).plots().get(0).statistic();
      sky.setTargets(List.of());
      for (int i = 0; i < 200; i++) {
        detector.correlate(sky.dwell(PLAN, 3, 0), sky.asHeard(PLAN));
        for (float cell : detector.map(3)) {
          means[path][1] += cell / 540.0 / 200;
        }
      }
    }
    assertThat(means[1][0]).isCloseTo(means[0][0], withinPercentage(1));
    assertThat(new double[] {means[0][1], means[1][1]})
        .containsExactly(new double[] {1, 1}, within(0.02));
  }

  @Test
  void andSoTheSamePd() {
    Outcome whole = flights(false, DOPPLER).score(120, 7, 0).get(0);
    Outcome combined = flights(true, DOPPLER).score(120, 7, 0).get(0);
    // Both are samples, so it is their intervals that must overlap.
    assertThat(combined.pdBound(-1)).isLessThan(whole.pdBound(1));
    assertThat(combined.pdBound(1)).isGreaterThan(whole.pdBound(-1));
  }

  @Test
  void wilsonsIntervalHasItsTabledEnds() {
    var outcome = new Outcome();
    IntStream.range(0, 100).forEach(i -> outcome.add(i < 90 ? 3 : 99, i < 90 ? 3 : 99));
    assertThat(new double[] {outcome.pdBound(-1), outcome.pdBound(1), outcome.rmseM()})
        .containsExactly(new double[] {0.8256, 0.9448, 3}, within(1e-4));
  }

  private static Flights flights(boolean combined, Processing... rivals) {
    return new Flights(
        new Sky(SITE.site(), SurfaceLink.of(SITE.site()), Scene.empty(1), PLAN, combined),
        PLAN,
        List.of(rivals),
        2);
  }
}
