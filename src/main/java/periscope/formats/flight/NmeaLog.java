package periscope.formats.flight;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;
import periscope.formats.arrays.UnreadableFileException;

/**
 * The GGA sentences of a receiver's NMEA, dated by an RMC sentence if there is one. One that fails
 * its checksum is left out.
 */
final class NmeaLog {
  private static final Pattern SENTENCE =
      Pattern.compile("(?i)\\$(g[a-z](?:gga|rmc),[^$*\\r\\n]{0,200})(?:\\*([0-9a-f]{2}))?");

  private NmeaLog() {}

  static boolean begins(String start) {
    return SENTENCE.matcher(start).find();
  }

  static FlightLog read(String name, String text) throws UnreadableFileException {
    var fixes = new ArrayList<FlightLog.Fix>();
    var flat = new ArrayList<FlightLog.Fix>();
    double datedS = Double.NaN;
    int damaged = 0;
    for (Matcher found = SENTENCE.matcher(text); found.find(); ) {
      String body = found.group(1).toUpperCase(Locale.ROOT);
      String[] field = body.split(",", -1);
      if (field.length < 10
          || (found.group(2) != null
              && body.chars().reduce(0, (a, b) -> a ^ b) != Integer.parseInt(found.group(2), 16))) {
        damaged++;
        continue;
      }
      double clock = Cells.number(field[1]);
      double timeS =
          3600 * Math.floor(clock / 1e4) + 60 * Math.floor(clock % 1e4 / 100) + clock % 100;
      if (Double.isFinite(timeS) && field[0].endsWith("GGA") && field[6].matches("[1-9]")) {
        // The height is above the sea, and the sea so far above the ellipsoid.
        double geoidM = field.length > 11 && !field[11].isEmpty() ? Cells.number(field[11]) : 0;
        fixes.add(
            new FlightLog.Fix(
                timeS, degrees(field, 2), degrees(field, 4), Cells.number(field[9]) + geoidM));
      } else if (Double.isFinite(timeS) && field[0].endsWith("RMC") && field[2].equals("A")) {
        flat.add(new FlightLog.Fix(timeS, degrees(field, 3), degrees(field, 5), Double.NaN));
        datedS =
            Double.isNaN(datedS)
                ? Stamp.parse(field[9].replaceFirst("(..)(..)(..)", "$1.$2.$3 0:0:0"), true)
                    .map(day -> day.seconds() + timeS)
                    .orElse(Double.NaN)
                : datedS;
      }
    }
    if (damaged > 0) {
      LoggerFactory.getLogger(NmeaLog.class)
          .warn(
              "{} has {} sentences that are cut or fail their checksum, which are left out",
              name,
              damaged);
    }
    List<FlightLog.Fix> rising = FlightLog.pastMidnight(fixes.isEmpty() ? flat : fixes);
    double midnightS =
        Double.isNaN(datedS)
            ? datedS
            : FlightLog.DAY_S * Math.rint((datedS - rising.get(0).timeS()) / FlightLog.DAY_S);
    return FlightLog.since(
        name, rising, midnightS, FlightLog.Clock.UTC, FlightLog.Clock.TIME_OF_DAY);
  }

  private static double degrees(String[] field, int at) {
    double minutes = Cells.number(field[at]);
    return (field[at + 1].matches("[SW]") ? -1 : 1)
        * (Math.floor(minutes / 100) + minutes % 100 / 60);
  }
}
