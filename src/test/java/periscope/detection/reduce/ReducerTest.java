package periscope.detection.reduce;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.detection.condition.UnusableSamplesException;
import periscope.detection.reduce.WideAir.Echo;
import periscope.dsp.Decibels;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.dsp.Team;
import periscope.service.pipeline.Crew;
import periscope.site.Radio;
import periscope.site.Site;

class ReducerTest {
  private static final Echo LEAK = new Echo(0, 0, 35);
  private static final Echo WALL = new Echo(140, 0, 10);
  private static final Echo DRONE = new Echo(400, -30, -15);

  @Test
  void theFactorsFollowTheScanAndNothingIsDoneWhereNothingIsGained() {
    Configuration carrier = Configuration.load(Path.of("config/n78.yaml"));
    Radio small = carrier.reduced().site().radio();
    assertThat(List.of(small.symbols(), small.subcarriers())).containsExactly(50, 433);
    assertThat(small.rangeResolutionM())
        .isCloseTo(carrier.site().radio().rangeResolutionM(), within(1e-9));
    assertThat(small.dwellS()).isCloseTo(carrier.site().radio().dwellS(), within(1e-12));
    assertThat(
            carrier
                .with(YamlFile.parse("", "scan: {range_m: {to: 1400}}"))
                .reduced()
                .site()
                .radio()
                .subcarriers())
        .isEqualTo(1836);
    for (Configuration whole :
        List.of(
            Configuration.defaults(),
            carrier.reduced(),
            carrier.with(YamlFile.parse("", "detector: {method: paper}")))) {
      assertThat(Reduction.of(whole.site(), whole.detector())).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"false, 1", "true, 1", "true, 2"})
  void anEchoAnywhereInTheScanKeepsItsSnr(boolean patchy, long seed)
      throws UnusableSamplesException {
    // Airs with the same noise tell an echo's gain from the noise's.
    WideAir noise = afterSettling(seed, patchy, new Echo(0, 1, -300));
    double smallNoise = 0;
    double wideNoise = 0;
    for (int cell = 0; cell < 65 * 9; cell++) {
      var at = new Echo(8 * (cell % 65), 10 * (cell / 65 - 4), 0);
      smallNoise += Decibels.toPower(noise.smallDb(at));
      wideNoise += Decibels.toPower(noise.wideDb(at));
    }
    var random = new SplittableRandom(seed);
    for (Echo echo :
        List.of(
            new Echo(0, 40, -35),
            new Echo(520, -40, -35),
            new Echo(random.nextDouble(520), random.nextDouble(-40, 40), -35))) {
      WideAir air = afterSettling(seed, patchy, echo);
      Samples own = air.small.received;
      for (int i = 0; i < own.count(); i++) {
        own.set(i, own.re(i) - noise.small.received.re(i), own.im(i) - noise.small.received.im(i));
      }
      double energy = WideAir.match(air.site.radio(), air.wide, echo)[2];
      double gainDb = air.smallDb(echo) - echo.powerDb() - Decibels.of(energy);
      assertThat(gainDb).isCloseTo(Decibels.of(smallNoise / wideNoise), within(0.3));
    }
  }

  private static WideAir afterSettling(long seed, boolean patchy, Echo echo)
      throws UnusableSamplesException {
    var air = new WideAir(seed);
    air.patchy = patchy;
    air.run(6).echoes.add(echo);
    return air.run(1);
  }

  @Property(tries = 25, seed = "1")
  void nothingFoldsIntoTheScanFromBeyondIt(
      @ForAll @IntRange(min = 0, max = 520) int rangeM,
      @ForAll @IntRange(min = -40, max = 40) int rateMps,
      @ForAll @IntRange(min = 1, max = 3) int folds,
      @ForAll boolean inRange)
      throws UnusableSamplesException {
    var air = new WideAir(1);
    Radio small = air.reduction.small();
    var beyond =
        new Echo(
            rangeM + (inRange ? folds * small.unambiguousRangeM() : 0),
            rateMps + (inRange ? 0 : folds * small.unambiguousRateMps()),
            0);
    air.echoes.add(beyond);
    air.run(2);
    // It stands 49 dB high. Noise reaches 9 dB in one cell of 3000.
    assertThat(air.smallDb(new Echo(rangeM, rateMps, 0))).isLessThan(10);
  }

