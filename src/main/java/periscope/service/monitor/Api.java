package periscope.service.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.config.BeamsReader;
import periscope.config.MapTiles;
import periscope.config.Setting;
import periscope.config.YamlFile;
import periscope.io.wire.ReportCodec;
import periscope.service.LiveFusion;
import periscope.service.Sensor;
import periscope.service.Service;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.Report;
import periscope.signal.detect.MapView;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.Guard;
import periscope.site.beam.PatternMap;
import periscope.site.control.Planner;
import periscope.tracking.fusion.FusionSettings;

/** The routes under {@code /api}, which docs/dashboard.md describes. */
final class Api {
  private static final Pattern ROUTE =
      Pattern.compile("/api/(?:fusion|sensors/([^/]+))(?:/([a-z_.]+))?");
  private static final double PATTERN_STEP_DEG = 1.5;

  /** About a screen's worth of cells on each axis of a map. */
  private static final int MOST_CELLS = 256;

  private final EventStreams streams;
  private final HistoryApi past;
  private final Optional<MapTiles> tiles;

  Api(EventStreams streams, History history, Optional<MapTiles> tiles) {
    this.streams = streams;
    this.tiles = tiles;
    past = new HistoryApi(history);
  }

  /** Returns the answer, or null if the connection has become an event stream. */
  @Nullable Response answer(
      Optional<Service> service, Channel channel, FullHttpRequest request, QueryStringDecoder uri) {
    String method = request.method().name();
    List<Sensor> sensors = service.map(Service::sensors).orElse(List.of());
    if (uri.rawPath().equals("/api/sensors") && method.equals("GET")) {
      ArrayNode list = Response.JSON.createArrayNode();
      sensors.forEach(sensor -> list.add(Views.status(sensor)));
      return Response.json(list);
    }
    if (uri.rawPath().equals("/api/service") && method.equals("GET")) {
      return service
          .map(running -> Response.json(Views.service(running)))
          .orElse(
              Response.error(
                  HttpResponseStatus.SERVICE_UNAVAILABLE, "the service is starting or stopping"));
    }
    Matcher route = ROUTE.matcher(uri.rawPath());
    if (!route.matches()) {
      return missing("there is no such route; start from GET /api/sensors");
    }
    String part = Objects.requireNonNullElse(route.group(2), "");
    var query = new Query(uri.parameters());
    if (route.group(1) == null) {
      LiveFusion fusion = service.flatMap(Service::fusion).orElse(null);
      return fusion == null
          ? missing("there is no fused picture; set fusion.enabled")
          : method.equals("GET")
              ? ofFusion(fusion, part, query, channel)
              : missing("there is no such route for " + method);
    }
    // In a path a plus is itself, and not a space.
    String name = QueryStringDecoder.decodeComponent(route.group(1).replace("+", "%2B"));
    Sensor sensor =
        sensors.stream().filter(known -> known.name().equals(name)).findFirst().orElse(null);
    return sensor == null
        ? missing("no sensor of that name is connected")
        : ofSensor(sensor, part, query, channel, request);
  }

  private @Nullable Response ofFusion(
      LiveFusion fusion, String part, Query query, Channel channel) {
    return switch (part) {
      case "" -> Response.json(FusionViews.layout(fusion.settings(), tiles));
      case "report" -> newest(fusion.newest());
      case "events" -> subscribe(channel, FusionSettings.NAME);
      default ->
          past.answer(part, FusionSettings.NAME, Optional.of(fusion.settings().origin()), query)
              .orElse(missing("there is no such route"));
    };
  }

