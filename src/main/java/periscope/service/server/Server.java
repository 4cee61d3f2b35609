package periscope.service.server;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.config.Output;
import periscope.detection.reduce.Reduction;
import periscope.dsp.KernelRehearsal;
import periscope.dsp.Kernels;
import periscope.formats.cache.SlowStep;
import periscope.service.Access;
import periscope.service.PreparedSite;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.service.Tap;
import periscope.service.monitor.Monitor;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Threads;
import periscope.service.publish.FusionPresence;
import periscope.service.publish.Publisher;
import periscope.service.watch.SiteWatch;

/** The whole service, wired together: ingest, the HTTP port and the outputs. */
public final class Server implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Server.class);

  private final Access access;
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final Monitor monitor;
  private final Service service;

  /** Returns once it is healthy. Either port may be 0, for any free one. */
  public Server(
      Configuration configuration,
      Service.Options options,
      int httpPort,
      List<Tap.Source> extraTaps,
      Rehearsal rehearsal)
      throws IOException {
    access = options.access();
    // The top level's site serves only sensors that are not named, and may never be used.
    (configuration.sensors().isEmpty() ? List.of(configuration) : configuration.sensors().values())
        .forEach(PreparedSite::requireRoom);
    // The slowest step goes first, and the ports come up beside it.
    var preparing =
        CompletableFuture.supplyAsync(
            () -> new Sites(configuration), task -> Threads.start("prepare", task));
    var compiling =
        CompletableFuture.runAsync(
            () -> rehearseKernels(configuration), task -> Threads.start("rehearse", task));
    PrometheusMeterRegistry registry = Monitor.registry();
    var faults = new Faults(registry, "");
    var starting = new SlowStep("compiling the kernels and preparing the sites");
    try {
      monitor = new Monitor(access, httpPort, configuration.mapTiles(), registry, faults);
      closers.push(monitor::close);
      var taps = new ArrayList<>(extraTaps);
      taps.addAll(monitor.taps());
      taps.add(SiteWatch::of);
      Optional<FusionPresence> fusing = FusionPresence.of(configuration);
      fusing.ifPresent(presence -> closers.push(presence::close));
      for (Output output : configuration.outputs()) {
        var publisher = new Publisher(output, configuration, faults);
        closers.push(publisher::close);
        fusing.ifPresent(
            presence -> publisher.yieldTo(presence, configuration.locatedSensors().keySet()));
        taps.add(publisher);
      }
      Sites sites = preparing.join();
      closers.push(sites::close);
      compiling.join();

      service = new Service(sites, options, registry, faults, taps);
      closers.push(service::close);
      sites.startDesigning();
      closers.push(new WarmUp(sites, service, rehearsal)::close);
    } catch (IOException | RuntimeException e) {
      closers.forEach(Runnable::run);
      throw e;
    } finally {
      starting.end();
    }
    monitor.show(service);
    LOG.info(
        "Taking CPIs on {}:{}; the dashboard is at {}",
        access.address().getHostAddress(),
        service.port(),
        dashboard());
  }

  private static void rehearseKernels(Configuration configuration) {
    KernelRehearsal.run(Kernels.fastest());
    if (Reduction.of(configuration.site(), configuration.detector()).isPresent()) {
      KernelRehearsal.runBatches(Kernels.fastest());
    }
  }

  public int port() {
    return service.port();
  }

  public Monitor monitor() {
    return monitor;
  }

  public String dashboard() {
    return monitor.address();
  }

  /**
   * Returns the port if it is free, or else 0 for any. For commands whose ports nobody relies on.
   */
  public static int preferring(int port, InetAddress address) {
    try (var probe = new ServerSocket(port, 1, address)) {
      return probe.getLocalPort();
    } catch (IOException taken) {
      return 0;
    }
  }

  @Override
  public void close() {
    monitor.show(null);
    closers.forEach(Runnable::run);
  }
}
