package periscope.lab.study;

import java.util.List;
import java.util.Locale;
import periscope.formats.Figures;
import periscope.formats.chart.Table;
import periscope.lab.study.Results.Row;
import periscope.tracking.track.TrackerSettings;

/** The tables that a study's report ends with. */
final class Answers {
  private static final TrackerSettings.Method PAPER = TrackerSettings.Method.PAPER;

  private Answers() {}

  /** Returns the least radar share that gives the wanted Pd, and the sum rate that it leaves. */
  static Table forPlanner(Results results) {
    Sweep sweep = results.sweep();
    var table =
        new Table(
            "Users",
            "Tracker",
            "Scans",
            "Least radar share for Pd " + Figures.of(sweep.wantedPd()),
            "Sum rate left (bits)",
            "Of the rate without a radar");
    for (int users : sweep.users()) {
      for (TrackerSettings.Method tracker : sweep.trackers()) {
        for (int scans : sweep.scans()) {
          List<Row> curve = results.curve(users, scans, sweep.protect().contains(true), tracker);
          Results.firstReaching(curve, row -> row.outcome().pd(), sweep.wantedPd())
              .ifPresentOrElse(
                  at ->
                      table.add(
                          users,
                          tracker,
                          scans,
                          fixed(2, at.of(Row::share)),
                          fixed(0, at.of(Row::sumRateBits)),
                          curve.get(0).share() == 0 && users > 0
                              ? fixed(0, 100 * at.of(Row::sumRateBits) / curve.get(0).sumRateBits())
                                  + "%"
                              : ""),
                  () -> table.add(users, tracker, scans, "out of reach", "", ""));
        }
      }
    }
    return table;
  }

  /** Returns the figures that the paper reports, beside ours for as many as the sweep has. */
  static Table besideThePaper(Results results) {
    var table = new Table("Case, with the paper's tracker", "The paper", "Here");
    for (int scans : List.of(1, 5, 8, 12, 15)) {
      List<Row> curve = results.curve(3, scans, true, PAPER);
      Results.firstReaching(curve, row -> row.outcome().pd(), 0.5)
          .ifPresent(
              at ->
                  table.add(
                      "3 users, window of " + scans + ": sum rate at Pd 0.5",
                      scans == 1 ? "225" : "572 to 590",
                      fixed(0, at.of(Row::sumRateBits))));
    }
    rmseAt300Bits(results, table, 3, 1, "45.9");
    rmseAt300Bits(results, table, 3, 15, "13.0");
    rmseAt300Bits(results, table, 6, 1, "54.0");
    rmseAt300Bits(results, table, 6, 15, "19.2");
    for (boolean protect : List.of(true, false)) {
      results.curve(6, 15, protect, PAPER).stream()
          .filter(row -> row.share() == 0.5)
          .forEach(
              row ->
                  table.add(
                      "6 users, share 0.5, 15 scans, "
                          + (protect ? "protected" : "not protected")
                          + ": Pd, RMSE over all trials (m), sum rate",
                      protect ? "0.80, 23.5, 413" : "0.91, 17.6, 13",
                      fixed(2, row.outcome().pd())
                          + ", "
                          + fixed(1, row.outcome().rmseOfAllM())
                          + ", "
                          + fixed(0, row.sumRateBits())));
    }
    return table;
  }

  private static void rmseAt300Bits(
      Results results, Table table, int users, int scans, String reported) {
    Results.firstReaching(results.curve(users, scans, true, PAPER), row -> -row.sumRateBits(), -300)
        .ifPresent(
            at ->
                table.add(
                    users
                        + " users, window of "
                        + scans
                        + ": RMSE at 300 bits, over all trials (over hits)",
                    reported + " m",
                    fixed(1, at.of(row -> row.outcome().rmseOfAllM()))
                        + " m ("
                        + fixed(1, at.of(row -> row.outcome().rmseM()))
                        + " m)"));
  }

  private static String fixed(int decimals, double value) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }
}
