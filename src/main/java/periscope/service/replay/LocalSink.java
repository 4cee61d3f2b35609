package periscope.service.replay;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import periscope.detection.Cpi;
import periscope.detection.MapView;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.ScanProcessor;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.watch.SiteWatch;
import periscope.site.beam.BeamPlan;

/** Runs the service's own stages in this thread. */
public final class LocalSink implements CpiSink {
  private final SensorMetrics metrics;
  private final ScanProcessor processor;

  private final Optional<SiteWatch> watch;
  private final int beams;
  private final List<BiConsumer<Report, List<MapPicture>>> charts = new ArrayList<>();

  public LocalSink(Take take, Consumer<Report> reports) {
    beams = take.configuration().site().scan().beams();
    metrics = new SensorMetrics(new SimpleMeterRegistry(), take.sensor());
    watch = SiteWatch.of(take.sensor(), take.configuration().site(), metrics);
    processor =
        new ScanProcessor(take.processing(), take.sensor(), metrics, reports.andThen(this::chart));
  }

  @Override
  public void accept(Cpi cpi, BeamPlan plan) {
    if (watch.isPresent()) {
      watch.get().see(cpi, plan);
    }
    try {
      processor.process(cpi, plan);
    } catch (RefusedException e) {
      metrics.faults.report(e.fault(), "refused CPI " + cpi.sequence + ": " + e.reason());
    }
  }

  @Override
  public void finish() {
    processor.finishScan();
  }

  /** Adds every scan from now on to a chart. */
  public void drawInto(BiConsumer<Report, List<MapPicture>> chart) {
    charts.add(chart);
  }

  /** Returns each beam's newest map. */
  public List<MapPicture> maps(MapView view) {
    return IntStream.range(0, beams).mapToObj(beam -> processor.picture(beam, view).get()).toList();
  }

  private void chart(Report report) {
    charts.forEach(chart -> chart.accept(report, maps(MapView.LIVE)));
  }
}
