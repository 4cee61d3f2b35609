package periscope.lab.study;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import periscope.formats.chart.Table;
import periscope.site.beam.UserSettings;
import periscope.tracking.track.TrackerSettings;

/** What a study found. */
record Results(
    Sweep sweep,
    double snrDb,
    List<Row> rows,
    List<SignalOnly> signalOnly,
    List<ChannelError> channelErrors,
    Table cellReach) {
  /** One case of the sweep. */
  record Row(
      int users,
      int scans,
      double share,
      boolean protect,
      TrackerSettings.Method tracker,
      double sumRateBits,
      Outcome outcome) {}

  /** Pd on the users' own signal, with no power on the radar. */
  record SignalOnly(
      int users, double snrDb, TrackerSettings.Method tracker, int scans, Outcome outcome) {}

  /**
   * What it costs to make the beams for channels with this much error.
   *
   * @param echoDb against exact channels and a separate stream, as is the next
   * @param echoAtRateDb with the share that gives the users {@code keptBits}; NaN if none does
   */
  record ChannelError(
      int users,
      UserSettings.Precoding precoding,
      double errorDb,
      double sumRateBits,
      double exactBits,
      double echoDb,
      double keptBits,
      double shareAtRate,
      double echoAtRateDb) {}

  /** A point between two cases of a curve. */
  record Between(Row from, Row to, double along) {
    double of(ToDoubleFunction<Row> value) {
      return value.applyAsDouble(from)
          + along * (value.applyAsDouble(to) - value.applyAsDouble(from));
    }
  }

  /** Returns the cases that differ only in the radar's share, by rising share. */
  List<Row> curve(int users, int scans, boolean protect, TrackerSettings.Method tracker) {
    return rows.stream()
        .filter(
            row ->
                row.users() == users
                    && row.scans() == scans
                    && row.protect() == protect
                    && row.tracker() == tracker)
        .sorted(Comparator.comparingDouble(Row::share))
        .toList();
  }

  /** Returns where a value first reaches a level along a curve, by linear interpolation. */
  static Optional<Between> firstReaching(
      List<Row> curve, ToDoubleFunction<Row> value, double level) {
    for (int i = 0; i < curve.size(); i++) {
      if (value.applyAsDouble(curve.get(i)) >= level) {
        Row before = curve.get(Math.max(0, i - 1));
        return Optional.of(
            new Between(
                before,
                curve.get(i),
                i == 0
                    ? 0
                    : (level - value.applyAsDouble(before))
                        / (value.applyAsDouble(curve.get(i)) - value.applyAsDouble(before))));
      }
    }
    return Optional.empty();
  }

  /** Returns a table for each file, by its name. Every cell is a number or one of our own words. */
  Map<String, Table> csvFiles() {
    var main =
        new Table(
            "users",
            "scans",
            "radar_share",
            "protect",
            "tracker",
            "snr_db",
            "trials",
            "sum_rate_bits",
            "pd",
            "pd_low",
            "pd_high",
            "rmse_m",
            "rmse_low_m",
            "rmse_high_m",
            "rmse_all_m");
    rows.forEach(
        row ->
            main.add(
                row.users(),
                row.scans(),
                row.share(),
                row.protect(),
                row.tracker(),
                snrDb,
                row.outcome().trials(),
                row.sumRateBits(),
                row.outcome().pd(),
                row.outcome().pdBound(-1),
                row.outcome().pdBound(1),
                row.outcome().rmseM(),
                row.outcome().rmseBound(-1),
                row.outcome().rmseBound(1),
                row.outcome().rmseOfAllM()));
    var alone =
        new Table("users", "scans", "tracker", "snr_db", "trials", "pd", "pd_low", "pd_high");
    signalOnly.forEach(
        row ->
            alone.add(
                row.users(),
                row.scans(),
                row.tracker(),
                row.snrDb(),
                row.outcome().trials(),
                row.outcome().pd(),
                row.outcome().pdBound(-1),
                row.outcome().pdBound(1)));
    var errors =
        new Table(
            "users",
            "error_db",
            "sum_rate_bits",
            "exact_sum_rate_bits",
            "precoding",
            "echo_db",
            "kept_rate_bits",
            "share_at_kept_rate",
            "echo_at_kept_rate_db");
    var jointErrors = new Table(errors.header());
    channelErrors.forEach(
        row ->
            (row.precoding() == UserSettings.Precoding.JOINT ? jointErrors : errors)
                .add(
                    row.users(),
                    row.errorDb(),
                    row.sumRateBits(),
                    row.exactBits(),
                    row.precoding(),
                    row.echoDb(),
                    row.keptBits(),
                    row.shareAtRate(),
                    row.echoAtRateDb()));
    return Map.of(
        "results.csv",
        main,
        "users-signal-only.csv",
        alone,
        "channel-errors.csv",
        errors,
        "channel-errors-joint.csv",
        jointErrors,
        "cell-reach.csv",
        cellReach);
  }
}
