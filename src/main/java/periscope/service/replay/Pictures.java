package periscope.service.replay;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import periscope.detection.Cpi;
import periscope.detection.MapView;
import periscope.formats.chart.HeatMap;
import periscope.formats.chart.Picture;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.Report;
import periscope.site.Pose;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;

/**
 * The pictures of a replay: the last scan's map before and after cancelling, range against time,
 * and all maps as arrays.
 */
public record Pictures(Optional<Path> map, Optional<Path> rangeTime, Optional<Path> arrays) {
  public boolean any() {
    return map.isPresent() || rangeTime.isPresent() || arrays.isPresent();
  }

  /**
   * Returns stages in this thread that write the pictures when they finish. The function gives the
   * true positions at a report's time.
   */
  public CpiSink stages(Take take, LongFunction<List<Vec3>> truth, Consumer<Report> reports)
      throws IOException {
    Site site = take.configuration().site();
    var lastNs = new AtomicLong();
    var stages = new LocalSink(take, reports.andThen(report -> lastNs.set(report.timeNs())));
    var history = new RangeTimeChart(site, truth);
    MapArrays files = arrays.isPresent() ? new MapArrays(arrays.get()) : null;
    rangeTime.ifPresent(unused -> stages.drawInto(history::add));
    if (files != null) {
      stages.drawInto((report, maps) -> files.add(maps));
    }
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
                  ofStrongest(
                      stages.maps(MapView.RAW),
                      stages.maps(MapView.LIVE),
                      rangesAndRates(site.pose(), truth, lastNs.get()))));
        }
        if (rangeTime.isPresent()) {
          Files.write(rangeTime.get(), history.picture().png());
        }
      }

      @Override
      public void close() throws IOException {
        if (files != null) {
          files.close();
        }
      }
    };
  }

  private static List<double[]> rangesAndRates(
      Pose pose, LongFunction<List<Vec3>> truth, long timeNs) {
    List<Vec3> now = truth.apply(timeNs);
    List<Vec3> before = truth.apply(timeNs - 100_000_000);
    return IntStream.range(0, now.size() == before.size() ? now.size() : 0)
        .mapToObj(
            i ->
                new double[] {
                  pose.rangeM(now.get(i)),
                  (pose.rangeM(now.get(i)) - pose.rangeM(before.get(i))) / 0.1
                })
        .toList();
  }

  /**
   * Returns one beam's map before and after cancelling: the beam in which most is left. The truth
   * is pairs of range and range rate.
   */
  private static List<Picture> ofStrongest(
      List<MapPicture> before, List<MapPicture> after, List<double[]> truth) {
    MapPicture left =
        after.stream().max(Comparator.comparingDouble(MapPicture::peakDb)).orElseThrow();
    return List.of(
        ofMap(before.get(left.beam), "as received", truth), ofMap(left, "after cancelling", truth));
  }

  private static Picture ofMap(MapPicture map, String stage, List<double[]> truth) {
    var chart =
        new HeatMap(
            "Range (m)",
            map.grid.rangeM(),
            "Range rate (m/s); positive is receding",
            map.grid.rateMps(),
            map::levelDb,
            Math.max(0, map.peakDb() - 60),
            Math.max(20, map.peakDb()));
    truth.forEach(point -> chart.mark(point[0], point[1], 9));
    return chart.picture(
        "Beam "
            + map.beam
            + ", last scan, "
            + stage
            + (truth.isEmpty() ? "" : "; the log in white"),
        "Over the noise (dB)");
  }
}
