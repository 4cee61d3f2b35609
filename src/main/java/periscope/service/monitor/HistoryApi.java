package periscope.service.monitor;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import periscope.proto.RadioProto;
import periscope.service.wire.ReportCodec;
import periscope.site.Location;
import periscope.tracking.fusion.FusionSettings;

/** The routes into the past, which a sensor and the joint picture have alike. */
final class HistoryApi {
  /** Keeps one answer near 300 kB. */
  private static final int FRAMES_IN_A_PAGE = 500;

  private final History history;
  private final BiFunction<String, Long, Optional<String>> truth;

  HistoryApi(History history, BiFunction<String, Long, Optional<String>> truth) {
    this.truth = truth;
    this.history = history;
  }

  /** Returns the answer, or nothing if the route is none of these. */
  Optional<Response> answer(String route, String name, Query query) {
    Optional<History.Source> source = history.source(name);
    Optional<Location> location = source.flatMap(History.Source::location);
    // The joint picture has these routes before its first scan too.
    return switch (source.isPresent() || name.equals(FusionSettings.NAME) ? route : "") {
      case "site" -> source.map(known -> Response.json(known.site()));
      case "history" -> Optional.of(Response.json(page(name, query.count("after").orElse(0))));
      case "frame" -> Optional.of(frame(name, query.count("number").orElse(0)));
      case "tracks.csv" ->
          Optional.of(Response.ok("text/csv", TrackFiles.csv(history.of(name, 0), location)));
      case "tracks.geojson" ->
          Optional.of(
              location
                  .or(
                      () ->
                          Optional.of(new Location(0, 0, 0, 0)).filter(nowhere -> source.isEmpty()))
                  .map(
                      place ->
                          Response.ok(
                              "application/geo+json",
                              TrackFiles.geoJson(
                                  history.of(name, 0), place, history.thinned(name))))
                  .orElse(
                      Response.error(
                          HttpResponseStatus.CONFLICT,
                          "GeoJSON places tracks on the earth; give this sensor a location")));
      default -> Optional.empty();
    };
  }

  private ObjectNode page(String name, long after) {
    ObjectNode json = Views.object().put("thinned", history.thinned(name));
    history
        .of(name, 0)
        .findFirst()
        .ifPresent(
            oldest -> {
              json.put("oldest", oldest.number());
              oldest.profile().ifPresent(map -> json.set("range_m", Views.axis(map.rangeM())));
            });
    ArrayNode frames = json.putArray("frames");
    history
        .of(name, after)
        .limit(FRAMES_IN_A_PAGE)
        .forEachOrdered(
            frame -> {
              RadioProto.ScanReport report = frame.report();
              ObjectNode one =
                  frames
                      .addObject()
                      .put("number", frame.number())
                      .put("connection", frame.connection())
                      .put("time_ns", Long.toString(report.getTimeNs()));
              ArrayNode tracks = one.putArray("tracks");
              for (RadioProto.Track track : report.getTracksList()) {
                ObjectNode brief = tracks.addObject().put("id", Long.toString(track.getId()));
                track.getPositionMList().forEach(brief.putArray("position_m")::add);
                track.getVelocityMpsList().forEach(brief.putArray("velocity_mps")::add);
              }
              ArrayNode levels = one.putArray("levels_db");
              frame
                  .profile()
                  .ifPresent(
                      map ->
                          IntStream.range(0, map.rangeM().steps())
                              .forEach(range -> levels.add(map.peakDbAt(range))));
            });
    return json;
  }

  private Response frame(String name, long number) {
    return history
        .of(name, number - 1)
        .findFirst()
        .filter(frame -> frame.number() == number)
        .map(
            frame -> {
              ObjectNode json =
                  Views.object()
                      .putRawValue("report", new RawValue(ReportCodec.json(frame.report())));
              frame.map().ifPresent(map -> json.set("map", map.json()));
              truth
                  .apply(name, frame.report().getTimeNs())
                  .ifPresent(places -> json.putRawValue("truth", new RawValue(places)));
              return Response.json(json);
            })
        .orElse(
            Response.error(
                HttpResponseStatus.NOT_FOUND,
                "that frame is not kept; …/history lists those that are"));
  }
}
