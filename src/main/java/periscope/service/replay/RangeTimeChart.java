package periscope.service.replay;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongFunction;
import periscope.formats.chart.HeatMap;
import periscope.formats.chart.Picture;
import periscope.service.pipeline.Elapsed;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.Report;
import periscope.site.Axis;
import periscope.site.Site;
import periscope.site.Vec3;

/**
 * Gathers scans into a picture of range against time, with the tracks on it.
 *
 * <p>It keeps a bounded number of columns: when they are full, each pair becomes one.
 */
public final class RangeTimeChart {
  private static final int MOST_COLUMNS = 1024;
  private static final int MOST_ROWS = 400;

  /** The colours span at most this, so that one loud scan does not darken the rest. */
  private static final double MOST_SPAN_DB = 40;

  /** The highest level at each range, and the last range of each track, in a run of scans. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Column(
      double timeS, float[] levelsDb, Map<Long, Double> tracks, List<Vec3> truth) {
    void absorb(Column later) {
      for (int row = 0; row < levelsDb.length; row++) {
        levelsDb[row] = Math.max(levelsDb[row], later.levelsDb[row]);
      }
      tracks.putAll(later.tracks);
    }
  }

  private final Site site;
  private final LongFunction<List<Vec3>> truth;
  private final List<Column> columns = new ArrayList<>();
  private Axis rangeM;
  private long scans;
  private long scansInColumn = 1;
  private final Elapsed elapsed;

  /** The function gives the true positions at a report's time, where any are known. */
  public RangeTimeChart(Site site, LongFunction<List<Vec3>> truth) {
    this.truth = truth;
    this.site = site;
    elapsed = new Elapsed(site.scanS());
    rangeM = site.scan().rangeM();
  }

  /** Takes a scan's report, and the map of each of its beams. */
  public void add(Report report, List<MapPicture> maps) {
    Axis fine = maps.get(0).grid.rangeM();
    if (scans == 0) {

      rangeM = new Axis(fine.from(), fine.to(), Math.min(MOST_ROWS, fine.steps()));
    }
    var column =
        new Column(
            elapsed.at(report.timeNs()),
            new float[rangeM.steps()],
            new TreeMap<>(),
            truth.apply(report.timeNs()));
    for (MapPicture map : maps) {
      for (int range = 0; range < fine.steps(); range++) {
        int row = rangeM.nearest(fine.at(range));
        column.levelsDb()[row] = (float) Math.max(column.levelsDb()[row], map.peakDbAt(range));
      }
    }
    report
        .tracks()
        .forEach(track -> column.tracks().put(track.id(), site.pose().rangeM(track.positionM())));
    if (scans++ % scansInColumn != 0) {
      columns.get(columns.size() - 1).absorb(column);
      return;
    }
    if (columns.size() == MOST_COLUMNS) {
      halve();
    }
    columns.add(column);
  }

  public Picture picture() {
    double lastS = columns.isEmpty() ? 0 : columns.get(columns.size() - 1).timeS();
    var timeS = new Axis(0, lastS, Math.max(1, columns.size()));
    var levelsDb = new float[timeS.steps()][rangeM.steps()];
    var paths = new TreeMap<Long, List<double[]>>();
    double peakDb = MOST_SPAN_DB / 2;
    for (Column column : columns) {
      levelsDb[timeS.nearest(column.timeS())] = column.levelsDb();
      for (float level : column.levelsDb()) {
        peakDb = Math.max(peakDb, level);
      }
      column
          .tracks()
          .forEach(
              (id, range) ->
                  paths
                      .computeIfAbsent(id, unused -> new ArrayList<>())
                      .add(new double[] {column.timeS(), range}));
    }
    var chart =
        new HeatMap(
            "Time (s)",
            timeS,
            "Range (m)",
            rangeM,
            (row, at) -> levelsDb[at][row],
            0,
            Math.min(MOST_SPAN_DB, peakDb));
    paths.forEach((id, points) -> chart.path(points, "track " + id));
    int stride = 1 + columns.size() / 100;
    for (int i = 0; i < columns.size(); i += stride) {
      double atS = columns.get(i).timeS();
      columns.get(i).truth().forEach(place -> chart.mark(atS, site.pose().rangeM(place), 2));
    }
    return chart.picture(
        "What moves, over all beams and range rates; tracks in red"
            + (columns.stream().allMatch(column -> column.truth().isEmpty())
                ? ""
                : ", the log in white"),
        "Over the noise (dB)");
  }

  private void halve() {
    for (int i = 0; i < MOST_COLUMNS / 2; i++) {
      columns.get(2 * i).absorb(columns.get(2 * i + 1));
      columns.set(i, columns.get(2 * i));
    }
    columns.subList(MOST_COLUMNS / 2, MOST_COLUMNS).clear();
    scansInColumn *= 2;
  }
}
