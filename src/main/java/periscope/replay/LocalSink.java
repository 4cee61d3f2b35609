package periscope.replay;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.function.Consumer;
import periscope.beam.BeamPlan;
import periscope.detect.Cpi;
import periscope.pipeline.MapPicture;
import periscope.pipeline.RefusedException;
import periscope.pipeline.Report;
import periscope.pipeline.ScanProcessor;
import periscope.pipeline.SensorMetrics;

/** Runs the service's own stages in this thread. */
public final class LocalSink implements CpiSink {
  private final SensorMetrics metrics;
  private final ScanProcessor processor;

  public LocalSink(Take take, Consumer<Report> reports) {
    metrics = new SensorMetrics(new SimpleMeterRegistry(), take.sensor());
    processor = new ScanProcessor(take.processing(), take.sensor(), metrics, reports);
  }

  @Override
  public void accept(Cpi cpi, BeamPlan plan) {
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

  public MapPicture picture(int beam, boolean fixedScene) {
    return processor.picture(beam, fixedScene);
  }
}
