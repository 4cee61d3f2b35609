package periscope.lab.score;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.formats.chart.Table;

/** Scores a radar on many trials, beside the textbook's radar on the same echoes. */
public final class Scoreboard {
  /** Lays the textbook's radar over a configuration. */
  public static final UnaryOperator<Configuration> TEXTBOOK =
      base -> base.with(YamlFile.parse("the textbook's radar", "detector: {method: mti}"));

  private Scoreboard() {}

  /** Returns a row for each trial, and one of the medians. */
  public static Table of(
      List<Trial> trials, UnaryOperator<Configuration> changes, DoubleConsumer progress)
      throws IOException {
    var table =
        new Table(
            "Echoes",
            "Held",
            "Other tracks",
            "Ids",
            "GOSPA (m)",
            "`mti`: held",
            "other tracks",
            "ids",
            "GOSPA (m)");
    var rows = new ArrayList<double[]>();
    for (Trial trial : trials) {
      rows.add(
          Stream.of(trial.score(changes), trial.score(TEXTBOOK))
              .flatMapToDouble(
                  score ->
                      DoubleStream.of(
                          score.held(), score.otherTracks(), score.ids(), score.gospaM()))
              .toArray());
      add(table, trial.name(), rows.get(rows.size() - 1));
      progress.accept((double) rows.size() / trials.size());
    }
    add(
        table,
        "median",
        IntStream.range(0, rows.get(0).length)
            .mapToDouble(column -> median(rows, column))
            .toArray());
    return table;
  }

  private static double median(List<double[]> rows, int column) {
    double[] sorted = rows.stream().mapToDouble(row -> row[column]).sorted().toArray();
    return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }

  private static void add(Table table, String name, double[] figures) {
    List<String> formats = List.of("%.0f%%", "%.2f", "%.0f", "%.2f");
    table.add(
        Stream.concat(
                Stream.of(name),
                IntStream.range(0, figures.length)
                    .mapToObj(
                        i ->
                            String.format(
                                Locale.ROOT,
                                formats.get(i % 4),
                                figures[i] * (i % 4 == 0 ? 100 : 1))))
            .toArray());
  }
}
