package periscope.formats.flight;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.formats.arrays.UnreadableFileException;

/**
 * The first GPS receiver's fixes in a PX4 ULog. A file that is cut short is read as far as it goes.
 */
final class Ulog {
  private static final long MAGIC = 0x35_12_01_67_6f_4c_55L;
  private static final int HEADER_BYTES = 16;
  private static final int MOST_DEPTH = 8;
  private static final Pattern FIELD = Pattern.compile("(\\w+)(?:\\[(\\d{1,5})\\])? (\\w+)");
  private static final Map<String, Integer> SIZES =
      Map.of(
          "int8_t", 1, "int16_t", 2, "int32_t", 4, "int64_t", 8, "float", 4, "double", 8, "bool", 1,
          "char", 1);

  private final String name;
  private final Map<String, String> formats = new HashMap<>();
  private final Map<String, Integer> nestedSizes = new HashMap<>();

  /** By topic. */
  private final Map<String, List<FlightLog.Fix>> fixes = new HashMap<>();

  private final Map<Integer, Topic> topics = new HashMap<>();
  private double bootS = Double.NaN;

  private record Field(String type, int offset) {}

  private record Topic(String name, Map<String, Field> fields) {}

  Ulog(String name) {
    this.name = name;
  }

  static boolean begins(ByteBuffer bytes) {
    return bytes.limit() >= HEADER_BYTES && (bytes.getLong(0) & 0xff_ffff_ffff_ffffL) == MAGIC;
  }

  FlightLog read(ByteBuffer bytes) throws UnreadableFileException {
    var appended = new TreeSet<Long>();
    for (int at = HEADER_BYTES; at <= bytes.limit() - 3; ) {
      int size = Short.toUnsignedInt(bytes.getShort(at));
      Long resumes = appended.higher((long) at);
      if (resumes != null && at + 3L + size > resumes) {
        at = (int) Math.min(resumes, bytes.limit());
        continue;
      }
      if (size > bytes.limit() - at - 3) {
        break;
      }
      ByteBuffer body = bytes.slice(at + 3, size).order(ByteOrder.LITTLE_ENDIAN);
      byte kind = bytes.get(at + 2);
      if (kind == 'B' && size >= 40) {
        IntStream.of(16, 24, 32).forEach(offset -> appended.add(body.getLong(offset)));
      } else if (size > 3) {
        take(kind, body);
      }
      at += 3 + size;
    }

    List<FlightLog.Fix> best =
        fixes.getOrDefault("vehicle_gps_position", fixes.getOrDefault("sensor_gps", List.of()));
    if (best.isEmpty()) {
      throw new UnreadableFileException(
          name, "is a ULog with no fix in vehicle_gps_position or sensor_gps");
    }
    return FlightLog.since(name, best, bootS, FlightLog.Clock.UTC, FlightLog.Clock.RELATIVE);
  }

  private void take(byte kind, ByteBuffer body) throws UnreadableFileException {
    if (kind == 'F') {
      String[] parts = ISO_8859_1.decode(body).toString().split(":", 2);
      formats.put(parts[0], parts[parts.length - 1]);
    } else if (kind == 'A' && body.get(0) == 0) {
      String topic = ISO_8859_1.decode(body.duplicate().position(3)).toString();
      if (topic.matches("vehicle_gps_position|sensor_gps")) {
        var fields = new HashMap<String, Field>();
        lay(topic, 0, fields);
        topics.put((int) body.getShort(1), new Topic(topic, fields));
      }
    } else if (kind == 'D' && topics.get((int) body.getShort(0)) != null) {
      Topic topic = requireNonNull(topics.get((int) body.getShort(0)));
      ToDoubleFunction<String> of = key -> value(body, topic.fields.get(key));
      boolean old = topic.fields.containsKey("lat");
      double timeS = 1e-6 * of.applyAsDouble("timestamp");
      if (!(of.applyAsDouble("fix_type") < 2)) {
        double validS =
            timeS
                + (topic.fields.containsKey("timestamp_time_relative")
                    ? 1e-6 * of.applyAsDouble("timestamp_time_relative")
                    : 0);
        bootS =
            Double.isNaN(bootS) && of.applyAsDouble("time_utc_usec") > 0
                ? 1e-6 * of.applyAsDouble("time_utc_usec") - validS
                : bootS;
        fixes
            .computeIfAbsent(topic.name, unused -> new ArrayList<>())
            .add(
                old
                    ? new FlightLog.Fix(
                        validS,
                        1e-7 * of.applyAsDouble("lat"),
                        1e-7 * of.applyAsDouble("lon"),
                        1e-3
                            * of.applyAsDouble(
                                topic.fields.containsKey("alt_ellipsoid")
                                    ? "alt_ellipsoid"
                                    : "alt"))
                    : new FlightLog.Fix(
                        validS,
                        of.applyAsDouble("latitude_deg"),
                        of.applyAsDouble("longitude_deg"),
                        of.applyAsDouble("altitude_ellipsoid_m")));
      }
    }
  }

  /** Notes where a format's fields lie, and returns its size. */
  private int lay(String format, int depth, Map<String, Field> fields)
      throws UnreadableFileException {
    String text = formats.get(format);
    if (text == null || depth > MOST_DEPTH) {
      throw new UnreadableFileException(
          name,
          "is a ULog whose format " + format + " is missing, or nests deeper than " + MOST_DEPTH);
    }
    long offset = 0;
    for (Matcher field = FIELD.matcher(text); field.find(); ) {
      String type = field.group(1);
      Integer size = SIZES.getOrDefault(type.replaceFirst("^u", ""), nestedSizes.get(type));
      if (size == null) {
        size = lay(type, depth + 1, new HashMap<>());
        nestedSizes.put(type, size);
      }
      fields.put(field.group(3), new Field(type, (int) offset));
      offset =
          Math.min(
              1 << 16,
              offset
                  + (long) size * (field.group(2) == null ? 1 : Integer.parseInt(field.group(2))));
    }
    return (int) offset;
  }

  private static double value(ByteBuffer body, @Nullable Field field) {
    String type = field == null ? "" : field.type.replaceFirst("^u", "");
    int at = field == null ? 0 : 2 + field.offset;
    return switch (at + SIZES.getOrDefault(type, 0) > body.limit() ? "" : type) {
      case "int8_t" -> body.get(at);
      case "int32_t" -> body.getInt(at);
      case "int64_t" -> (double) body.getLong(at);
      case "float" -> body.getFloat(at);
      case "double" -> body.getDouble(at);
      default -> Double.NaN;
    };
  }
}
