package periscope.site.beam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.dsp.Decibels;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Site;
import periscope.site.SurfaceLink;

class SolversTest {
  private static final String ONE_BEAM = "scan: {azimuths_deg: [-11.25]}";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "users: {precoding: joint, radar_share: 0.3}",
        "{radio: {subcarriers: 9, subcarrier_spacing_hz: 20e6}, scan: {range_m: {from: 1, to: 7}}, ris: {elements: [7, 5]}, base_station: {rx_elements: [2, 2]}}"
      })
  void theGradientMatchesFiniteDifferences(String site) {
    DesignProblem problem = problem(site);
    var ascent = new JointAscent(problem, problem.coarse(), problem.steered(), 0.01, true);
    var random = new SplittableRandom(1);
    double[] point =
        Arrays.stream(ascent.startingPoint())
            .map(value -> value + 0.1 * random.nextGaussian())
            .toArray();
    var gradient = new double[point.length];
    ascent.at(point, gradient);
    double largest = Arrays.stream(gradient).map(Math::abs).max().orElseThrow();
    for (int i = 0; i < point.length; i++) {
      var sides = new double[2];
      for (int side = 0; side < 2; side++) {
        double[] moved = point.clone();
        moved[i] += side == 0 ? 2e-3 : -2e-3;
        sides[side] = ascent.at(moved, new double[point.length]);
      }
      assertThat((sides[0] - sides[1]) / 4e-3)
          .as("variable " + i)
          .isCloseTo(gradient[i], within(0.01 * largest));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", "ris: {phase_bits: 2}", "users: {precoding: joint}"})
  void thePapersObjectiveNeverFalls(String site) {
    DesignProblem problem = problem(site);
    var solver = new PaperSolver(problem, problem.steered(), true);
    double[] values = DoubleStream.generate(solver::round).limit(40).toArray();
    assertThat(values).isSorted();
    assertThat(values[39]).isGreaterThan(values[0]);
  }

  @Test
  void steeredBeamsHaveTheGainOfAnIndependentNumpyModel() {
    assertThat(
            Fixtures.steered(Configuration.defaults(), 1).beams().stream()
                .mapToDouble(Beam::gainDb)
                .average()
                .orElseThrow())
        .isCloseTo(18.4, within(0.1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "users: {precoding: joint, radar_share: 0.1}",
        "{ris: {elements: [10, 7]}, beams: {eavesdroppers: [], jammers: [{azimuth_deg: [30, 36], elevation_deg: [0, 8], limit_db: -30}, {azimuth_deg: [-55, -50], elevation_deg: [30, 35], limit_db: -35}]}}"
      })
  void optimisedBeamsKeepTheirLimitsByThePatternsOwnDefinition(String site) {
    Configuration configuration = Fixtures.configuration(ONE_BEAM, site);
    BeamPlan plan = design(configuration);
    Beam beam = plan.beams().get(0);
    for (int i = 0; i < beam.levels().size(); i++) {
      Guard guard = configuration.beams().guards().get(i);
      double exactDb = exactLevelDb(configuration.site(), beam, plan.shares(), guard);
      assertThat(exactDb)
          .as(guard.name())
          .isLessThan(guard.limitDb() + 1)
          .isCloseTo(beam.levels().get(i).levelDb(), within(0.25));
    }
    assertThat(plan.warnings()).isEmpty();
    assertThat(beam.gainDb())
        .isGreaterThan(Fixtures.steered(configuration, 1).beams().get(0).gainDb() - 2.5);
  }

  @Test
  void optimisedBeamsKeepTheSurfacesOwnReturnBelowTheNoise() {
    Configuration heeding = Fixtures.configuration("scan: {azimuths_deg: [18.75]}");
    Configuration heedless =
        Fixtures.configuration(
            "scan: {azimuths_deg: [18.75]}", "beams: {transmitter_evm_db: none}");
    assertThat(returnedNoise(heedless)).isGreaterThan(1);
    assertThat(returnedNoise(heeding)).isLessThan(0.2);
  }

  /** Returns ‖Grx Ω Gtx‖² at an EVM of −30 dB, against the receiver's noise. */
  private static double returnedNoise(Configuration configuration) {
    Site site = configuration.site();
    double[] response = design(configuration).patterns().get(0).response();
    ZMatrixRMaj lit = SurfaceLink.of(site).transmit().at(16).copy();
    ZMatrixRMaj heard = new ZMatrixRMaj(site.antennas(), lit.numRows);
    CommonOps_ZDRM.transpose(SurfaceLink.of(site).receive().at(16), heard);
    ZMatrixRMaj returned =
        Matrices.times(heard, Matrices.times(CommonOps_ZDRM.diag(response), lit));
    return 1e-3
        * site.radio().powerW()
        * Math.pow(Matrices.norm(returned), 2)
        / lit.numCols
        / site.radio().noiseW();
  }

  @Test
  void anImpossibleLimitIsNamedAndTheOthersAreKept() {
    BeamPlan plan =
        design(
            Fixtures.configuration(
                ONE_BEAM,
                "beams: {jammers: [{azimuth_deg: [-13, -9], elevation_deg: [8, 12], limit_db: -30}]}"));
    assertThat(plan.warnings())
        .singleElement()
        .asString()
        .contains("beam 0: jammer 1", "limit -30.0 dB");
    assertThat(plan.beams().get(0).gainDb()).isGreaterThan(14);
  }

  @Test
  void searchingMeasuredStatesBeatsRoundingToThem() {
    Configuration lossy =
        Fixtures.configuration(
            ONE_BEAM,
            "ris: {states: [{gain_db: -1, phase_deg: 0}, {gain_db: -3, phase_deg: 80}, {gain_db: -4, phase_deg: 190}, {gain_db: -2, phase_deg: 275}]}");
    Beam searched = design(lossy).beams().get(0);
    Beam rounded =
        new BeamDesigner(DesignModel.of(lossy.site(), lossy.beams()))
            .roundedAtTheEnd(Fixtures.users(lossy, Fixtures.channels(lossy, 1)))
            .beams()
            .get(0);
    assertThat(searched.excessDb()).isLessThan(rounded.excessDb() - 2);
    assertThat(searched.pattern())
        .isEqualTo(
            SurfacePattern.ofStates(
                searched.pattern().states(), lossy.site().surface().orElseThrow().states()));
    assertThat(searched.pattern().amplitudes()).hasSize(64);
  }

  @Test
  void aWarmStartLeavesThePhasesAloneWhileTheyKeepTheLimits() {
    Configuration configuration = Fixtures.configuration(ONE_BEAM);
    var designer = new BeamDesigner(DesignModel.of(configuration.site(), configuration.beams()));
    UserBeams before = Fixtures.users(configuration, Fixtures.channels(configuration, 1));
    UserBeams after = Fixtures.users(configuration, Fixtures.channels(configuration, 2));
    BeamShape cold = designer.refine(0, designer.initial(before).get(0), before);
    BeamPlan warm = designer.plan(List.of(designer.refine(0, cold, after)), after);
    assertThat(warm.patterns()).containsExactly(cold.candidate.pattern());
    assertThat(warm.warnings()).isEmpty();
  }

  private static double exactLevelDb(Site site, Beam beam, List<Double> shares, Guard guard) {
    SurfaceLink link = SurfaceLink.of(site);
    ToDoubleFunction<Direction> pattern =
        direction -> {
          Signature signature =
              new Reflection(site, link, beam.pattern(), direction).signature(beam.precoder());
          return IntStream.range(0, site.radio().subcarriers())
              .mapToDouble(
                  q -> {
                    double transmit =
                        IntStream.range(0, shares.size())
                            .mapToDouble(k -> shares.get(k) * signature.transmit().power(k, q))
                            .sum();
                    double receive = Math.pow(signature.receive().columnNorm(q), 2);
                    return (guard.kind() == Guard.Kind.JAMMER ? 1 : transmit)
                        * (guard.kind() == Guard.Kind.EAVESDROPPER ? 1 : receive);
                  })
              .sum();
        };
    Axis azimuths = guard.sector().azimuths(1);
    Axis elevations = guard.sector().elevations(1);
    double highest =
        IntStream.range(0, azimuths.steps() * elevations.steps())
            .mapToObj(
                i ->
                    new Direction(
                        azimuths.at(i % azimuths.steps()),
                        elevations.at(Math.floorDiv(i, azimuths.steps()))))
            .filter(
                direction ->
                    direction.unit().dot(beam.direction().unit())
                        <= Math.cos(Math.toRadians(guard.beyondDeg())))
            .mapToDouble(pattern)
            .max()
            .orElseThrow();
    return Decibels.of(highest / pattern.applyAsDouble(beam.direction()));
  }

  @Test
  void shapesFromTheCacheGiveThePlanThatTheyGaveWhenNew() {
    for (String surface : List.of("ris: {phase_bits: 0}", "ris: {phase_bits: 2}")) {
      Configuration configuration = Fixtures.configuration(ONE_BEAM, surface);
      var designer = new BeamDesigner(DesignModel.of(configuration.site(), configuration.beams()));
      UserBeams users = Fixtures.users(configuration, Fixtures.channels(configuration, 1));
      List<BeamShape> shapes = List.of(designer.refine(0, designer.initial(users).get(0), users));
      List<BeamShape> kept = ShapeCodec.decode(ShapeCodec.encode(shapes), designer, users);

      Beam fresh = designer.plan(shapes, users).beams().get(0);
      Beam cached = designer.plan(kept, users).beams().get(0);
      assertThat(cached.pattern()).isEqualTo(fresh.pattern());
      assertThat(cached.levels()).isEqualTo(fresh.levels());
      assertThat(cached.gainDb()).isEqualTo(fresh.gainDb());
    }
  }

  private static BeamPlan design(Configuration configuration) {
    return new BeamDesigner(DesignModel.of(configuration.site(), configuration.beams()))
        .design(Fixtures.users(configuration, Fixtures.channels(configuration, 1)));
  }

  private static DesignProblem problem(String site) {
    Configuration configuration = Fixtures.configuration(ONE_BEAM, site);
    return new BeamDesigner(DesignModel.of(configuration.site(), configuration.beams()))
        .problem(0, Fixtures.users(configuration, Fixtures.channels(configuration, 1)));
  }
}
