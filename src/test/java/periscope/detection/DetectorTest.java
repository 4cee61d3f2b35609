package periscope.detection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Quantizer;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.site.Direction;
import periscope.site.Radio;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;

class DetectorTest {
  private static final String PAPER = "detector: {method: paper}";
  private static final String ODD =
      "{radio: {subcarriers: 23, symbols: 21}, base_station: {rx_elements: [3, 2]}, scan: {azimuths_deg: [-5, 5], elevations_deg: [5, 15]}}";

  @Test
  void thePapersMapIsItsFormulaSummedDirectly() throws UnusableSamplesException {
    Configuration configuration = Fixtures.configuration(PAPER, ODD);
    Radio radio = configuration.site().radio();
    BeamPlan plan = Fixtures.steered(configuration, 1);
    Cpi cpi =
        Fixtures.sky(
                configuration,
                Fixtures.scene(
                    "targets: [{position_m: [8, 90, 48], velocity_mps: [0, -20, 0], snr_db: 25}]"),
                plan)
            .dwell(plan, 3, 0);
    Detector detector = detector(configuration, Kernels.fastest());
    detector.correlate(cpi, plan);
    ComplexMatrix a = plan.beams().get(3).signature().receive();
    ComplexMatrix b = plan.beams().get(3).signature().transmit();
    for (int cell = 0; cell < 540; cell += 7) {
      double delayS = 2 * detector.grid().rangeM().at(cell % 60) / Radio.LIGHT_MPS;
      double dopplerHz =
          2 * detector.grid().rateMps().at(Math.floorDiv(cell, 60)) / radio.wavelengthM();
      var sum = new double[2];
      for (int i = 0; i < 21 * 23; i++) {
        int q = i % 23;
        int n = i / 23;
        double[] u = mix(cpi.received, a, n, q, -1);
        double[] c = mix(cpi.streams, b, n, q, 1);
        double phase =
            Math.atan2(u[1], u[0])
                - Math.atan2(c[1], c[0])
                + 2 * Math.PI * (q * radio.spacingHz() * delayS + dopplerHz * n * radio.symbolS());
        sum[0] += Math.hypot(u[0], u[1]) / a.columnNorm(q) * Math.cos(phase);
        sum[1] += Math.hypot(u[0], u[1]) / a.columnNorm(q) * Math.sin(phase);
      }
      assertThat((double) detector.map(3)[cell])
          .isCloseTo(
              (sum[0] * sum[0] + sum[1] * sum[1]) / (21 * 23) / radio.noiseW(), within(2e-3));
    }
  }

