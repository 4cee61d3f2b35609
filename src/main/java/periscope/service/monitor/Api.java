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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import periscope.config.MapTiles;
import periscope.config.Setting;
import periscope.config.YamlFile;
import periscope.detection.MapView;
import periscope.service.Running;
import periscope.service.Sensor;
import periscope.service.control.Planner;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.Report;
import periscope.service.wire.ReportCodec;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.PatternMap;
import periscope.tracking.fusion.FusionSettings;

/** The routes under {@code /api}, which docs/dashboard.md describes. */
final class Api {
  private static final Pattern ROUTE =
      Pattern.compile("/api/(?:fusion|sensors/([^/]+))(?:/([a-z_.]+))?");
  private static final double PATTERN_STEP_DEG = 1.5;

  /** About a screen's worth of cells on each axis of a map. */
  private static final int MOST_CELLS = 256;

  private static final long MAP_PATIENCE_S = 3;

  private final EventStreams streams;
  private final History history;
  private final HistoryApi past;
  private final HandSettings byHand;
  private final Optional<MapTiles> tiles;

  Api(EventStreams streams, History history, HandSettings byHand, Optional<MapTiles> tiles) {
    this.history = history;
    this.byHand = byHand;
    this.streams = streams;
    this.tiles = tiles;
    past = new HistoryApi(history, streams::truth);
  }

  /** Only a map has to wait, for its sensor's thread. */
  CompletableFuture<Response> answer(
      Optional<Running> service, Channel channel, FullHttpRequest request, QueryStringDecoder uri) {
    Matcher route = ROUTE.matcher(uri.rawPath());
    return Optional.of(route)
        .filter(
            found ->
                found.matches()
                    && found.group(1) != null
                    && "map".equals(found.group(2))
                    && request.method().name().equals("GET"))
        .flatMap(found -> find(service, nameIn(found)))
        .map(sensor -> map(sensor, new Query(uri.parameters()), channel))
        .orElseGet(
            () -> CompletableFuture.completedFuture(answerNow(service, channel, request, uri)));
  }

  /** In a path a plus is itself, and not a space. */
  private static String nameIn(Matcher route) {
    return QueryStringDecoder.decodeComponent(route.group(1).replace("+", "%2B"));
  }

  private static Optional<Sensor> find(Optional<Running> service, String name) {
    return service.flatMap(running -> running.sensor(name));
  }

  private Response answerNow(
      Optional<Running> service, Channel channel, FullHttpRequest request, QueryStringDecoder uri) {
    String method = request.method().name();
    List<Sensor> sensors = service.map(Running::sensors).orElse(List.of());
    if (uri.rawPath().equals("/api/sensors") && method.equals("GET")) {
      ArrayNode list = Response.JSON.createArrayNode();
      sensors.forEach(sensor -> list.add(Views.status(sensor)));
      return Response.json(list);
    }
    if (uri.rawPath().equals("/api/service") && method.equals("GET")) {
      return service
          .map(running -> Response.json(Views.service(running).set("past", history.names())))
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
      Running.Fusion fusion = service.<Running.Fusion>flatMap(Running::fusion).orElse(null);
      return fusion == null
          ? missing("there is no fused picture; set fusion.enabled")
          : method.equals("GET")
              ? ofFusion(fusion, part, query, channel)
              : missing("there is no such route for " + method);
    }
    String name = nameIn(route);
    return past.answer(method.equals("GET") ? part : "", name, query)
        .or(
            () ->
                find(service, name).map(sensor -> ofSensor(sensor, part, query, channel, request)))
        .orElse(missing("no sensor of that name is connected"));
  }

  private Response ofFusion(Running.Fusion fusion, String part, Query query, Channel channel) {
    return switch (part) {
      case "" -> Response.json(FusionViews.layout(fusion.settings(), tiles));
      case "report" -> newest(fusion.newest());
      case "events" -> subscribe(channel, FusionSettings.NAME);
      default ->
          past.answer(part, FusionSettings.NAME, query).orElse(missing("there is no such route"));
    };
  }

  private Response ofSensor(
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
      case "PUT radar_share", "PUT regions", "PATCH regions" ->
          change(
              sensor,
              method + " " + part,
              YamlFile.parse("body", request.content().toString(UTF_8)));
      default -> missing("there is no such route for " + method);
    };
  }

  private Response subscribe(Channel channel, String name) {
    return streams.subscribe(channel, name)
        ? Response.STREAMING
        : Response.error(
            HttpResponseStatus.SERVICE_UNAVAILABLE,
            EventStreams.MOST_STREAMS + " event streams are open already");
  }

  private static Response newest(Optional<Report> newest) {
    return newest
        .map(report -> Response.json(ReportCodec.json(ReportCodec.encode(report))))
        .orElse(missing("no scan has been reported yet"));
  }

  private static CompletableFuture<Response> map(Sensor sensor, Query query, Channel channel) {
    MapView view =
        switch (query.text("scene", "")) {
          case "raw" -> MapView.RAW;
          case "fixed" -> MapView.FIXED;
          default -> MapView.LIVE;
        };
    boolean all = query.text("beam", "").equals("all");
    ThinMap.Window ranges = query.window("range_m");
    ThinMap.Window rates = query.window("range_rate_mps");
    return sensor
        .pictures(
            all
                ? IntStream.range(0, sensor.configuration().site().scan().beams()).boxed().toList()
                : List.of(beam(sensor, query)),
            view)
        .orTimeout(MAP_PATIENCE_S, TimeUnit.SECONDS)
        .thenApplyAsync(
            copies -> {
              MapPicture picture =
                  all
                      ? MapPicture.strongest(copies.stream().map(Supplier::get).toList())
                      : copies.get(0).get();
              return Response.json(
                  new ThinMap(picture, ranges, MOST_CELLS, rates, MOST_CELLS).json());
            },
            channel.eventLoop());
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

  private Response change(Sensor sensor, String setting, Setting body) {
    Planner planner = sensor.planner().orElse(null);
    if (planner == null) {
      return Response.error(
          HttpResponseStatus.CONFLICT,
          "this sensor's beams are not designed here: it has no surface, or is a replay");
    }
    if (setting.endsWith("radar_share") && sensor.configuration().goal().isPresent()) {
      return Response.error(
          HttpResponseStatus.CONFLICT, "this sensor has a goal, which sets its share");
    }
    switch (setting) {
      case "PUT radar_share" ->
          byHand.setShare(
              sensor.name(), planner, body.allow("radar_share").get("radar_share").number(0, 1));
      case "PUT regions" -> byHand.setRegions(sensor.name(), planner, body);
      default -> byHand.editRegions(sensor.name(), planner, body);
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
