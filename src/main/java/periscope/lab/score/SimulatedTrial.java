package periscope.lab.score;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import periscope.config.Configuration;
import periscope.config.Setting;
import periscope.config.YamlFile;
import periscope.detection.Cpi;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.service.control.SiteDesign;
import periscope.service.pipeline.Processing;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.ScanProcessor;
import periscope.service.pipeline.SensorMetrics;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.beam.BeamPlan;

/** One of the seeded scenes of {@code config/scoreboard.yaml}. */
public record SimulatedTrial(String name, Setting site, Scene scene, double seconds)
    implements Trial {

  /** The first part of a scene is left to the radar to learn its surroundings. */
  private static final double UNSCORED_SHARE = 0.5;

  public static List<Trial> all(long seed) {
    return YamlFile.embedded("scoreboard.yaml").entries().entrySet().stream()
        .<Trial>map(
            entry -> {
              Scene scene = Scene.of(entry.getValue().get("scene"));
              return new SimulatedTrial(
                  entry.getKey(),
                  entry.getValue().get("site"),
                  scene.with(seed, scene.targets()),
                  entry.getValue().get("seconds").number(0, 1e3));
            })
        .toList();
  }

  @Override
  public Score score(UnaryOperator<Configuration> changes) {
    Configuration configuration = changes.apply(Configuration.defaults().with(site));
    Site radar = configuration.site();
    BeamPlan plan =
        radar.plain()
            ? BeamPlan.plain(radar)
            : new SiteDesign(radar, configuration.users(), configuration.beams(), Runnable::run)
                .quickPlan();
    var sky = new Sky(radar, radar.plain() ? null : SurfaceLink.of(radar), scene, plan, false);
    var score = new Score(Score.GATE_M, (track, body) -> track.minus(body).groundNorm());
    Consumer<Report> scorer =
        report -> {
          double timeS = report.timeNs() * 1e-9;
          if (timeS > UNSCORED_SHARE * seconds) {
            score.add(report.tracks(), scene.positionsAt(timeS));
          }
        };
    var stages =
        new ScanProcessor(
            Processing.calibrated(radar, configuration.detector(), configuration.tracker()),
            name,
            new SensorMetrics(new SimpleMeterRegistry(), name),
            scorer);
    double dwellS = radar.radio().dwellS();
    for (int dwell = 0; dwell * dwellS < seconds; dwell++) {
      Cpi cpi = sky.dwell(plan, dwell % radar.cpisPerScan(), dwell * dwellS);
      cpi.timeNs = Math.round(dwell * dwellS * 1e9);
      try {
        stages.process(cpi, plan);
      } catch (RefusedException e) {
        throw new IllegalStateException("the stages refused a simulated CPI", e);
      }
    }
    return score;
  }
}
