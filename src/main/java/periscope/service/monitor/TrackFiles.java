package periscope.service.monitor;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import periscope.lab.chart.Table;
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
  static String csv(Stream<RadioProto.ScanReport> reports, Optional<Location> location) {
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
            "range_only");
    reports.forEachOrdered(
        report ->
            report
                .getTracksList()
                .forEach(
                    track -> {
                      var row =
                          new ArrayList<Object>(
                              List.of(
                                  time(report),
                                  report.getTimeNs(),
                                  asText(report.getSensor()),
                                  track.getId()));
                      Stream.concat(
                              track.getPositionMList().stream(),
                              track.getVelocityMpsList().stream())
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
                      row.addAll(List.of(track.getKind(), track.getRangeOnly()));
                      table.add(row.toArray());
                    }));
    return table.csv();
  }

  /** Returns a feature for each track (RFC 7946): a line, or a point if it was seen once. */
  static String geoJson(Stream<RadioProto.ScanReport> reports, Location location) {
    ObjectNode json = Views.object().put("type", "FeatureCollection");
    ArrayNode features = json.putArray("features");
    var byId = new HashMap<Long, ObjectNode>();
    reports.forEachOrdered(
        report ->
            report
                .getTracksList()
                .forEach(
                    track -> {
                      ObjectNode feature =
                          byId.computeIfAbsent(
                              track.getId(),
                              id -> features.addObject().put("type", "Feature").put("id", id));
                      feature
                          .withObjectProperty("properties")
                          .put("sensor", report.getSensor())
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
                    }));
    for (ObjectNode feature : byId.values()) {
      ObjectNode geometry = feature.withObjectProperty("geometry");
      if (geometry.get("coordinates").size() == 1) {
        geometry.put("type", "Point").set("coordinates", geometry.get("coordinates").get(0));
      }
    }
    return json.toString();
  }

  private static String time(RadioProto.ScanReport report) {
    return Instant.EPOCH.plusNanos(report.getTimeNs()).toString();
  }

  /** A spreadsheet would run a name that starts like a formula. */
  private static String asText(String name) {
    return name.matches("(?s)\\s*[-=+@].*") ? "'" + name : name;
  }

  private static BigDecimal rounded(double value, int decimals) {
    return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN);
  }
}
