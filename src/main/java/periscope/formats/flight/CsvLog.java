package periscope.formats.flight;

import static periscope.formats.flight.Cells.cells;
import static periscope.formats.flight.Cells.degrees;
import static periscope.formats.flight.Cells.number;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import periscope.formats.arrays.UnreadableFileException;

/**
 * A table of fixes, with any separator and any lines above its titles. The titles say which column
 * is what.
 */
final class CsvLog {
  private static final List<String> SEPARATORS = List.of("\t", ";", "|", ",", " ");
  private static final int MOST_LINES_ABOVE = 200;
  private static final int LONGEST_LINE = 1 << 16;
  private static final double METRES_PER_FOOT = 0.3048;

  /** Spreadsheets count days from 30 December 1899. */
  private static final double SPREADSHEET_EPOCH_DAYS = 25_569;

  private final String name;
  private final List<String> titles;
  private final List<List<String>> rows = new ArrayList<>();

  private CsvLog(String name, List<String> titles) {
    this.name = name;
    // In words, so that GPSLatitude and OSD.latitude are latitudes, and a plate is none.
    this.titles =
        titles.stream()
            .map(
                title ->
                    " "
                        + title
                            .replaceAll("(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ")
                            .toLowerCase(Locale.ROOT)
                            .replaceAll("[^\\p{L}]+", " ")
                            .strip()
                        + " ")
            .toList();
  }

  static FlightLog read(String name, String text) throws UnreadableFileException {
    List<String> lines = text.lines().toList();
    for (int at = 0; at < Math.min(lines.size(), MOST_LINES_ABOVE); at++) {
      for (String separator :
          lines.get(at).length() > LONGEST_LINE ? List.<String>of() : SEPARATORS) {
        var table = new CsvLog(name, cells(lines.get(at).replaceFirst("^[#%] *", ""), separator));
        int north = table.column("latitude|lat|breite|breitengrad");
        int east = table.column("longitude|longtitude|lon|lng|long|länge|längengrad");
        boolean inSite = north < 0 && east < 0;
        north = inSite ? table.column("y") : north;
        east = inSite ? table.column("x") : east;
        if (north >= 0
            && east >= 0
            && north != east
            && (!separator.equals(" ")
                || at + 1 == lines.size()
                || cells(lines.get(at + 1), " ").size() == table.titles.size())) {
          table.take(lines, at + 1, separator, north, east);
          return table.log(north, east, inSite);
        }
      }
    }
    throw new UnreadableFileException(
        name,
        "is no GPX, NMEA, DJI subtitles, ULog or ArduPilot log; and as CSV it needs a row of titles that names time, latitude and longitude, or time, x and y");
  }

  private void take(List<String> lines, int first, String separator, int north, int east)
      throws UnreadableFileException {
    var unread = new ArrayList<Integer>();
    for (int at = first; at < lines.size(); at++) {
      List<String> row = cells(lines.get(at), separator);
      if (row.stream().skip(titles.size()).anyMatch(cell -> !cell.isEmpty())
          && !lines.get(at).startsWith("#")) {
        throw new UnreadableFileException(
            name,
            "line "
                + (at + 1)
                + " has "
                + row.size()
                + " cells under "
                + titles.size()
                + " titles; with decimal commas, part the cells by semicolons");
      }
      if (row.size() > Math.max(north, east)
          && Double.isFinite(degrees(row.get(north)) + degrees(row.get(east)))) {
        rows.add(row);
      } else if (!rows.isEmpty() && row.stream().anyMatch(cell -> !cell.isEmpty())) {
        unread.add(at + 1);
      }
    }
    if (!unread.isEmpty()) {
      LoggerFactory.getLogger(CsvLog.class)
          .warn(
              "{} has {} rows with no position that can be read, first on line {}; they are left out",
              name,
              unread.size(),
              unread.get(0));
    }
  }

