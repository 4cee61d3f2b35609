package periscope.lab.study;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import periscope.detection.Plot;
import periscope.formats.Figures;
import periscope.formats.chart.LineChart;
import periscope.formats.chart.LineChart.Point;
import periscope.formats.chart.LineChart.Style;
import periscope.formats.chart.Picture;
import periscope.lab.study.Results.Row;
import periscope.site.Direction;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.site.beam.UserSettings;
import periscope.tracking.track.Track;
import periscope.tracking.track.TrackerSettings;

/** The charts of a study. The paper's tracker is dashed and the Doppler one solid, unless said. */
final class StudyCharts {
  private static final String SUM_RATE = "Sum rate (bits a symbol)";

  /** How much of the sky is shown around a flight's end. */
  private static final double NEARBY_M = 45;

  /** What a chart shows of each case. */
  enum Measure {
    PD("Pd"),
    RMSE_OF_HITS("RMSE over the hits (m)"),
    RMSE_OF_ALL("RMSE over all trials (m)"),
    RATE(SUM_RATE);

    private final String label;

    Measure(String label) {
      this.label = label;
    }

    Point at(double x, Row row) {
      Outcome outcome = row.outcome();
      return switch (this) {
        case PD -> pd(x, outcome);
        case RMSE_OF_HITS ->
            new Point(x, outcome.rmseM(), outcome.rmseBound(-1), outcome.rmseBound(1));
        case RMSE_OF_ALL -> Point.at(x, outcome.rmseOfAllM());
        case RATE -> Point.at(x, row.sumRateBits());
      };
    }
  }

  private final Results results;
  private final Sweep sweep;

  StudyCharts(Results results) {
    this.results = results;
    this.sweep = results.sweep();
  }

  /** One curve for each window and tracker. */
  Picture againstSumRate(Measure measure, int users) {
    LineChart chart =
        chart(
            users + " users, nominal SNR " + Figures.of(results.snrDb()) + " dB",
            SUM_RATE,
            measure);
    for (TrackerSettings.Method tracker : sweep.trackers()) {
      for (int scans : sweep.scans()) {
        chart.add(
            name(tracker) + ", " + scans + (scans == 1 ? " scan" : " scans"),
            sweep.scans().indexOf(scans),
            style(tracker),
            results.curve(users, scans, sweep.protect().contains(true), tracker).stream()
                .map(row -> measure.at(row.sumRateBits(), row))
                .toList());
      }
    }
    return chart.picture();
  }

  /** One curve for each tracker, with the users protected and not, at the longest window. */
  Picture againstShare(Measure measure, int users) {
    LineChart chart =
        chart(
            users + " users" + (measure == Measure.RATE ? "" : ", " + sweep.longest() + " scans"),
            "The radar's share of the power",
            measure);
    for (boolean protect : sweep.protect()) {
      for (TrackerSettings.Method tracker :
          measure == Measure.RATE ? sweep.trackers().subList(0, 1) : sweep.trackers()) {
        chart.add(
            (measure == Measure.RATE ? "" : name(tracker) + ", ")
                + (protect ? "protected" : "not protected"),
            protect ? 0 : 4,
            measure == Measure.RATE ? Style.SOLID : style(tracker),
            results.curve(users, sweep.longest(), protect, tracker).stream()
                .map(row -> measure.at(row.share(), row))
                .toList());
      }
    }
    return chart.picture();
  }

  Picture signalOnly() {
    LineChart chart =
        chart(
            "No power on the radar: "
                + sweep.users().get(0)
                + " users, "
                + sweep.longest()
                + " scans",
            "Nominal SNR (dB)",
            Measure.PD);
    for (TrackerSettings.Method tracker : sweep.trackers()) {
      chart.add(
          name(tracker),
          0,
          style(tracker),
          results.signalOnly().stream()
              .filter(row -> row.tracker() == tracker)
              .map(row -> pd(row.snrDb(), row.outcome()))
              .toList());
    }
    return chart.picture();
  }

