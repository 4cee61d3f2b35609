package periscope.lab.score;

import java.io.IOException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import periscope.formats.chart.LineChart;
import periscope.formats.chart.Page;
import periscope.formats.chart.Picture;
import periscope.formats.chart.Table;
import periscope.site.Vec3;
import periscope.tracking.track.Track;

/** The scores of a trial as one page, with its pictures. */
public final class ScorePage {
  /** More points than a picture has room for only make it slow. */
  private static final int MOST_POINTS = 4000;

  private ScorePage() {}

  public static String html(List<FlightScore> scores) throws IOException {
    FlightScore first = scores.get(0);
    var page =
        new Page("A field trial")
            .section(
                "Scores",
                "A track is paired with a flight within 10 m, by the distance in "
                    + first.distance.name().toLowerCase(Locale.ROOT)
                    + ". False tracks and GOSPA (c = 10 m, p = 2) are means over the reports within the logs' time, and the errors are those of the pairs.")
            .table(FlightScore.table(scores))
            .section(
                "The logs",
                "Each offset comes with its standard error. One that was fitted also takes up any lag or height bias of the radar's own.")
            .table(first.offsets());
    var doubts = new Table("Log", "Doubt");
    first.flights.forEach(
        flight -> flight.doubts().forEach(doubt -> doubts.add(flight.name(), doubt)));
    if (!doubts.isEmpty()) {
      page.table(doubts);
    }
    var held =
        new LineChart("Held against range", "Range (m)", "Share of the reports").yFrom(0, 1.05);
    var errors = new LineChart("Error against range", "Range (m)", "RMSE (m)");
    for (int i = 0; i < scores.size(); i++) {
      List<FlightScore.Bin> bins = scores.get(i).bins();
      String name = (i + 1) + ": " + scores.get(i).run.name();
      held.add(
          name,
          i,
          LineChart.Style.SOLID,
          points(bins, bin -> LineChart.Point.at((bin.fromM() + bin.toM()) / 2, bin.held())));
      errors.add(
          name,
          i,
          LineChart.Style.SOLID,
          points(bins, bin -> LineChart.Point.at((bin.fromM() + bin.toM()) / 2, bin.rmseM())));
    }
    page.section("Against range", "The range is that of the flight.")
        .picture(held.picture())
        .picture(errors.picture());
    for (int i = 0; i < scores.size(); i++) {
      FlightScore score = scores.get(i);
      page.section("Run " + (i + 1), "Dots are tracks, and lines are the logs.")
          .picture(
              chart(
                  score,
                  "From above",
                  "x (m)",
                  "y (m)",
                  (timeS, place) -> LineChart.Point.at(place.x(), place.y())))
          .picture(
              chart(
                  score,
                  "Range against time",
                  "Time (s)",
                  "Range (m)",
                  (timeS, place) -> LineChart.Point.at(timeS, score.run.pose().rangeM(place))))
          .picture(
              chart(
                  score,
                  "Height against time",
                  "Time (s)",
                  "z (m)",
                  (timeS, place) -> LineChart.Point.at(timeS, place.z())))
          .table(score.againstRange());
    }
    return page.html();
  }

  private static Picture chart(
      FlightScore score,
      String title,
      String x,
      String y,
      BiFunction<Double, Vec3, LineChart.Point> point) {
    var chart = new LineChart(title, x, y);
    double fromS = score.run.fromS();
    Set<Track> paired = Collections.newSetFromMap(new IdentityHashMap<>());
    score.moments.forEach(moment -> moment.track().ifPresent(paired::add));
    for (int i = 0; i < score.flights.size(); i++) {
      chart.add(
          "log " + (i + 1),
          6 + i % 2,
          LineChart.Style.SOLID,
          points(score.of(i), moment -> point.apply(moment.timeS() - fromS, moment.positionM())));
    }
    for (boolean own : List.of(true, false)) {
      List<LineChart.Point> dots =
          score.run.scans().stream()
              .flatMap(
                  scan ->
                      scan.tracks().stream()
                          .filter(track -> paired.contains(track) == own)
                          .map(track -> point.apply(scan.timeS() - fromS, track.positionM())))
              .toList();
      chart.add(
          own ? "paired tracks" : "other tracks",
          own ? 5 : 4,
          LineChart.Style.DOTS,
          points(dots, dot -> dot));
    }
    return chart.picture();
  }

  private static <T> List<LineChart.Point> points(List<T> all, Function<T, LineChart.Point> point) {
    return IntStream.iterate(0, i -> i < all.size(), i -> i + 1 + all.size() / MOST_POINTS)
        .mapToObj(all::get)
        .map(point)
        .toList();
  }
}