  private FlightLog log(int north, int east, boolean inSite) throws UnreadableFileException {
    if (rows.isEmpty()) {
      throw new UnreadableFileException(
          name,
          "has no row with numbers under"
              + titles.get(north)
              + "and"
              + titles.get(east).stripTrailing());
    }
    int up =
        Stream.of(
                "\\w*ellips\\w*",
                "sea|sealevel|msl|amsl|abs",
                "altitude|alt",
                "height|elevation|ele|höhe|z|up")
            .mapToInt(this::column)
            .filter(found -> found >= 0)
            .findFirst()
            .orElse(-1);
    // An autopilot's own integers are of 1e-7 degree and of millimetres.
    double unit =
        !inSite
                && rows.stream()
                    .anyMatch(
                        row ->
                            Math.abs(degrees(row.get(north))) + Math.abs(degrees(row.get(east)))
                                > 1e5)
            ? 1e-7
            : 1;
    double upUnit =
        up < 0
            ? 1
            : titles.get(up).matches(".* (ft|feet) .*")
                ? METRES_PER_FOOT
                : titles.get(up).contains(" mm ") || (unit < 1 && !titles.get(up).contains(" m "))
                    ? 1e-3
                    : 1;
    List<Stamp> stamps = stamps();
    var fixes = new ArrayList<FlightLog.Fix>();
    for (int i = 0; i < rows.size(); i++) {
      fixes.add(
          new FlightLog.Fix(
              stamps.get(i).seconds(),
              unit * degrees(rows.get(i).get(north)),
              unit * degrees(rows.get(i).get(east)),
              (cell(i, up).endsWith("ft") ? METRES_PER_FOOT : upUnit)
                  * number(cell(i, up).replaceFirst("(m|ft)$", ""))));
    }
    if (!inSite && fixes.stream().allMatch(fix -> Math.abs(fix.latitudeDeg()) > 90)) {
      throw new UnreadableFileException(
          name,
          "has latitudes such as "
              + cell(0, north)
              + "; are its columns swapped, or not in decimal degrees?");
    }
    fixes.removeIf(fix -> Double.isNaN(fix.timeS()));
    FlightLog.Clock clock = stamps.get(stamps.size() / 2).clock();
    return FlightLog.of(
        name,
        spread(clock == FlightLog.Clock.TIME_OF_DAY ? FlightLog.pastMidnight(fixes) : fixes),
        clock,
        inSite);
  }

  /**
   * Takes the column that says most of the date, and from another the parts of a second that it
   * lacks.
   */
  private List<Stamp> stamps() throws UnreadableFileException {
    var found = new ArrayList<List<Stamp>>();
    int date = column("date|datum");
    for (int column = 0; column < titles.size(); column++) {
      if (titles.get(column).matches(".*(time|date|stamp|utc|zeit|unix|epoch| t | s | sec).*")) {
        List<Stamp> read = stamps(column, date);
        if (read.stream().mapToDouble(Stamp::seconds).filter(Double::isFinite).distinct().count()
                > 1
            && Double.isFinite(read.get(read.size() / 2).seconds())) {
          found.add(read);
        }
      }
    }
    found.sort(Comparator.comparing(read -> read.get(read.size() / 2).clock()));
    if (found.isEmpty()) {
      throw new UnreadableFileException(
          name,
          "has no column titled time with times that can be read and that differ, such as 2026-12-25 10:35:20.1, or seconds since 1970");
    }
    List<Stamp> best = found.get(0);
    if (best.stream().allMatch(Stamp::ambiguous)) {
      throw new UnreadableFileException(
          name,
          "has dates whose day and month could be either way round; write them as 2026-12-25");
    }
    List<Stamp> fine =
        found.stream()
            .filter(read -> read.stream().anyMatch(stamp -> stamp.seconds() % 1 > 0))
            .findFirst()
            .orElse(best);
    DoubleSummaryStatistics apartS =
        IntStream.range(0, rows.size())
            .mapToDouble(i -> best.get(i).seconds() - fine.get(i).seconds())
            .filter(Double::isFinite)
            .summaryStatistics();
    FlightLog.Clock clock = best.get(best.size() / 2).clock();
    return apartS.getMax() - apartS.getMin() <= 60
        ? fine.stream()
            .map(stamp -> new Stamp(stamp.seconds() + apartS.getMax(), clock, false))
            .toList()
        : best;
  }