  private @Nullable Response ofSensor(
      Sensor sensor, String part, Query query, Channel channel, FullHttpRequest request) {
    String method = request.method().name();
    return switch (method + " " + part) {
      case "GET " -> Response.json(Views.site(sensor));
      case "GET report" -> newest(sensor.newestReport());
      case "GET plan" ->
          sensor
              .newestPlan()
              .map(plan -> Response.json(Views.plan(plan)))
              .orElse(missing("there is no plan yet"));
      case "GET map" -> Response.json(map(sensor, query).json());
      case "GET doppler" ->
          Response.json(
              Views.doppler(
                  sensor
                      .doppler()
                      .of(
                          query
                              .count("track")
                              .orElseThrow(
                                  () ->
                                      new IllegalArgumentException(
                                          "track must be a track's id")))));
      case "GET pattern" -> pattern(sensor, beam(sensor, query));
      case "GET events" -> subscribe(channel, sensor.name());
      case "PUT radar_share", "PUT regions" ->
          change(sensor, part, YamlFile.parse("body", request.content().toString(UTF_8)));
      default ->
          past.answer(
                  method.equals("GET") ? part : "",
                  sensor.name(),
                  sensor.configuration().location(),
                  query)
              .orElse(missing("there is no such route for " + method));
    };
  }

  private @Nullable Response subscribe(Channel channel, String name) {
    return streams.subscribe(channel, name)
        ? null
        : Response.error(
            HttpResponseStatus.SERVICE_UNAVAILABLE,
            EventStreams.MOST_STREAMS + " event streams are open already");
  }

  private static Response newest(Optional<Report> newest) {
    return newest
        .map(report -> Response.json(ReportCodec.json(ReportCodec.encode(report))))
        .orElse(missing("no scan has been reported yet"));
  }

  private static ThinMap map(Sensor sensor, Query query) {
    MapView view =
        switch (query.text("scene", "")) {
          case "raw" -> MapView.RAW;
          case "fixed" -> MapView.FIXED;
          default -> MapView.LIVE;
        };
    MapPicture picture =
        query.text("beam", "").equals("all")
            ? MapPicture.strongest(sensor.pictures(view))
            : sensor.picture(beam(sensor, query), view);
    return new ThinMap(
        picture, query.window("range_m"), MOST_CELLS, query.window("range_rate_mps"), MOST_CELLS);
  }

  private static Response pattern(Sensor sensor, int beam) {
    Optional<BeamPlan> plan = sensor.newestPlan();
    return sensor
        .designModel()
        .filter(unused -> plan.isPresent())
        .map(
            model ->
                new PatternMap(
                    model,
                    plan.orElseThrow().beams().get(beam),
                    plan.orElseThrow().shares(),
                    PatternMap.sectorOf(model),
                    PATTERN_STEP_DEG))
        .map(map -> Response.json(Views.pattern(map)))
        .orElse(missing("this sensor has no surface, or no plan yet"));
  }

  private static Response change(Sensor sensor, String setting, Setting body) {
    Planner planner = sensor.planner().orElse(null);
    if (planner == null) {
      return Response.error(
          HttpResponseStatus.CONFLICT,
          "this sensor's beams are not designed here: it has no surface, or is a replay");
    }
    if (setting.equals("radar_share") && sensor.configuration().goal().isPresent()) {
      return Response.error(
          HttpResponseStatus.CONFLICT, "this sensor has a goal, which sets its share");
    }
    if (setting.equals("radar_share")) {
      planner.setRadarShare(body.allow("radar_share").get("radar_share").number(0, 1));
    } else {
      body.allow("eavesdroppers", "jammers");
      planner.setGuards(
          Stream.of(
                  planner.live().model().settings().guards().stream()
                      .filter(guard -> guard.kind() == Guard.Kind.SIDELOBES)
                      .toList(),
                  BeamsReader.regions(body.get("eavesdroppers"), Guard.Kind.EAVESDROPPER),
                  BeamsReader.regions(body.get("jammers"), Guard.Kind.JAMMER))
              .flatMap(List::stream)
              .toList());
    }
    return new Response(HttpResponseStatus.ACCEPTED, "application/json", "{}");
  }

  private static int beam(Sensor sensor, Query query) {
    String text = query.text("beam", "0");
    int beams = sensor.configuration().site().scan().beams();
    if (!text.matches("\\d{1,4}") || Integer.parseInt(text) >= beams) {
      throw new IllegalArgumentException("beam must be from 0 to " + (beams - 1));
    }
    return Integer.parseInt(text);
  }

  private static Response missing(String reason) {
    return Response.error(HttpResponseStatus.NOT_FOUND, reason);
  }
}
