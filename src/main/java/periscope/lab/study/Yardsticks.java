package periscope.lab.study;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.formats.chart.Table;
import periscope.lab.sim.Body;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Fluctuation;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Processing;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.ScanProcessor;
import periscope.service.pipeline.SensorMetrics;
import periscope.site.Direction;
import periscope.site.Frame;
import periscope.site.Sector;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.LinkBudget;
import periscope.tracking.track.Track;

/**
 * Measures a site as 3GPP's evaluations of drone sensing do: missed and false rates, and the 90th
 * percentiles of the errors, for the standard's small drone against range.
 *
 * <p>The service's own stages run without a break, under the configured beams. Each drone flies
 * level and straight for two windows, and is judged by the report at their end.
 */
public final class Yardsticks {
  /** The fixed scene takes about this long to learn. */
  private static final int SETTLING_SCANS = 60;

  private static final double PERCENTILE = 0.9;

  /**
   * The drone's speed is drawn again until all of its flight lies in the volume; few need ten
   * draws.
   */
  private static final int MOST_DRAWS = 1000;

  private final Experiment experiment;
  private final Site site;
  private final Scene scene;
  private final BeamPlan plan;
  private final Processing processing;

  /** Takes the clutter and the radio's faults from a scene, but not its targets. */
  public Yardsticks(Experiment experiment, Scene scene) {
    this.experiment = experiment;
    this.scene = scene;
    Configuration configuration = experiment.configuration;
    site = configuration.site();
    plan = experiment.configuredPlan();
    processing = Processing.calibrated(site, configuration.detector(), configuration.tracker());
  }

  /** Returns a row for each range. Progress runs from 0 to 1, and is told from any thread. */
  public Table measure(
      List<Double> rangesM, int trials, java.util.function.DoubleConsumer progress) {
    var table =
        new Table(
            "Range (m)",
            "SNR (dB)",
            "Missed",
            "False",
            "Horizontal (m)",
            "Vertical (m)",
            "Velocity (m/s)");
    var done = new AtomicInteger();
    rangesM.parallelStream()
        .map(
            rangeM ->
                new Run(rangeM)
                    .row(
                        trials,
                        () ->
                            progress.accept(
                                (double) done.incrementAndGet() / trials / rangesM.size())))
        .toList()
        .forEach(table::add);
    return table;
  }

  private final class Run {
    private final double rangeM;
    private final SplittableRandom random = new SplittableRandom(experiment.seed);
    private final Sky sky =
        new Sky(site, experiment.model.link(), scene.with(experiment.seed, List.of()), plan, true);
    private final BeamPlan heard = sky.asHeard(plan);
    private List<Track> tracks = List.of();
    private final ScanProcessor stages =
        new ScanProcessor(
            processing,
            ScanProcessor.REHEARSAL,
            new SensorMetrics(new SimpleMeterRegistry(), ""),
            report -> tracks = report.tracks());
    private long dwells;

    Run(double rangeM) {
      this.rangeM = rangeM;
    }

    Object[] row(int trials, Runnable afterEach) {
      watch(SETTLING_SCANS);
      int scans = 2 * processing.tracker().scans();
      var offsets = new ArrayList<Vec3>();
      var velocityErrors = new ArrayList<Vec3>();
      int reported = 0;
      for (int trial = 0; trial < trials; trial++, afterEach.run()) {
        // A leap ends the tracks of the last flight, and keeps what was learned.
        dwells += Math.round(10 / site.scanS() + scans) * site.cpisPerScan();
        double endS = (dwells + (long) scans * site.cpisPerScan()) * site.radio().dwellS();
        Flight flight = flight(endS, scans * site.scanS());
        sky.setTargets(List.of(flight));
        watch(scans);
        reported += tracks.size();
        Vec3 truth = flight.positionAt(endS);
        tracks.stream()
            .min(Comparator.comparingDouble(track -> track.positionM().minus(truth).norm()))
            .filter(track -> track.positionM().minus(truth).groundNorm() < Outcome.HIT_M)
            .ifPresent(
                track -> {
                  offsets.add(track.positionM().minus(truth));
                  velocityErrors.add(track.velocityMps().minus(flight.velocityMps()));
                });
      }
      return new Object[] {
        rangeM,
        fixed(
            "%.1f",
            LinkBudget.snrDb(
                site.radio(),
                LinkBudget.gain(plan),
                LinkBudget.SMALL_DRONE_M2,
                rangeM,
                site.radio().noiseW())),
        fixed("%.1f%%", 100.0 * (trials - offsets.size()) / trials),
        fixed("%.1f%%", 100.0 * (reported - offsets.size()) / Math.max(1, reported)),
        percentile(offsets, Vec3::groundNorm),
        percentile(offsets, offset -> Math.abs(offset.z())),
        percentile(velocityErrors, Vec3::norm)
      };
    }

    private Flight flight(double endS, double durationS) {
      Sector volume = site.scan().volume();
      Vec3 end =
          new Direction(
                  random.nextDouble(volume.azimuthFromDeg(), volume.azimuthToDeg()),
                  random.nextDouble(volume.elevationFromDeg(), volume.elevationToDeg()))
              .unit()
              .times(rangeM);
      Vec3 velocity =
          Stream.generate(
                  () ->
                      new Direction(random.nextDouble(360), 0)
                          .unit()
                          .times(random.nextDouble() * processing.tracker().maxSpeedMps()))
              .limit(MOST_DRAWS)
              .filter(tried -> inView(end.minus(tried.times(durationS))))
              .findFirst()
              .orElse(Vec3.ZERO);
      Frame panel = site.mount().frame();
      return Flight.through(panel.place(end), panel.turn(velocity), 0, endS, 0)
          .ofCrossSection(LinkBudget.SMALL_DRONE_M2)
          .with(Body.point(Fluctuation.LOG_NORMAL));
    }

    private boolean inView(Vec3 offset) {
      return site.scan().volume().overlaps(Sector.of(Direction.of(offset)))
          && offset.norm() >= site.scan().rangeM().from()
          && offset.norm() <= site.scan().rangeM().to();
    }

    private void watch(int scans) {
      for (int i = 0; i < scans * site.cpisPerScan(); i++) {
        double timeS = ++dwells * site.radio().dwellS();
        Cpi cpi = sky.dwell(plan, i % site.cpisPerScan(), timeS);
        cpi.timeNs = Math.round(timeS * 1e9);
        try {
          stages.process(cpi, heard);
        } catch (RefusedException e) {
          // A cell may send nothing for a whole dwell.
          if (e.fault() != Fault.ALL_ZERO) {
            throw new IllegalStateException("the stages refused a simulated CPI", e);
          }
        }
      }
    }
  }

  private static String percentile(List<Vec3> errors, ToDoubleFunction<Vec3> size) {
    double[] sorted = errors.stream().mapToDouble(size).sorted().toArray();
    return sorted.length == 0 ? "" : fixed("%.1f", sorted[(int) (PERCENTILE * sorted.length)]);
  }

  private static String fixed(String pattern, double value) {
    return String.format(Locale.ROOT, pattern, value);
  }
}
