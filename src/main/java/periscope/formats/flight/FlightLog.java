package periscope.formats.flight;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import periscope.formats.arrays.Text;
import periscope.formats.arrays.UnreadableFileException;
import periscope.site.Course;
import periscope.site.Frame;
import periscope.site.Location;
import periscope.site.Vec3;

/**
 * Where a drone says that it was.
 *
 * @param fixes at rising times
 * @param inSite the fixes hold y, x and z of the site, in place of latitude, longitude and height
 */
public record FlightLog(String name, List<Fix> fixes, Clock clock, boolean inSite) {
  public static final double DAY_S = 86_400;

  /** From 1973. A time below this is no date, and counts from something else. */
  public static final double FIRST_DATE_S = 1e8;

  private static final int MOST_TEXT_BYTES = 256 << 20;
  private static final int MOST_FIXES = 2_000_000;

  /** A fix that repeats for longer than this is a hover, and no slow receiver's. */
  private static final double LONGEST_REPEAT_S = 1.5;

  /** One fix. Its height is NaN if the log has none. */
  public record Fix(double timeS, double latitudeDeg, double longitudeDeg, double heightM) {
    Fix at(double otherS) {
      return new Fix(otherS, latitudeDeg, longitudeDeg, heightM);
    }
  }

  /** What the times count from. */
  public enum Clock {
    /** 1970, in UTC. */
    UTC,
    /** 1970, in a zone that is not stated. */
    LOCAL,
    /** Some day's midnight. */
    TIME_OF_DAY,
    /** Anything, such as the take-off. */
    RELATIVE
  }

  /**
   * Reads CSV, GPX, NMEA, DJI's subtitles, PX4's ULog or ArduPilot's log, whatever the file is
   * called.
   */
  public static FlightLog read(Path file) throws IOException {
    String name = file.toString();
    if (Files.size(file) > Integer.MAX_VALUE || Files.isDirectory(file)) {
      throw new UnreadableFileException(file, "is a folder, or larger than 2 GiB");
    }
    ByteBuffer bytes;
    try (FileChannel channel = FileChannel.open(file)) {
      bytes =
          channel
              .map(FileChannel.MapMode.READ_ONLY, 0, channel.size())
              .order(ByteOrder.LITTLE_ENDIAN);
    }
    if (Ulog.begins(bytes) || ArduPilotLog.begins(bytes)) {
      return Ulog.begins(bytes) ? new Ulog(name).read(bytes) : ArduPilotLog.read(name, bytes);
    }
    if (bytes.limit() > MOST_TEXT_BYTES) {
      throw new UnreadableFileException(
          file, "is a text of more than 256 MiB; is it the right file?");
    }
    if (bytes.limit() > 4
        && (bytes.getInt(0) == 0x04034b50 || bytes.getShort(0) == (short) 0x8b1f)) {
      throw new UnreadableFileException(
          file, "is packed, or a spreadsheet; unpack it, or save it as CSV");
    }
    String text =
        java.text.Normalizer.normalize(
            Text.decode(Files.readAllBytes(file)).replace('º', '°').replace('″', '"'),
            java.text.Normalizer.Form.NFKC);
    if (text.isBlank()) {
      throw new UnreadableFileException(file, "is empty");
    }
    String start = text.substring(0, Math.min(text.length(), 1 << 16)).toLowerCase(Locale.ROOT);
    return start.stripLeading().startsWith("<")
        ? GpxLog.read(name, text)
        : NmeaLog.begins(start)
            ? NmeaLog.read(name, text)
            : start.contains("-->") || start.contains("[latitude")
                ? DjiSubtitles.read(name, text)
                : CsvLog.read(name, text);
  }

  /** Leaves out what a receiver gives without a fix, and what only repeats the last one. */
  static FlightLog of(String name, List<Fix> all, Clock clock, boolean inSite)
      throws UnreadableFileException {
    if (all.size() > MOST_FIXES) {
      throw new UnreadableFileException(
          name, "has more than " + MOST_FIXES + " fixes; cut it to the flight");
    }
    boolean heights = all.stream().anyMatch(fix -> Math.abs(fix.heightM) < 1e6);
    var fixes = new ArrayList<Fix>();
    for (Fix fix : all.stream().sorted(Comparator.comparingDouble(Fix::timeS)).toList()) {
      Fix last = fixes.isEmpty() ? null : fixes.get(fixes.size() - 1);
      boolean placed =
          inSite
              ? Math.abs(fix.latitudeDeg) + Math.abs(fix.longitudeDeg) < 1e7
              : Math.abs(fix.latitudeDeg) <= 90
                  && Math.abs(fix.longitudeDeg) <= 360
                  && (fix.latitudeDeg != 0 || fix.longitudeDeg != 0);
      boolean repeats =
          last != null
              && (fix.timeS - last.timeS < 1e-3
                  || (fix.timeS - last.timeS < LONGEST_REPEAT_S
                      && fix.latitudeDeg == last.latitudeDeg
                      && fix.longitudeDeg == last.longitudeDeg));
      if (placed
          && !repeats
          && Math.abs(fix.timeS) < 1e10
          && (!heights || Math.abs(fix.heightM) < 1e6)) {
        fixes.add(
            heights ? fix : new Fix(fix.timeS, fix.latitudeDeg, fix.longitudeDeg, Double.NaN));
      }
    }
    if (fixes.size() < 2) {
      throw new UnreadableFileException(
          name,
          "has "
              + all.size()
              + " records of a position, and fewer than two of them with a time of their own and a fix on the earth");
    }
    return new FlightLog(name, List.copyOf(fixes), clock, inSite);
  }

  /** Takes fixes whose times count from a start, which is NaN if the log does not say it. */
  static FlightLog since(
      String name, List<Fix> fixes, double startS, Clock ifKnown, Clock otherwise)
      throws UnreadableFileException {
    return Double.isFinite(startS)
        ? of(name, fixes.stream().map(fix -> fix.at(startS + fix.timeS)).toList(), ifKnown, false)
        : of(name, fixes, otherwise, false);
  }

  /** Returns times of day as they follow each other, across midnight. */
  static List<Fix> pastMidnight(List<Fix> fixes) {
    var rising = new ArrayList<Fix>();
    double lastS = fixes.isEmpty() ? 0 : fixes.get(0).timeS;
    for (Fix fix : fixes) {
      lastS = fix.timeS + DAY_S * Math.rint((lastS - fix.timeS) / DAY_S);
      rising.add(fix.at(lastS));
    }
    return rising;
  }

  public boolean hasHeights() {
    return !Double.isNaN(fixes.get(0).heightM);
  }

  /** Returns the place of the first fix, facing north. */
  public Location start() {
    Fix first = fixes.get(0);
    return new Location(first.latitudeDeg, first.longitudeDeg, hasHeights() ? first.heightM : 0, 0);
  }

  /** Returns the path in a site's coordinates. Without heights it lies at the site's own. */
  public Course seenFrom(Location site) {
    Frame frame = site.frame();
    return new Course(
        fixes.stream().mapToDouble(Fix::timeS).toArray(),
        fixes.stream()
            .map(
                fix ->
                    inSite
                        ? new Vec3(
                            fix.longitudeDeg, fix.latitudeDeg, hasHeights() ? fix.heightM : 0)
                        : frame.placeBack(
                            new Location(
                                    fix.latitudeDeg,
                                    fix.longitudeDeg,
                                    hasHeights() ? fix.heightM : site.altitudeM(),
                                    0)
                                .frame()
                                .originM()))
            .toList());
  }
}
