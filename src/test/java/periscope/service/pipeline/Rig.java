package periscope.service.pipeline;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.site.beam.BeamPlan;
import periscope.tracking.track.Track;

/** A simulated sky wired straight to the stages, with time moved by hand. */
public final class Rig {
  public final Configuration configuration;
  public final List<Report> reports = new ArrayList<>();
  public final ScanProcessor processor;
  public final SensorMetrics metrics = new SensorMetrics(new SimpleMeterRegistry(), "test");
  public final Sky sky;
  public final Scene scene;
  public BeamPlan plan;

  /** Changes a CPI before the stages see it. */
  public UnaryOperator<Cpi> tamper = cpi -> cpi;

  private final SplittableRandom random = new SplittableRandom(1);
  private long dwells;

  public Rig(Scene scene, String... layers) {
    this.scene = scene;
    configuration = Fixtures.configuration(layers);
    plan = Fixtures.steered(configuration, 1);
    sky = Fixtures.sky(configuration, scene, plan);
    processor =
        new ScanProcessor(Fixtures.processing(configuration), "test", metrics, reports::add);
  }

  public Rig(String scene, String... layers) {
    this(Fixtures.scene(scene), layers);
  }

  /** Runs so many scans, and returns their reports. */
  public List<Report> watch(int scans) throws RefusedException {
    int before = reports.size();
    for (int i = 0; i < scans * configuration.site().cpisPerScan(); i++) {
      Cpi cpi = next(i % configuration.site().cpisPerScan());
      if (random.nextDouble() >= scene.lostCpis()) {
        processor.process(cpi, plan);
      }
    }
    processor.finishScan();
    return List.copyOf(reports.subList(before, reports.size()));
  }

  /** Returns the next dwell's CPI, on any beam. */
  public Cpi next(int beam) {
    double timeS = ++dwells * configuration.site().radio().dwellS();
    Cpi cpi = sky.dwell(plan, beam, timeS);
    cpi.sequence = dwells;
    cpi.timeNs = Math.round(timeS * 1e9);
    return tamper.apply(cpi);
  }

  public void leap(int scans) {
    dwells += (long) scans * configuration.site().cpisPerScan();
  }

  /** Returns the track nearest to a target, if it is within so many metres on the ground plane. */
  public static Optional<Track> trackOf(Flight flight, Report report, double withinM) {
    ToDoubleFunction<Track> error =
        track -> track.positionM().minus(flight.positionAt(report.timeNs() * 1e-9)).groundNorm();
    return report.tracks().stream()
        .filter(track -> error.applyAsDouble(track) < withinM)
        .min(Comparator.comparingDouble(error));
  }

  public static double share(List<Report> reports, Predicate<Report> holds) {
    return (double) reports.stream().filter(holds).count() / reports.size();
  }

  public static double withTracks(List<Report> reports) {
    return share(reports, report -> !report.tracks().isEmpty());
  }
}
