package periscope.service.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import periscope.service.Running;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Report;
import periscope.service.wire.ReportCodec;
import periscope.site.Vec3;
import periscope.tracking.fusion.FusionSettings;

/**
 * Server-sent events: a sensor's reports as they come, and its status twice a second.
 *
 * <p>A sensor's thread only hands a report over, and only while somebody listens. Everything else
 * happens on the HTTP thread, which leaves out what a slow client has no room for.
 */
final class EventStreams implements Tap.Source {
  static final int MOST_STREAMS = 64;
  static final int MOST_UNREAD_BYTES = 256 << 10;
  private static final int MOST_WAITING_REPORTS = 16;
  private static final long STATUS_MS = 500;

  /** Those who listen to one sensor. */
  private final class Audience {
    final EventLoop thread;
    final List<Channel> channels = new ArrayList<>();
    final AtomicInteger waiting = new AtomicInteger();
    final ScheduledFuture<?> ticks;

    Audience(String sensor, EventLoop thread) {
      this.thread = thread;
      // The first durations have gathered since anyone last looked, so they are thrown away.
      find(sensor).ifPresent(Views::latencies);
      ticks =
          thread.scheduleAtFixedRate(
              () -> sendStatus(sensor, this), STATUS_MS, STATUS_MS, TimeUnit.MILLISECONDS);
    }
  }

  private final Supplier<Optional<Running>> service;
  private final Faults faults;
  private final Map<String, Audience> audiences = new ConcurrentHashMap<>();
  private final Map<String, LongFunction<List<Vec3>>> truths = new ConcurrentHashMap<>();

  EventStreams(Supplier<Optional<Running>> service, Faults faults) {
    this.service = service;
    this.faults = faults;
  }

  void showTruth(String sensor, LongFunction<List<Vec3>> positionsM) {
    truths.put(sensor, positionsM);
  }

  /** Returns the true positions at a time, as JSON, if any are known for a sensor. */
  Optional<String> truth(String sensor, long timeNs) {
    return Optional.ofNullable(truths.get(sensor))
        .map(truth -> truth.apply(timeNs).stream().map(Vec3::toList).toList().toString());
  }

  /** Makes a connection a stream, unless there are too many. For the HTTP thread. */
  boolean subscribe(Channel channel, String sensor) {
    if (audiences.values().stream().mapToInt(audience -> audience.channels.size()).sum()
        >= MOST_STREAMS) {
      return false;
    }
    var head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
    Response.setHeaders(head.headers(), "text/event-stream");
    HttpUtil.setTransferEncodingChunked(head, true);
    var unused = channel.writeAndFlush(head);
    Audience audience =
        audiences.computeIfAbsent(sensor, name -> new Audience(name, channel.eventLoop()));
    audience.channels.add(channel);
    unused =
        channel
            .closeFuture()
            .addListener(
                closed -> {
                  audience.channels.remove(channel);
                  if (audience.channels.isEmpty()) {
                    audience.ticks.cancel(false);
                    audiences.remove(sensor);
                  }
                });
    return true;
  }

  @Override
  public Tap attach(Sensor sensor) {
    return tap();
  }

  @Override
  public Tap attachFused(FusionSettings fusion, boolean simulated) {
    return tap();
  }

  private Tap tap() {
    return new Tap() {
      @Override
      public void onReport(Report report) {
        Audience audience = audiences.get(report.sensor());
        if (audience != null) {
          handOver(report, audience);
        }
      }
    };
  }

  private void handOver(Report report, Audience audience) {
    if (audience.waiting.get() >= MOST_WAITING_REPORTS || audience.thread.isShuttingDown()) {
      faults.report(
          Fault.BROWSER_BEHIND,
          "reports come faster than the event streams carry them, so some are left out");
      return;
    }
    audience.waiting.incrementAndGet();
    audience.thread.execute(
        () -> {
          audience.waiting.decrementAndGet();
          truth(report.sensor(), report.timeNs())
              .ifPresent(truth -> send(audience, "truth", () -> truth));
          send(audience, "report", () -> ReportCodec.json(ReportCodec.encode(report)));
        });
  }

  private void sendStatus(String name, Audience audience) {
    Optional<Sensor> sensor = find(name);
    Optional<ObjectNode> fused =
        service
            .get()
            .filter(unused -> name.equals(FusionSettings.NAME))
            .flatMap(
                running ->
                    running.fusion().map(fusion -> FusionViews.status(fusion, running.states())));
    if (fused.isPresent()) {
      send(audience, "status", fused.get()::toString);
    } else if (sensor.isPresent()) {
      send(
          audience,
          "status",
          () ->
              Views.status(sensor.get())
                  .set("latency_s", Views.latencies(sensor.get()))
                  .toString());
    } else {
      send(audience, "gone", () -> "{}");
    }
  }

  private void send(Audience audience, String event, Supplier<String> data) {
    byte[] bytes = null;
    for (Channel channel : List.copyOf(audience.channels)) {
      if (channel.bytesBeforeWritable() > MOST_UNREAD_BYTES) {
        // If it stays so, nothing is written, and the idle timeout closes it.
        faults.report(
            Fault.BROWSER_BEHIND, "an event stream is not being read, so events are left out");
      } else {
        bytes =
            bytes == null
                ? ("event: " + event + "\ndata: " + data.get() + "\n\n").getBytes(UTF_8)
                : bytes;
        var unused = channel.writeAndFlush(new DefaultHttpContent(Unpooled.wrappedBuffer(bytes)));
      }
    }
  }

  private Optional<Sensor> find(String name) {
    return service.get().flatMap(running -> running.sensor(name));
  }
}
