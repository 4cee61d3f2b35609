package periscope.formats.flight;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date and a time, as people and spreadsheets spell them.
 *
 * @param ambiguous its day and month could be either way round
 */
record Stamp(double seconds, FlightLog.Clock clock, boolean ambiguous) {

  private static final int LONGEST = 80;
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final Pattern TIME =
      Pattern.compile(
          "(?<![\\d:])(?:(\\d{1,2}):)?(\\d{1,2}):(\\d{1,2})(?:[.,:](\\d+))?(?:,\\d+)? ?([ap]m)? ?(z|utc|gmt)? ?(?:([-+])(\\d{1,2}):?(\\d\\d)?)?");
  private static final Pattern COMPACT =
      Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)[t _]?(\\d\\d)(\\d\\d)(\\d\\d)");
  private static final Pattern PART = Pattern.compile("\\d{1,8}|" + String.join("|", MONTHS));

  /** Returns nothing if the text is no time. The flag says how to take 03/04/2026. */
  static Optional<Stamp> parse(String cell, boolean dayFirst) {
    String text =
        COMPACT
            .matcher(cell.toLowerCase(Locale.ROOT).replace('\u202f', ' '))
            .replaceFirst("$1-$2-$3 $4:$5:$6");
    Matcher time = TIME.matcher(text);
    if (text.length() > LONGEST || !time.find()) {
      return Optional.empty();
    }
    String rest = text.substring(0, time.start()) + " " + text.substring(time.end());
    List<String> date =
        PART.matcher(rest).results().map(java.util.regex.MatchResult::group).toList();
    // Of two figures, those beside a date are hours and minutes, and others minutes and seconds.
    int shift = time.group(1) == null && !date.isEmpty() ? 1 : 0;
    int hours = whole(time.group(1 + shift));
    double seconds =
        3600.0
                * (time.group(5) == null
                    ? hours
                    : hours % 12 + (time.group(5).equals("pm") ? 12 : 0))
            + 60 * whole(time.group(2 + shift))
            + (shift == 1 ? 0 : whole(time.group(3)))
            + Double.parseDouble("0." + Objects.requireNonNullElse(time.group(4), "0"))
            - ("-".equals(time.group(7)) ? -1 : 1)
                * (3600 * whole(time.group(8)) + 60 * whole(time.group(9)));
    if (date.isEmpty()) {
      return Optional.of(
          new Stamp(
              seconds,
              time.group(1) == null ? FlightLog.Clock.RELATIVE : FlightLog.Clock.TIME_OF_DAY,
              false));
    }
    if (date.size() != 3) {
      return Optional.empty();
    }
    int[] parts =
        date.stream()
            .mapToInt(part -> MONTHS.contains(part) ? 1 + MONTHS.indexOf(part) : whole(part))
            .toArray();
    boolean yearFirst = parts[0] > 31;
    boolean open =
        !yearFirst
            && date.stream().noneMatch(MONTHS::contains)
            && !rest.contains(".")
            && Math.max(parts[0], parts[1]) <= 12
            && parts[0] != parts[1];
    boolean monthFirst = open ? !dayFirst : MONTHS.contains(date.get(0)) || parts[1] > 12;
    try {
      LocalDate day =
          yearFirst
              ? LocalDate.of(parts[0], parts[1], parts[2])
              : LocalDate.of(
                  parts[2] + (parts[2] < 100 ? 2000 : 0),
                  parts[monthFirst ? 0 : 1],
                  parts[monthFirst ? 1 : 0]);
      return Optional.of(
          new Stamp(
              day.toEpochDay() * FlightLog.DAY_S + seconds,
              time.group(6) == null && time.group(7) == null
                  ? FlightLog.Clock.LOCAL
                  : FlightLog.Clock.UTC,
              open));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  private static int whole(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
