package periscope.formats.flight;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import periscope.formats.arrays.UnreadableFileException;

/**
 * The positions in an ArduPilot .bin log: the filter's, or else the first receiver's. Damage is
 * passed over, up to the next record.
 */
final class ArduPilotLog {
  private static final short MAGIC = (short) 0x95a3;
  private static final int DEFINITION = 128;
  private static final int DEFINITION_BYTES = 89;

  /** The format letters, by their size: 1, 2, 4 bytes and so on. */
  private static final List<String> LETTERS =
      List.of("bBM", "hHcCg", "iIfeELn", "dqQ", "N", "", "Za");

  /** GPS time started in 1980, and has been 18 s ahead of UTC since 2017. */
  private static final double GPS_EPOCH_S = 315_964_800 - 18;

  private static final double WEEK_S = 604_800;

  private record Type(int bytes, String name, String letters, List<String> columns) {
    double value(ByteBuffer log, int start, String column) {
      int index = columns.indexOf(column);
      if (index < 0 || index >= letters.length() || 3 + offset(index + 1) > bytes) {
        return Double.NaN;
      }
      int at = start + 3 + offset(index);
      return switch (letters.charAt(index)) {
        case 'B' -> Byte.toUnsignedInt(log.get(at));
        case 'H' -> Short.toUnsignedInt(log.getShort(at));
        case 'I' -> (double) Integer.toUnsignedLong(log.getInt(at));
        case 'L' -> 1e-7 * log.getInt(at);
        case 'e' -> 1e-2 * log.getInt(at);
        case 'f' -> log.getFloat(at);
        case 'Q', 'q' -> (double) log.getLong(at);
        default -> Double.NaN;
      };
    }

    private int offset(int index) {
      return letters
          .chars()
          .limit(index)
          .map(
              letter ->
                  IntStream.range(0, LETTERS.size())
                      .filter(power -> LETTERS.get(power).indexOf(letter) >= 0)
                      .map(power -> 1 << power)
                      .sum())
          .sum();
    }
  }

  private ArduPilotLog() {}

  static boolean begins(ByteBuffer bytes) {
    return bytes.limit() >= DEFINITION_BYTES && bytes.getShort(0) == MAGIC;
  }

  static FlightLog read(String name, ByteBuffer log) throws UnreadableFileException {
    var types = new HashMap<>(Map.of(DEFINITION, new Type(DEFINITION_BYTES, "FMT", "", List.of())));
    var filtered = new ArrayList<FlightLog.Fix>();
    var received = new ArrayList<FlightLog.Fix>();
    double bootS = Double.NaN;
    for (int at = 0; at <= log.limit() - 3; ) {
      int number = Byte.toUnsignedInt(log.get(at + 2));
      Type type = log.getShort(at) == MAGIC ? types.get(number) : null;
      if (type == null || type.bytes < 3 || type.bytes > log.limit() - at) {
        at++;
        continue;
      }
      int start = at;
      ToDoubleFunction<String> of = column -> type.value(log, start, column);
      if (number == DEFINITION) {
        types.putIfAbsent(
            Byte.toUnsignedInt(log.get(at + 3)),
            new Type(
                Byte.toUnsignedInt(log.get(at + 4)),
                text(log, at + 5, 4),
                text(log, at + 9, 16),
                List.of(text(log, at + 25, 64).split(",", -1))));
      } else if (type.name.equals("POS")
          || (type.name.equals("GPS")
              && of.applyAsDouble("Status") >= 3
              && !(of.applyAsDouble("I") > 0))) {
        double timeS = 1e-6 * of.applyAsDouble("TimeUS");
        (type.name.equals("POS") ? filtered : received)
            .add(
                new FlightLog.Fix(
                    timeS,
                    of.applyAsDouble("Lat"),
                    of.applyAsDouble("Lng"),
                    of.applyAsDouble("Alt")));
        bootS =
            Double.isNaN(bootS) && of.applyAsDouble("GWk") > 0
                ? GPS_EPOCH_S
                    + WEEK_S * of.applyAsDouble("GWk")
                    + 1e-3 * of.applyAsDouble("GMS")
                    - timeS
                : bootS;
      }
      at += type.bytes;
    }
    return FlightLog.since(
        name,
        filtered.isEmpty() ? received : filtered,
        bootS,
        FlightLog.Clock.UTC,
        FlightLog.Clock.RELATIVE);
  }

  private static String text(ByteBuffer log, int at, int bytes) {
    return ISO_8859_1.decode(log.slice(at, bytes)).toString().split("\0", -1)[0];
  }
}
