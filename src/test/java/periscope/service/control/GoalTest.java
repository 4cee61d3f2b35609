package periscope.service.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.config.Goal;
import periscope.dsp.Decibels;
import periscope.proto.RadioProto;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.site.beam.LinkBudget;

@Tag("long")
class GoalTest {
  private static final Configuration SITE = Fixtures.configuration(TestService.STEER);
  private static final double NOISE_W = SITE.site().radio().noiseW();

  /** A goal that a gain of 1000 meets exactly. */
  private final ShareControl control =
      new ShareControl(
          new ShareControl.Need(
              SITE.site().radio(),
              new Goal(0.05, 60, 0.9, 0.9),
              LinkBudget.snrDb(SITE.site().radio(), 1000, 0.05, 60, NOISE_W)));

  private static double gain(double share) {
    return 300 + 2000 * share;
  }

  @Test
  void theShareIsTheLeastThatWillDoAndDoesNotHunt() {
    double share = control.revise(0.8, gain(0.8), NOISE_W, GoalTest::gain);
    assertThat(Decibels.of(gain(share) / 1000)).isCloseTo(0.5, within(0.02));
    for (double wobbleDb : new double[] {-0.4, 0.4, 0}) {
      assertThat(
              control.revise(
                  share, gain(share), NOISE_W * Decibels.toPower(wobbleDb), GoalTest::gain))
          .isEqualTo(share);
    }
    assertThat(control.revise(share, gain(share), NOISE_W / 4, GoalTest::gain)).isZero();
  }

  @Test
  void aGoalOutOfReachTakesTheMostThatIsAllowedAndSaysSo() {
    assertThat(control.revise(0.5, gain(0.5), 16 * NOISE_W, GoalTest::gain)).isEqualTo(0.9);
    assertThat(control.outOfReach(0.9, gain(0.9), 16 * NOISE_W)).isTrue();
    assertThat(control.outOfReach(0.9, gain(0.9), NOISE_W)).isFalse();
    assertThat(control.need().coveredM(1000, 16 * NOISE_W)).isCloseTo(30, within(1e-6));
  }

  @Test
  void aRiseOfTheNoiseCountsAtOnceAFallLaterAndAGlitchNever() {
    var watch = new NoiseWatch();
    assertThat(
            IntStream.range(0, 64)
                .mapToObj(scan -> watch.add(scan == 3 ? 100 : scan >= 16 && scan < 24 ? 2 : 1))
                .flatMapToDouble(OptionalDouble::stream))
        .containsExactly(1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 1.0, 1.0);
  }

  @Test
  void aLiveSensorLowersItsShareUnaskedAndKeepsItsTrack() throws Exception {
    try (var service =
        new TestService(
            TestService.STEER,
            "{goal: {rcs_m2: 0.05, range_m: 60, pd: 0.9}, tracker: {scans: 30}, users: {precoding: joint}}")) {
      TestRadio radio =
          service
              .radio("north")
              .watching(
                  "leak_db: 10\ntargets: [{position_m: [5, 170, 55], velocity_mps: [0, -15, 0], snr_db: 28}]");
      long id = radio.scan(10).get(9).getTracks(0).getId();
      RadioProto.BeamPlan next = Fixtures.next(radio.plans);
      assertThat(next.getSumRateBits()).isGreaterThan(780);
      radio.use(next);
      assertThat(radio.scan(45))
          .allSatisfy(
              report ->
                  assertThat(report.getTracksList())
                      .extracting(RadioProto.Track::getId)
                      .contains(id));
      assertThat(radio.plans).isEmpty();
      assertThat(service.service.sensors().get(0).metrics().coveredM).isBetween(60.0, 75.0);
    }
  }
}