  @Test
  void rotorLinesAreKept() throws UnusableSamplesException {
    var air = new WideAir(1);
    var line = new Echo(300, 2000 * air.site.radio().wavelengthM() / 2, -15);
    air.echoes.add(line);
    air.run(2);
    assertThat(air.smallDb(line)).isCloseTo(air.wideDb(line), within(0.4));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStrongSceneRaisesNoFloorAndIsHandedOn(boolean patchy) throws UnusableSamplesException {
    var air = new WideAir(1);
    air.patchy = patchy;
    air.echoes.addAll(List.of(LEAK, WALL, new Echo(2000, 0, 10)));
    air.run(patchy ? 6 : 1);
    assertThat(air.smallDb(LEAK)).isCloseTo(air.wideDb(LEAK), within(0.5));
    air.removeStill();
    assertThat(air.floorDb()).isLessThan(0.3);
  }

  @ParameterizedTest
  @CsvSource({"false, -10", "true, -10", "false, 10", "true, 10", "true, 25"})
  void aStrongMoverComesOutAsAPureRamp(boolean patchy, double powerDb)
      throws UnusableSamplesException {
    var air = new WideAir(1);
    air.patchy = patchy;
    air.echoes.add(WALL);
    air.run(4);
    var lorry = new Echo(480, 37, powerDb);
    air.echoes.add(lorry);
    for (int cpi = 0; cpi < 3; cpi++) {
      air.run(1);
      for (int turn = 0; turn < 6; turn++) {
        air.remove(lorry);
        air.removeStill();
      }
      assertThat(air.floorDb()).isLessThan(0.5);
    }
  }

  @Test
  void loudSymbolsAndSubcarriersAreWeighedDownBeforeTheySpread() throws UnusableSamplesException {
    var air = new WideAir(1);
    air.echoes.addAll(List.of(LEAK, DRONE));
    air.fault =
        heard -> {
          int burst = air.random.nextInt(heard.symbols());
          for (int i = 0; i < heard.count(); i++) {
            if (i / heard.subcarriers() % 47 == burst % 47 || i % heard.subcarriers() % 200 == 77) {
              heard.set(
                  i,
                  heard.re(i) + 30 * air.random.nextGaussian(),
                  heard.im(i) + 30 * air.random.nextGaussian());
            }
          }
        };
    air.run(3).removeStill();
    assertThat(air.smallDb(DRONE))
        .isCloseTo(DRONE.powerDb() + Decibels.of(air.wide.received.count()), within(0.6));
    air.remove(DRONE);
    assertThat(air.floorDb()).isLessThan(0.3);
  }

  @Test
  void theResultIsTheSameForAnyTeamAndNearlySoForScalarKernels() throws UnusableSamplesException {
    Site site = new WideAir(1).site;
    var results = new ArrayList<Samples>();
    for (WideAir air :
        List.of(
            new WideAir(1),
            new WideAir(1, Kernels.fastest(), Crew.of(site, 3), "{}"),
            new WideAir(1, Kernels.scalar(), Team.ALONE, "{}"))) {
      air.patchy = true;
      air.echoes.addAll(List.of(WALL, new Echo(480, 37, 5)));
      results.add(air.run(5).small.received);
    }
    assertThat(results.get(1).array()).isEqualTo(results.get(0).array());
    for (int i = 0; i < results.get(0).count(); i += 7) {
      assertThat(results.get(2).re(i)).isCloseTo(results.get(0).re(i), within(0.02f));
    }
  }

  @Test
  void aCpiWithNaNShowsItAndLeavesNoTrace() throws UnusableSamplesException {
    var air = new WideAir(1);
    air.echoes.add(LEAK);
    air.run(4);
    for (int at : new int[] {1, 20 * 612 + 5}) {
      air.fault = heard -> heard.set(at, Double.NaN, 0);
      assertThat(air.run(1).small.received.rms()).isNaN();
    }
    air.fault = heard -> {};
    air.run(1).removeStill();
    assertThat(air.floorDb()).isLessThan(0.3);
  }
}
