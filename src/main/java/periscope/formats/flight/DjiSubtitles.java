package periscope.formats.flight;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import periscope.formats.arrays.UnreadableFileException;

/**
 * The subtitles that a DJI drone writes beside its video. A fix has its frame's time, and the date
 * that the frames bear.
 */
final class DjiSubtitles {
  private static final String VALUE = " ?:? ?(-?\\d{1,6}(?:\\.\\d{1,20})?)";
  private static final Pattern CUE = Pattern.compile("\\d\\d:\\d\\d:\\d\\d[,.]\\d{1,3} ?-->");
  private static final Pattern DATE =
      Pattern.compile("\\d{4}[-./]\\d\\d?[-./]\\d\\d?[ t]\\d\\d?:\\d\\d:\\d\\d(?:[,.]\\d{1,6})?");
  private static final Pattern LATITUDE = Pattern.compile("latitude" + VALUE);
  private static final Pattern LONGITUDE = Pattern.compile("longt?itude" + VALUE);
  private static final List<Pattern> HEIGHTS =
      Stream.of("abs_alt", "altitude", "rel_alt", "barometer", "\\bh")
          .map(key -> Pattern.compile(key + VALUE))
          .toList();
  private static final Pattern GPS =
      Pattern.compile("gps ?\\(" + VALUE + "," + VALUE + "(?:, ?[\\d.-]{1,12}(m)?)?");

  private DjiSubtitles() {}

  static FlightLog read(String name, String text) throws UnreadableFileException {
    String lower = text.toLowerCase(Locale.ROOT);
    List<java.util.regex.MatchResult> cues =
        (lower.contains("-->") ? CUE : DATE).matcher(lower).results().toList();
    var fixes = new ArrayList<FlightLog.Fix>();
    // Some have no cues, and only dates.
    double startS = lower.contains("-->") ? Double.NEGATIVE_INFINITY : 0;
    for (int i = 0; i < cues.size(); i++) {
      String block =
          lower.substring(
              cues.get(i).end(), i + 1 < cues.size() ? cues.get(i + 1).start() : lower.length());
      double timeS = seconds(cues.get(i).group().replace("-->", ""));
      Matcher date = DATE.matcher(block);
      // A date in whole seconds is never later than the truth.
      double datedS = date.find() ? seconds(date.group()) - timeS : Double.NaN;
      startS = datedS > startS ? datedS : startS;
      double heightM =
          HEIGHTS.stream()
              .mapToDouble(key -> value(key, block))
              .filter(Double::isFinite)
              .findFirst()
              .orElse(Double.NaN);
      Matcher gps = GPS.matcher(block);
      if (gps.find()) {
        double first = Double.parseDouble(gps.group(1));
        double second = Double.parseDouble(gps.group(2));
        // The Matrice 300 alone puts the latitude first, and alone gives the third figure a unit.
        boolean latitudeFirst =
            Math.abs(second) > 90 || (gps.group(3) != null && Math.abs(first) <= 90);
        fixes.add(
            new FlightLog.Fix(
                timeS, latitudeFirst ? first : second, latitudeFirst ? second : first, heightM));
      } else {
        fixes.add(
            new FlightLog.Fix(timeS, value(LATITUDE, block), value(LONGITUDE, block), heightM));
      }
    }
    return FlightLog.since(name, fixes, startS, FlightLog.Clock.LOCAL, FlightLog.Clock.RELATIVE);
  }

  private static double seconds(String text) {
    return Stamp.parse(text, true).map(Stamp::seconds).orElse(Double.NaN);
  }

  private static double value(Pattern key, String block) {
    Matcher found = key.matcher(block);
    return found.find() ? Double.parseDouble(found.group(1)) : Double.NaN;
  }
}
