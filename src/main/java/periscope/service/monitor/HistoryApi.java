package periscope.service.monitor;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.io.wire.ReportCodec;
import periscope.proto.RadioProto;
import periscope.site.Location;

/** The routes into the past, which a sensor and the joint picture have alike. */
final class HistoryApi {
  /** Keeps one answer near 300 kB. */
  private static final int FRAMES_IN_A_PAGE = 500;

  private final History history;

  HistoryApi(History history) {
    this.history = history;
  }

  /** Returns the answer, or nothing if the route is none of these. */
  Optional<Response> answer(String route, String name, Optional<Location> location, Query query) {
    return switch (route) {
      case "history" -> Optional.of(Response.json(page(name, query.count("after").orElse(0))));
      case "frame" -> Optional.of(frame(name, query.count("number").orElse(0)));
      case "tracks.csv" ->
          Optional.of(Response.ok("text/csv", TrackFiles.csv(reports(name), location)));
      case "tracks.geojson" ->
          Optional.of(
              location
                  .map(
                      place ->
                          Response.ok(
                              "application/geo+json", TrackFiles.geoJson(reports(name), place)))
                  .orElse(
                      Response.error(
                          HttpResponseStatus.CONFLICT,
                          "GeoJSON places tracks on the earth; give this sensor a location")));
      default -> Optional.empty();
    };
  }

  private Stream<RadioProto.ScanReport> reports(String name) {
    return history.of(name).map(History.Frame::report);
  }

  private ObjectNode page(String name, long after) {
    ObjectNode json = Views.object();
    history
        .of(name)
        .findFirst()
        .ifPresent(
            oldest -> {
              json.put("oldest", oldest.number());
              oldest.map().ifPresent(map -> json.set("range_m", Views.axis(map.rangeM())));
            });
    ArrayNode frames = json.putArray("frames");
    history
        .of(name)
        .filter(frame -> frame.number() > after)
        .limit(FRAMES_IN_A_PAGE)
        .forEachOrdered(
            frame -> {
              RadioProto.ScanReport report = frame.report();
              ObjectNode one =
                  frames
                      .addObject()
                      .put("number", frame.number())
                      .put("time_ns", Long.toString(report.getTimeNs()));
              ArrayNode tracks = one.putArray("tracks");
              for (RadioProto.Track track : report.getTracksList()) {
                ObjectNode brief = tracks.addObject().put("id", Long.toString(track.getId()));
                track.getPositionMList().forEach(brief.putArray("position_m")::add);
                track.getVelocityMpsList().forEach(brief.putArray("velocity_mps")::add);
              }
              ArrayNode levels = one.putArray("levels_db");
              frame
                  .map()
                  .ifPresent(
                      map ->
                          IntStream.range(0, map.rangeM().steps())
                              .forEach(range -> levels.add(map.peakDbAt(range))));
            });
    return json;
  }

  private Response frame(String name, long number) {
    return history
        .of(name)
        .filter(frame -> frame.number() == number)
        .findFirst()
        .map(
            frame -> {
              ObjectNode json =
                  Views.object()
                      .putRawValue("report", new RawValue(ReportCodec.json(frame.report())));
              frame.map().ifPresent(map -> json.set("map", map.json()));
              return Response.json(json);
            })
        .orElse(
            Response.error(
                HttpResponseStatus.NOT_FOUND,
                "that frame is not kept; …/history lists those that are"));
  }
}
