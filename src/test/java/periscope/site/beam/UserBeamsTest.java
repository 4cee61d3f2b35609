package periscope.site.beam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.ZMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.site.Radio;
import periscope.site.SurfaceLink;
import periscope.site.UserChannels;

class UserBeamsTest {
  private static final Configuration SITE = Configuration.defaults();

  @Property(tries = 12, seed = "1")
  void noUserHearsAnotherStream(@ForAll @IntRange(min = 1, max = 1000) int seed) {
    UserChannels channels = Fixtures.channels(SITE, seed);
    Precoder precoder = Fixtures.steered(SITE, seed).beams().get(seed % 6).precoder();
    for (int q = 0; q < 32; q++) {
      assertThat(Arrays.stream(Matrices.normalizeColumns(precoder.at(q))))
          .allMatch(norm -> Math.abs(norm - 1) < 1e-6);
      ZMatrixRMaj heard = Matrices.times(Matrices.adjoint(channels.at(q)), precoder.at(q));
      for (int i = 0; i < 12; i++) {
        if (i / 4 != i % 4) {
          assertThat(Matrices.power(heard, i / 4, i % 4))
              .isLessThan(1e-11 * Matrices.power(heard, i / 4, i / 4));
        }
      }
    }
  }

  @Test
  void oneUsersRateIsShannonsAtTheArraysGain() {
    Configuration one =
        Fixtures.configuration("users: {positions_m: [[-1.5, -298.5, 25]], radar_share: 0.25}");
    Radio radio = one.site().radio();
    double snr =
        0.75
            * radio.powerW()
            * 15
            * Math.pow(Math.PI * radio.wavelengthM() / (4 * Math.PI * 300), 2)
            / radio.noiseW();
    assertThat(
            plan(one, UserChannels.lineOfSight(one.site(), one.users().positionsM())).sumRateBits())
        .isCloseTo(32 * Math.log1p(snr) / Math.log(2), withinPercentage(0.01));
  }

  @Test
  void unprotectedUsersLoseRateAndTheRadarGains() {
    BeamPlan kept = Fixtures.steered(SITE, 1);
    BeamPlan lost = Fixtures.steered(Fixtures.configuration("users: {protect: false}"), 1);
    assertThat(lost.sumRateBits()).isLessThan(0.7 * kept.sumRateBits());
    assertThat(lost.beams().get(0).gainDb()).isGreaterThan(kept.beams().get(0).gainDb());
  }

  /** The gains are those of an independent NumPy model. */
  @ParameterizedTest
  @CsvSource({"0, 0", "0.02, 1.9", "0.1, 2.7", "0.5, 2.2", "1, 0"})
  void jointPrecodingGivesMoreEchoAtTheSameRate(double share, double gainDb) {
    String users = "users: {radar_share: " + share + "}";
    BeamPlan separate = Fixtures.steered(Fixtures.configuration(users), 1);
    BeamPlan joint =
        Fixtures.steered(Fixtures.configuration(users, "users: {precoding: joint}"), 1);
    assertThat(joint.sumRateBits()).isCloseTo(separate.sumRateBits(), within(0.01));
    assertThat(joint.beams().get(2).gainDb() - separate.beams().get(2).gainDb())
        .isCloseTo(gainDb, within(0.2));
    assertThat(joint.shares().get(3)).isEqualTo(share == 1 ? 1 : 0);
    assertThat(Arrays.stream(Matrices.normalizeColumns(joint.beams().get(2).precoder().at(7))))
        .allMatch(norm -> Math.abs(norm - 1) < 1e-6);
  }

  @Test
  void withoutUsersTheRadarHasAllThePower() {
    BeamPlan plan = Fixtures.steered(Fixtures.configuration("users: {positions_m: []}"), 1);
    assertThat(plan.shares()).containsExactly(1.0);
    assertThat(plan.sumRateBits()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"0, 0, zero", "NaN, 0, not finite", "1, 1e-7, nearly parallel"})
  void channelsThatNoPlanCouldServeAreRefused(float factor, float nudge, String cause) {
    float[] pairs = Fixtures.channels(SITE, 1).pairs();
    int perUser = pairs.length / 3;
    IntStream.range(0, perUser)
        .forEach(i -> pairs[perUser + i] = factor * pairs[i] + nudge * pairs[2 * perUser + i]);
    assertThatThrownBy(
            () -> new UserBeams(SITE.site(), new UserChannels(1, 3, 15, 32, pairs), SITE.users()))
        .hasMessageContaining(cause);
  }

  @Test
  void aUserInTheSurfacesOwnDirectionStillGetsASafePlan() {
    Configuration line =
        Fixtures.configuration(
            "{ris: {elements: [1, 1]}, users: {positions_m: [[148.5, -148.5, 25]]}}");
    ZMatrixRMaj toSurface = SurfaceLink.of(line.site()).transmit().at(0);
    var pairs = new float[2 * 15 * 32];
    IntStream.range(0, pairs.length)
        .forEach(
            i ->
                pairs[i] =
                    (float)
                        (i % 2 == 0
                            ? toSurface.getReal(0, i / 64)
                            : -toSurface.getImag(0, i / 64)));
    var channels = new UserChannels(1, 1, 15, 32, pairs);
    ZMatrixRMaj precoder = plan(line, channels).beams().get(0).precoder().at(0);
    assertThat(Matrices.power(Matrices.times(Matrices.adjoint(channels.at(0)), precoder), 0, 1))
        .isLessThan(1e-14);
    assertThat(Matrices.norm(precoder)).isCloseTo(Math.sqrt(2), within(1e-6));
  }

  private static BeamPlan plan(Configuration configuration, UserChannels channels) {
    var designer = new BeamDesigner(DesignModel.of(configuration.site(), configuration.beams()));
    UserBeams users = Fixtures.users(configuration, channels);
    return designer.plan(designer.initial(users), users);
  }
}
