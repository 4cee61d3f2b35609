package periscope.service.monitor;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import periscope.formats.chart.Table;
import periscope.proto.RadioProto;
import periscope.site.Location;
import periscope.site.Vec3;

/** Tracks as files for spreadsheets and for GIS programs. */
final class TrackFiles {
  private TrackFiles() {}

  /**
   * Returns a row for each track in each report. Without a location, the three columns on the earth
   * are empty.
   */
  static String csv(Stream<History.Frame> frames, Optional<Location> location) {
    var table =
        new Table(
            "time",
            "time_ns",
            "sensor",
            "track",
            "x_m",
            "y_m",
            "z_m",
            "vx_mps",
            "vy_mps",
            "vz_mps",
            "coasting",
            "blade_rate_hz",
            "latitude_deg",
            "longitude_deg",
            "height_m",
            "kind",
            "range_only",
            "connection",
            "scans_left_out");
    forEachTrack(
        frames,
        (frame, report, track) -> {
          var row =
              new ArrayList<Object>(
                  List.of(
                      time(report), report.getTimeNs(), asText(report.getSensor()), track.getId()));
          Stream.concat(track.getPositionMList().stream(), track.getVelocityMpsList().stream())
              .forEach(value -> row.add(rounded(value, 3)));
          row.addAll(List.of(track.getCoasting(), rounded(track.getBladeRateHz(), 1)));
          row.addAll(
              location
                  .map(place -> place.place(Vec3.of(track.getPositionMList())))
                  .<List<Object>>map(
                      at ->
                          List.of(
                              rounded(at.latitudeDeg(), 8),
                              rounded(at.longitudeDeg(), 8),
                              rounded(at.heightM(), 2)))
                  .orElse(List.of("", "", "")));
          row.addAll(
              List.of(track.getKind(), track.getRangeOnly(), frame.connection(), frame.leftOut()));
          table.add(row.toArray());
        });
    return table.csv();
  }

  /** Returns a feature for each track (RFC 7946): a line, or a point if it was seen once. */
  static String geoJson(Stream<History.Frame> frames, Location location, boolean thinned) {
    ObjectNode json = Views.object().put("type", "FeatureCollection").put("thinned", thinned);
    ArrayNode features = json.putArray("features");
    var byId = new HashMap<List<Long>, ObjectNode>();
    forEachTrack(
        frames,
        (frame, report, track) -> {
          ObjectNode feature =
              byId.computeIfAbsent(
                  List.of((long) frame.connection(), track.getId()),
                  key -> features.addObject().put("type", "Feature").put("id", track.getId()));
          feature
              .withObjectProperty("properties")
              .put("sensor", report.getSensor())
              .put("connection", frame.connection())
              .withArrayProperty("times")
              .add(time(report));
          if (track.getRangeOnly()) {
            feature.withObjectProperty("properties").put("range_only", true);
          }
          if (!track.getKind().isEmpty()) {
            feature.withObjectProperty("properties").put("kind", track.getKind());
          }
          Location.Geodetic at = location.place(Vec3.of(track.getPositionMList()));
          feature
              .withObjectProperty("geometry")
              .put("type", "LineString")
              .withArrayProperty("coordinates")
              .addArray()
              .add(rounded(at.longitudeDeg(), 8).doubleValue())
              .add(rounded(at.latitudeDeg(), 8).doubleValue())
              .add(rounded(at.heightM(), 2).doubleValue());
        });
    for (ObjectNode feature : byId.values()) {
      ObjectNode geometry = feature.withObjectProperty("geometry");
      if (geometry.get("coordinates").size() == 1) {
        geometry.put("type", "Point").set("coordinates", geometry.get("coordinates").get(0));
      } else {
        cutAtTheDateLine(geometry);
      }
    }
    return json.toString();
  }

  private interface TrackVisitor {
    void visit(History.Frame frame, RadioProto.ScanReport report, RadioProto.Track track);
  }

  private static void forEachTrack(Stream<History.Frame> frames, TrackVisitor visitor) {
    frames.forEachOrdered(
        frame -> {
          RadioProto.ScanReport report = frame.report();
          report.getTracksList().forEach(track -> visitor.visit(frame, report, track));
        });
  }

  /** A map would else draw the line around the whole earth (RFC 7946, section 3.1.9). */
  private static void cutAtTheDateLine(ObjectNode geometry) {
    ArrayNode lines = Response.JSON.createArrayNode();
    ArrayNode line = lines.addArray();
    for (JsonNode to : geometry.get("coordinates")) {
      JsonNode from = line.isEmpty() ? to : line.get(line.size() - 1);
      double stepDeg = to.get(0).asDouble() - from.get(0).asDouble();
      if (Math.abs(stepDeg) > 180) {
        double edgeDeg = Math.copySign(180, -stepDeg);
        double wayDeg = stepDeg + 2 * edgeDeg;
        double share = wayDeg == 0 ? 0 : (edgeDeg - from.get(0).asDouble()) / wayDeg;
        IntToDoubleFunction between =
            axis ->
                from.get(axis).asDouble()
                    + share * (to.get(axis).asDouble() - from.get(axis).asDouble());
        line.addArray().add(edgeDeg).add(between.applyAsDouble(1)).add(between.applyAsDouble(2));
        line = lines.addArray();
        line.addArray().add(-edgeDeg).add(between.applyAsDouble(1)).add(between.applyAsDouble(2));
      }
      line.add(to);
    }
    if (lines.size() > 1) {
      geometry.put("type", "MultiLineString").set("coordinates", lines);
    }
  }

  private static String time(RadioProto.ScanReport report) {
    return Instant.EPOCH.plusNanos(report.getTimeNs()).toString();
  }

  /**
   * A spreadsheet would run what starts like a formula, and one that splits at semicolons heeds no
   * quote within a cell.
   */
  private static String asText(String name) {
    return name.replaceAll("(^|[;\\t])(?=[\\s\"]*[-=+@])", "$1'");
  }

  private static BigDecimal rounded(double value, int decimals) {
    return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN);
  }
}
