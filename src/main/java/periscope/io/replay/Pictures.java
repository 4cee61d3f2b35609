package periscope.io.replay;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import periscope.lab.chart.HeatMap;
import periscope.lab.chart.Picture;
import periscope.lab.chart.RangeTimeChart;
import periscope.service.pipeline.Report;
import periscope.signal.detect.Cpi;
import periscope.signal.detect.MapView;
import periscope.site.beam.BeamPlan;

/**
 * The pictures of a replay: the last scan's map before and after cancelling, and range against
 * time.
 */
public record Pictures(Optional<Path> map, Optional<Path> rangeTime) {
  public boolean any() {
    return map.isPresent() || rangeTime.isPresent();
  }

  /** Returns stages in this thread that write the pictures when they finish. */
  public CpiSink stages(Take take, Consumer<Report> reports) {
    var stages = new LocalSink(take, reports);
    var history = new RangeTimeChart(take.configuration().site());
    rangeTime.ifPresent(unused -> stages.drawInto(history));
    return new CpiSink() {
      @Override
      public void accept(Cpi cpi, BeamPlan plan) {
        stages.accept(cpi, plan);
      }

      @Override
      public void finish() throws IOException {
        stages.finish();
        if (map.isPresent()) {
          Files.write(
              map.get(),
              Picture.png(
                  HeatMap.ofStrongest(stages.maps(MapView.RAW), stages.maps(MapView.LIVE))));
        }
        if (rangeTime.isPresent()) {
          Files.write(rangeTime.get(), history.picture().png());
        }
      }
    };
  }
}