  /** A separate radar stream is solid, and joint precoding dashed. */
  Picture channelErrors(String label, ToDoubleFunction<Results.ChannelError> value) {
    var chart =
        new LineChart(
            "Errors in the users' channel estimates",
            "Error power against the channel's (dB)",
            label);
    for (int users : sweep.users()) {
      for (UserSettings.Precoding precoding : UserSettings.Precoding.values()) {
        chart.add(
            users + " users, " + precoding.name().toLowerCase(Locale.ROOT),
            sweep.users().indexOf(users),
            precoding == UserSettings.Precoding.JOINT ? Style.DASHED : Style.SOLID,
            results.channelErrors().stream()
                .filter(
                    row ->
                        row.users() == users
                            && row.precoding() == precoding
                            && Double.isFinite(value.applyAsDouble(row)))
                .map(row -> Point.at(row.errorDb(), value.applyAsDouble(row)))
                .toList());
      }
    }
    return chart.picture();
  }

  /** The flight from above, or its range over time, where a faint target shows among the noise. */
  static Picture flight(Site site, Flights.Seen seen, boolean fromAbove) {
    BiFunction<Double, Vec3, Point> project =
        (timeS, place) ->
            fromAbove
                ? Point.at(place.x(), place.y())
                : Point.at(timeS - seen.endS(), site.pose().rangeM(place));
    List<Plot> plots =
        seen.scans().stream()
            .flatMap(scan -> scan.plots().stream())
            .filter(plot -> plot.statistic() > 6)
            .toList();
    List<Double> times = seen.scans().stream().map(scan -> scan.timeNs() * 1e-9).toList();
    var chart =
        fromAbove
            ? new LineChart("From above", "x (m)", "y (m)")
            : new LineChart("Range over the window", "Time (s)", "Range (m)");
    chart.add(
        "true path",
        6,
        Style.DASHED,
        times.stream()
            .map(timeS -> project.apply(timeS, seen.flight().positionAt(timeS)))
            .toList());
    seen.tracks().stream()
        .max(Comparator.comparingDouble(Track::score))
        .ifPresent(
            track ->
                chart.add(
                    "smoothed track",
                    4,
                    Style.SOLID,
                    times.stream()
                        .map(
                            timeS ->
                                project.apply(
                                    timeS,
                                    track
                                        .positionM()
                                        .plus(track.velocityMps().times(timeS - seen.endS()))))
                        .toList()));
    Vec3 end = seen.flight().positionAt(seen.endS());
    if (fromAbove) {
      chart
          .xFrom(end.x() - 1.45 * NEARBY_M, end.x() + 1.45 * NEARBY_M)
          .yFrom(end.y() - NEARBY_M, end.y() + NEARBY_M);
    }
    return chart
        .add(
            "plots above 6",
            5,
            Style.DOTS,
            plots.stream()
                .map(
                    plot ->
                        project.apply(
                            plot.timeNs() * 1e-9,
                            site.pose()
                                .place(
                                    plot.rangeM(),
                                    new Direction(plot.azimuthDeg(), plot.elevationDeg()))))
                .toList())
        .picture();
  }

  private static LineChart chart(String title, String xLabel, Measure measure) {
    var chart = new LineChart(title, xLabel, measure.label);
    return measure == Measure.PD ? chart.yFrom(0, 1.02) : chart;
  }

  private static Point pd(double x, Outcome outcome) {
    return new Point(x, outcome.pd(), outcome.pdBound(-1), outcome.pdBound(1));
  }

  private static Style style(TrackerSettings.Method tracker) {
    return tracker == TrackerSettings.Method.PAPER ? Style.DASHED : Style.SOLID;
  }

  private static String name(TrackerSettings.Method tracker) {
    return tracker.name().toLowerCase(Locale.ROOT);
  }
}
