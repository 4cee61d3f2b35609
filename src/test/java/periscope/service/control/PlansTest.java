package periscope.service.control;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.proto.RadioProto;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.SensorMetrics;
import periscope.site.UserChannels;
import periscope.site.beam.BeamPlan;

class PlansTest {
  private static final String TWO_BEAMS = "scan: {azimuths_deg: [-3.75, 3.75]}";

  @Test
  void aPlanIsValidUntilALaterOneIsUsedAndSixtyFourWait() {
    var book = new PlanBook();
    BeamPlan plan = BeamPlan.plain(Fixtures.configuration(Fixtures.PLAIN).site());
    book.add(plan);
    book.use(plan);
    LongStream.rangeClosed(2, 70).forEach(id -> book.add(plan.issued(id, true)));
    assertThat(LongStream.rangeClosed(0, 71).filter(id -> book.find(id) != null))
        .hasSize(65)
        .startsWith(1L, 7L);
    book.use(book.find(69));
    assertThat(LongStream.rangeClosed(0, 71).filter(id -> book.find(id) != null))
        .containsExactly(69L, 70L);
  }

  @Test
  void plansGoOutWhileTheColdDesignIsHeldUpAndItsResultServesTheNewestChannels() throws Exception {
    Configuration configuration = Fixtures.configuration(TWO_BEAMS);
    var designs = new LinkedBlockingQueue<Runnable>();
    var site =
        new SiteDesign(
            configuration.site(), configuration.users(), configuration.beams(), designs::add);
    var plans = new LinkedBlockingQueue<BeamPlan>();
    try (var planner =
        new Planner(
            "test",
            site,
            Optional.empty(),
            new SensorMetrics(new SimpleMeterRegistry(), "test"),
            new Planner.Listener() {
              @Override
              public void planned(BeamPlan plan) {
                plans.add(plan);
              }

              @Override
              public void refused(RefusedException refusal) {
                throw new AssertionError(refusal);
              }
            })) {
      planner.start();
      assertThat(Fixtures.next(plans).warnings()).as("steered beams come first").isNotEmpty();
      for (long id = 1; id <= 3; id++) {
        planner.update(Fixtures.channels(configuration, id));
        assertThat(Fixtures.next(plans))
            .extracting(BeamPlan::channelsId, BeamPlan::settled)
            .containsExactly(id, false);
      }
      assertThat(designs).as("updates start no second design").hasSize(1);
      designs.take().run();
      BeamPlan refined = Fixtures.next(plans);
      assertThat(refined)
          .extracting(BeamPlan::id, BeamPlan::channelsId, BeamPlan::settled)
          .containsExactly(5L, 3L, true);
      assertThat(refined.warnings()).isEmpty();
    }
  }

  @Test
  void aFloodOfUpdatesStopsNeitherTheRingNorTheRefinementAndKeepsThePhases() throws Exception {
    try (var test = new TestService(TWO_BEAMS)) {
      TestRadio radio = test.radio("north").watching(TestService.TARGET);
      UserChannels channels = Fixtures.channels(test.configuration, 1);
      var random = new SplittableRandom(1);
      var settled = new ArrayList<RadioProto.BeamPlan>();
      for (long id = 1; settled.size() < 50; id++) {
        assertThat(id).isLessThan(50_000);
        radio.send(channels.scattered(id, 1e-3, random));
        assertThat(radio.scan(1)).hasSize(1);
        for (RadioProto.BeamPlan plan; (plan = radio.plans.poll()) != null; ) {
          radio.use(plan);
          if (plan.getSettled()) {
            settled.add(plan);
          }
        }
      }
      assertThat(settled)
          .allMatch(plan -> plan.getWarningsCount() == 0)
          .extracting(plan -> plan.getBeams(1).getRisPhasesRadList())
          .containsOnly(settled.get(0).getBeams(1).getRisPhasesRadList());
    }
  }
}