  private List<Stamp> stamps(int column, int date) {
    String title = titles.get(column);
    double[] values =
        IntStream.range(0, rows.size()).mapToDouble(i -> number(cell(i, column))).toArray();
    DoubleSummaryStatistics numbers =
        Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    // No flight lasts less than a second, so such numbers are a spreadsheet's days.
    boolean days = title.contains("date") || numbers.getMax() - numbers.getMin() < 1;
    var read = new ArrayList<Stamp>();
    for (int i = 0; i < rows.size(); i++) {
      String text = cell(i, column);
      if (Double.isFinite(values[i]) && !text.matches("20\\d{12}([.,]\\d*)?")) {
        read.add(counted(values[i], title, days));
      } else {
        String day =
            date == column || cell(i, date).contains(":")
                ? ""
                : cell(i, date).matches("[3-7]\\d{4}")
                    ? LocalDate.ofEpochDay(
                            Long.parseLong(cell(i, date)) - (long) SPREADSHEET_EPOCH_DAYS)
                        .toString()
                    : cell(i, date);
        // Whoever writes AM and PM puts the month first.
        boolean twelveHours = text.toLowerCase(Locale.ROOT).matches(".*[ap]m");
        Stamp stamp =
            Stamp.parse(day + " " + text, !twelveHours)
                .or(() -> Stamp.parse(text, !twelveHours))
                .orElse(new Stamp(Double.NaN, FlightLog.Clock.RELATIVE, true));
        read.add(
            new Stamp(
                stamp.seconds(),
                stamp.clock() == FlightLog.Clock.LOCAL && title.contains("utc")
                    ? FlightLog.Clock.UTC
                    : stamp.clock(),
                stamp.ambiguous() && !twelveHours));
      }
    }
    return read;
  }

  /**
   * A title may give the unit. Otherwise it is the one that makes a date of this era, or else
   * seconds.
   */
  private static Stamp counted(double value, String title, boolean days) {
    if (days && value > 36_000 && value < 73_000) {
      return new Stamp(
          (value - SPREADSHEET_EPOCH_DAYS) * FlightLog.DAY_S, FlightLog.Clock.LOCAL, false);
    }
    double unit =
        title.matches(".* (ms|msec|milli\\w*) .*")
            ? 1e-3
            : title.matches(".* (us|μs|usec|micro\\w*) .*")
                ? 1e-6
                : title.matches(".* (ns|nsec|nano\\w*) .*")
                    ? 1e-9
                    : value > 1e17 ? 1e-9 : value > 1e14 ? 1e-6 : value > 1e11 ? 1e-3 : 1;
    return new Stamp(
        value * unit,
        value * unit > FlightLog.FIRST_DATE_S ? FlightLog.Clock.UTC : FlightLog.Clock.RELATIVE,
        false);
  }

  /** Fixes that share one whole second are spread over it. */
  private static List<FlightLog.Fix> spread(List<FlightLog.Fix> fixes) {
    if (fixes.stream().anyMatch(fix -> fix.timeS() % 1 != 0)) {
      return fixes;
    }
    var spread = new ArrayList<FlightLog.Fix>();
    var seconds =
        List.copyOf(
            fixes.stream()
                .collect(
                    Collectors.groupingBy(FlightLog.Fix::timeS, TreeMap::new, Collectors.toList()))
                .values());
    for (int second = 0; second < seconds.size(); second++) {
      List<FlightLog.Fix> own = seconds.get(second);
      // The first and the last second are seldom whole.
      int whole =
          Math.max(
              own.size(),
              second % Math.max(1, seconds.size() - 1) == 0
                  ? seconds.get(seconds.size() / 2).size()
                  : 0);
      for (int i = 0; i < own.size(); i++) {
        spread.add(
            own.get(i)
                .at(own.get(i).timeS() + (i + (second == 0 ? whole - own.size() : 0.0)) / whole));
      }
    }
    return spread;
  }

  private int column(String words) {
    return IntStream.range(0, titles.size())
        .filter(
            i ->
                titles.get(i).matches(".* (" + words + ") .*")
                    && !titles
                        .get(i)
                        .matches(".* (home|ref|rc|speed|vel|velocity|error|err|accuracy|max) .*"))
        .findFirst()
        .orElse(-1);
  }

  private String cell(int row, int column) {
    return column < 0 || column >= rows.get(row).size() ? "" : rows.get(row).get(column);
  }
}