  @Test
  void noiseGivesThePlotsAScanThatAnIndependentModelCounts() {
    Configuration configuration = Fixtures.configuration(PAPER);
    assertThat(new NoisePool(configuration.site(), configuration.detector()).plotsPerScan())
        .isCloseTo(17.5, within(0.4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "hamming", "hann"})
  void anApproachingTargetIsFoundBetweenCellsAndBeams(String taper)
      throws UnusableSamplesException {
    Configuration configuration =
        Fixtures.configuration("detector: {remove_clutter: false, taper: " + taper + "}");
    Vec3 outward = new Direction(1.5, 10).unit();
    Scene scene =
        Scene.empty(3)
            .with(
                3,
                List.of(
                    Flight.through(
                        configuration.site().originM().plus(outward.times(101.3)),
                        outward.times(-13.7),
                        0,
                        0,
                        40)));
    List<Plot> plots = scan(configuration, scene, Kernels.fastest(), false).plots();
    assertThat(plots.get(0).rangeM()).isCloseTo(101.3, within(0.3));
    assertThat(plots.get(0).rangeRateMps()).isCloseTo(-13.7, within(0.4));
    assertThat(plots.get(0).azimuthDeg()).isCloseTo(1.5, within(0.5));
    assertThat(plots.get(1).statistic()).as("no sidelobe is left").isLessThan(14);
  }

  @ParameterizedTest
  @ValueSource(strings = {PAPER, "{}"})
  void scalarKernelsAndIntegerSamplesGiveTheSamePlots(String method)
      throws UnusableSamplesException {
    Configuration configuration =
        Fixtures.configuration(method, ODD, "detector: {max_plots: 5, plot_threshold: 3}");
    Scene scene =
        Fixtures.scene(
            "targets: [{position_m: [8, 90, 48], velocity_mps: [0, -30, 0], snr_db: 25}]");
    List<Plot> wanted = scan(configuration, scene, Kernels.fastest(), false).plots();
    for (Scan other :
        List.of(
            scan(configuration, scene, Kernels.scalar(), false),
            scan(configuration, scene, Kernels.fastest(), true))) {
      assertThat(other.plots())
          .hasSize(5)
          .zipSatisfy(
              wanted,
              (got, want) ->
                  assertThat(got.statistic()).isCloseTo(want.statistic(), withinPercentage(0.1)));
    }
  }

  @Test
  void aFloodIsCutToItsStrongestPlots() throws UnusableSamplesException {
    Scene loud = Fixtures.scene("noise: [{level_db: 20}]");
    List<Plot> all =
        scan(
                Fixtures.configuration(PAPER, "detector: {max_plots: 4096}"),
                loud,
                Kernels.fastest(),
                false)
            .plots();
    assertThat(all)
        .hasSizeGreaterThan(50)
        .isSortedAccordingTo(Comparator.comparingDouble(plot -> -plot.statistic()));
    assertThat(
            scan(
                    Fixtures.configuration(PAPER, "detector: {max_plots: 20}"),
                    loud,
                    Kernels.fastest(),
                    false)
                .plots())
        .isEqualTo(all.subList(0, 20));
  }

  @Test
  void aStandingLineIsNotCrowdedOutByPlotsOfNoise() throws UnusableSamplesException {
    Configuration configuration = Fixtures.configuration("detector: {max_plots: 3}");
    BeamPlan plan = Fixtures.steered(configuration, 1);
    Sky sky =
        Fixtures.sky(
            configuration,
            Fixtures.scene(
                "targets: [{position_m: [8, 90, 48], velocity_mps: [0, -30, 0], snr_db: 35}]"),
            plan);
    Detector detector = detector(configuration, Kernels.fastest());
    int withLines = 0;
    for (int scan = 0; scan < 200; scan++) {
      for (int beam = 0; beam < plan.beams().size(); beam++) {
        // With the sky's clock stopped, the echo keeps its Doppler and its place.
        Cpi cpi = sky.dwell(plan, beam, 0);
        cpi.timeNs = Math.round(scan * configuration.site().scanS() * 1e9);
        detector.correlate(cpi, plan);
      }
      Scan found = detector.extractPlots(0);
      assertThat(found.allPlots()).hasSizeLessThanOrEqualTo(3);
      withLines += scan >= 150 && !found.lines().isEmpty() ? 1 : 0;
    }
    assertThat(withLines).isGreaterThan(40);
  }

  private static Scan scan(
      Configuration configuration, Scene scene, Kernels kernels, boolean integers)
      throws UnusableSamplesException {
    BeamPlan plan = Fixtures.steered(configuration, 1);
    Sky sky = Fixtures.sky(configuration, scene, plan);
    Detector detector = detector(configuration, kernels);
    for (int beam = 0; beam < plan.beams().size(); beam++) {
      detector.correlate(
          integers ? new Quantizer().toCi16(sky.dwell(plan, beam, 0)) : sky.dwell(plan, beam, 0),
          plan);
    }
    return detector.extractPlots(0);
  }

  private static Detector detector(Configuration configuration, Kernels kernels) {
    return new Detector(configuration.site(), configuration.detector(), kernels);
  }

  private static double[] mix(Samples samples, ComplexMatrix weights, int n, int q, int conjugate) {
    var sum = new double[2];
    for (int p = 0; p < samples.planes(); p++) {
      int i = samples.index(p, n, q);
      sum[0] +=
          (double) samples.re(i) * weights.re(p, q)
              - conjugate * (double) samples.im(i) * weights.im(p, q);
      sum[1] +=
          conjugate * (double) samples.re(i) * weights.im(p, q)
              + (double) samples.im(i) * weights.re(p, q);
    }
    return sum;
  }
}
