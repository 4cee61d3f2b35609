package periscope.service.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.ConfigurationException;
import periscope.config.MapTiles;
import periscope.service.Access;
import periscope.service.Failures;
import periscope.service.Listener;
import periscope.service.Running;
import periscope.service.Tap;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.site.Vec3;

/** The HTTP port. It has one thread of its own, so nothing that a browser does can reach a ring. */
public final class Monitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final int MOST_BODY_BYTES = 64 << 10;
  private static final int IDLE_SECONDS = 60;
  private static final Pattern PAGE_FILE = Pattern.compile("/([a-z]+\\.(html|css|js))");
  private static final String LEAFLET = "/META-INF/resources/webjars/leaflet/1.9.4/dist/";
  private static final Map<String, String> TYPES =
      Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");

  private final PrometheusMeterRegistry registry;
  private final Faults faults;
  private final String tileOrigin;
  private final Access access;
  private final Gate gate;
  private final History history;
  private final HandSettings byHand = new HandSettings();
  private final EventStreams streams;
  private final Api api;
  private final Listener listener;
  private volatile @Nullable Running service;

  /** Starts listening. It is not healthy until it is given a service. */
  public Monitor(
      Access access,
      int port,
      Optional<MapTiles> tiles,
      PrometheusMeterRegistry registry,
      Faults faults)
      throws IOException {
    this.registry = registry;
    this.faults = faults;
    tileOrigin = tiles.map(MapTiles::origin).orElse("");
    this.access = access;
    gate = new Gate(access, faults);
    streams = new EventStreams(this::service, faults);
    history = new History(this::onHttpThread, registry.config().clock()::monotonicTime);
    api = new Api(streams, history, byHand, tiles);
    listener =
        new Listener(
            "http",
            access,
            port,
            1,
            faults,
            channel ->
                channel
                    .pipeline()
                    .addLast(
                        new IdleStateHandler(0, 0, IDLE_SECONDS),
                        new HttpServerCodec(),
                        new HttpServerKeepAliveHandler(),
                        new Gatekeeper(),
                        new BodyLimit(MOST_BODY_BYTES),
                        new Router()));
  }

  /** Returns a registry that has the JVM's own meters. */
  public static PrometheusMeterRegistry registry() {
    var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    new FileDescriptorMetrics().bindTo(registry);
    return registry;
  }

  /** Returns the dashboard's URL. */
  public String address() {
    String host =
        access.address().isAnyLocalAddress() ? "localhost" : access.address().getHostAddress();
    return (access.tls().isPresent() ? "https://" : "http://")
        + (host.contains(":") ? "[" + host + "]" : host)
        + ":"
        + port()
        + "/";
  }

  public int port() {
    return listener.port();
  }

  /**
   * Returns what a service must attach to its sensors for their reports to be streamed and kept.
   */
  public List<Tap.Source> taps() {
    return List.of(streams, history, byHand);
  }

  /** Shows a service, or none once it stops. {@code /health} is 200 while there is one. */
  public void show(@Nullable Running running) {
    service = running;
  }

  /**
   * Streams the true positions beside a sensor's reports, given a report's time. For simulations
   * and flight logs.
   */
  public void showTruth(String sensor, LongFunction<List<Vec3>> positionsM) {
    streams.showTruth(sensor, positionsM);
  }

  /** Says that a replay has reached its end, so that its silence is no fault. */
  public void showEnd(String sensor) {
    onHttpThread(() -> history.end(sensor));
  }

  @Override
  public void close() {
    listener.close();
  }

  private Optional<Running> service() {
    return Optional.ofNullable(service);
  }

  private void onHttpThread(Runnable task) {
    try {
      listener.threads().execute(task);
    } catch (RejectedExecutionException expected) {
      // The port has closed, so nobody can ask for what the task would make.
    }
  }

  private CompletableFuture<Response> route(Channel channel, FullHttpRequest request) {
    var uri = new QueryStringDecoder(request.uri());
    return uri.rawPath().startsWith("/api/")
        ? api.answer(service(), channel, request, uri)
        : CompletableFuture.completedFuture(plain(request, uri));
  }

  private Response plain(FullHttpRequest request, QueryStringDecoder uri) {
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      return Response.error(HttpResponseStatus.METHOD_NOT_ALLOWED, "only GET is known here");
    }
    return switch (uri.rawPath()) {
      case "/health" ->
          service == null
              ? new Response(
                  HttpResponseStatus.SERVICE_UNAVAILABLE, "text/plain", "not taking CPIs\n")
              : Response.ok("text/plain", "ok\n" + troubles());
      case "/ready" ->
          service()
              .map(
                  running ->
                      new Response(
                          Views.ready(running)
                              ? HttpResponseStatus.OK
                              : HttpResponseStatus.SERVICE_UNAVAILABLE,
                          "application/json",
                          Views.service(running).toString()))
              .orElse(Response.error(HttpResponseStatus.SERVICE_UNAVAILABLE, "not taking CPIs"));
      case "/metrics" -> Response.ok("text/plain; version=0.0.4", registry.scrape());
      case "/" -> page("/index.html");
      default -> page(uri.rawPath());
    };
  }

  /** The port that needs no token must not give the sensors' names away. */
  private String troubles() {
    return service().stream()
        .flatMap(running -> running.sensors().stream())
        .map(sensor -> sensor.metrics().site.doubt())
        .filter(doubt -> !doubt.isEmpty())
        .distinct()
        .map(doubt -> "warning: " + doubt + "\n")
        .collect(Collectors.joining());
  }

  private static Response page(String path) {
    Matcher file = PAGE_FILE.matcher(path);
    try (InputStream in =
        file.matches()
            ? Monitor.class.getResourceAsStream(
                (path.startsWith("/leaflet.") ? LEAFLET : "") + file.group(1))
            : null) {
      return in == null
          ? Response.error(HttpResponseStatus.NOT_FOUND, "there is no such page")
          : Response.ok(
              requireNonNull(TYPES.get(file.group(2))), new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Turns a request away by its head, before any of its body is kept. */
  private final class Gatekeeper extends ChannelInboundHandlerAdapter {
    private boolean refused;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      Optional<Response> refusal =
          !refused && message instanceof HttpRequest request
              ? gate.refusal(request)
              : Optional.empty();
      if (refusal.isPresent()) {
        refused = true;
        var response = refusal.get().toHttp();
        response.headers().set("Connection", "close");
        var unused = context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
      }
      if (refused) {
        ReferenceCountUtil.release(message);
      } else {
        context.fireChannelRead(message);
      }
    }
  }

  private final class Router extends SimpleChannelInboundHandler<FullHttpRequest> {
    /** Answers leave in the order of their requests, though a map takes a while. */
    private CompletableFuture<?> answered = CompletableFuture.completedFuture(true);

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
      CompletableFuture<Response> response =
          CompletableFuture.completedFuture(request)
              .thenCompose(asked -> route(context.channel(), asked))
              .exceptionally(this::failed);
      answered =
          answered.thenAcceptBoth(
              response,
              (before, made) -> {
                if (!made.equals(Response.STREAMING)) {
                  // A client that sends requests and reads no answers must not pile them up here.
                  var unused =
                      context.channel().bytesBeforeWritable() > EventStreams.MOST_UNREAD_BYTES
                          ? context.close()
                          : context.writeAndFlush(made.toHttp(tileOrigin));
                }
              });
    }

    private Response failed(Throwable wrapped) {
      Throwable failure = Objects.requireNonNullElse(wrapped.getCause(), wrapped);
      if (failure instanceof ConfigurationException
          || failure instanceof IllegalArgumentException) {
        return Response.error(HttpResponseStatus.BAD_REQUEST, String.valueOf(failure.getMessage()));
      }
      if (failure instanceof java.util.concurrent.TimeoutException) {
        return Response.error(
            HttpResponseStatus.SERVICE_UNAVAILABLE,
            "the sensor's thread is stuck, and gives no map");
      }
      LOG.error("Answering an HTTP request failed; please report this", failure);
      return Response.error(
          HttpResponseStatus.INTERNAL_SERVER_ERROR, "the service failed to answer; see its log");
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event instanceof IdleStateEvent) {
        var unused = context.close();
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (!Failures.ofThePeer(cause)) {
        faults.report(Fault.INTERNAL_ERROR, "an HTTP connection failed; please report this", cause);
      } else if (cause instanceof DecoderException) {
        faults.report(Fault.BAD_FRAMING, "an HTTP connection failed: " + Failures.describe(cause));
      }
      var unused = context.close();
    }
  }
}
