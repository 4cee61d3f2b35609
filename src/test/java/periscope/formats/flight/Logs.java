package periscope.formats.flight;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One flight, north from 48.2 S, 16.4 E at a fix a second from 10:35:20 UTC on 25 December 2026, in
 * each format.
 */
public final class Logs {
  static final long START_S = 1_798_194_920;
  static final int FIXES = 5;

  private Logs() {}

  static double latitudeDeg(int fix) {
    return -48.2 + 1e-4 * fix;
  }

  static String text(String head, IntFunction<String> row, String tail) {
    return IntStream.range(0, FIXES)
        .mapToObj(row)
        .collect(Collectors.joining("\n", head + "\n", "\n" + tail));
  }

  /** A row's format gets the second of the minute, the latitude, and the fix's number. */
  static String text(String head, String row, String tail) {
    return text(
        head, fix -> String.format(Locale.ROOT, row, 20 + fix, latitudeDeg(fix), fix), tail);
  }

  static String gpx() {
    return text(
        "<?xml version='1.0'?><gpx xmlns='http://www.topografix.com/GPX/1/1'><trk><trkseg>",
        "<trkpt lon='16.4' lat='%2$.5f'><ele>200</ele><time>2026-12-25T10:35:%1$dZ</time></trkpt>",
        "</trkseg></trk></gpx>");
  }

  static String nmea() {
    return text(
        "$GPRMC,103520,A,4812.0,S,01624.0,E,0,0,251226,,\n$GPGGA,103519,4812.0,S,01624.0,E,1,9,1,150,M,50,M,,*00",
        fix ->
            String.format(
                Locale.ROOT,
                "$GNGGA,1035%d.00,%.4f,S,01624.0,E,1,9,1,150,M,50,M,,",
                20 + fix,
                4812 - 0.006 * fix),
        "$GNGGA,1035");
  }

  static String dji(String position) {
    return text(
        "",
        "%3$d\n00:00:0%3$d,000 --> 00:00:0%3$d,033\n<font>2026-12-25 10:35:%1$d,000,123\n"
            + position
            + "\n",
        "");
  }

  static byte[] ulog(boolean old) {
    ByteBuffer log =
        ByteBuffer.allocate(1000)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putLong(0x01_35_12_01_67_6f_4c_55L)
            .putLong(0);
    BiConsumer<Character, String> add =
        (kind, text) ->
            log.putShort((short) text.length())
                .put((byte) (char) kind)
                .put(text.getBytes(ISO_8859_1));
    add.accept('F', "inner:float[2] pair;");
    add.accept(
        'F',
        "vehicle_gps_position:uint64_t timestamp;inner nested;uint64_t time_utc_usec;"
            + (old
                ? "int32_t lat;int32_t lon;int32_t alt_ellipsoid;"
                : "double latitude_deg;double longitude_deg;double altitude_ellipsoid_m;")
            + "uint8_t fix_type;uint8_t[3] _padding0;");
    add.accept('A', "\0\7\0vehicle_gps_position");
    for (int fix = -1; fix < FIXES; fix++) {
      log.putShort((short) (old ? 39 : 51))
          .put((byte) 'D')
          .putShort((short) 7)
          .putLong((9 + fix) * 1_000_000L)
          .putLong(0)
          .putLong(fix < 2 ? 0 : (START_S + fix) * 1_000_000);
      (old
              ? log.putInt((int) Math.round(1e7 * latitudeDeg(fix)))
                  .putInt(164_000_000)
                  .putInt(200_000)
              : log.putDouble(latitudeDeg(fix)).putDouble(16.4).putDouble(200))
          .put((byte) (fix < 0 ? 0 : 3));
    }
    return Arrays.copyOf(log.putShort((short) 40).put((byte) 'D').array(), log.position());
  }

  static byte[] arduPilot() {
    ByteBuffer log = ByteBuffer.allocate(1000).order(ByteOrder.LITTLE_ENDIAN);
    for (String[] type :
        List.of(
            new String[] {"\1\27POS", "QLLf", "TimeUS,Lat,Lng,Alt"},
            new String[] {"\2\23GPS", "QBBIH", "TimeUS,I,Status,GMS,GWk"})) {
      log.putShort((short) 0x95a3)
          .put((byte) 128)
          .put(Arrays.copyOf(type[0].getBytes(UTF_8), 6))
          .put(Arrays.copyOf(type[1].getBytes(UTF_8), 16))
          .put(Arrays.copyOf(type[2].getBytes(UTF_8), 64));
    }
    long gpsS = START_S - 315_964_800 + 18;
    log.putShort((short) 0x95a3)
        .put((byte) 2)
        .putLong(9_000_000)
        .put((byte) 0)
        .put((byte) 3)
        .putInt((int) (gpsS % 604_800 * 1000))
        .putShort((short) (gpsS / 604_800));
    for (int fix = 0; fix < FIXES; fix++) {
      log.put((byte) 77)
          .putShort((short) 0x95a3)
          .put((byte) 1)
          .putLong((9 + fix) * 1_000_000L)
          .putInt((int) Math.round(1e7 * latitudeDeg(fix)))
          .putInt(164_000_000)
          .putFloat(200);
    }
    return Arrays.copyOf(log.array(), log.position());
  }

  /** Returns a good file of each format, to mutate. */
  public static List<byte[]> seeds() {
    return Stream.concat(
            Stream.of(ulog(true), arduPilot()),
            Stream.of(
                    gpx(),
                    nmea(),
                    dji("GPS(16.4,%2$.4f,19) H 200m"),
                    text("date,time,lat,lon,alt", "25.12.2026,10:35:%d.5,%.5f,16°24'E,200", ""))
                .map(text -> text.getBytes(UTF_8)))
        .toList();
  }
}
