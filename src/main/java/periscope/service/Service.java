package periscope.service;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.ControllerSettings;
import periscope.service.control.OpenSourceRisDriver;
import periscope.service.control.SurfaceController;
import periscope.service.control.SurfaceDriver;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.ScanProcessor;
import periscope.service.pipeline.SensorState;
import periscope.service.pipeline.Threads;
import periscope.service.wire.Endpoint;
import periscope.service.wire.TcpSurfaceDriver;
import periscope.tracking.fusion.FusionSettings;

/** Listens for radios, and runs a sensor for each. */
public final class Service implements Running, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Service.class);

  /** The name of a sensor that only rehearses, whose coming and going is not logged. */
  public static final String REHEARSAL = ScanProcessor.REHEARSAL;

  /** A blind sensor is noticed this much later than service.silence_s at most. */
  private static final long LIVENESS_MS = 50;

  /** If the watchdog itself is this late, the process has stood still. */
  private static final Duration STALL = Duration.ofMillis(500);

  private static final Duration TIME_TO_DRAIN = Duration.ofSeconds(10);

  /**
   * How the service meets the outside.
   *
   * @param port 0 for any free one
   * @param drivers makes the driver for a configured controller
   */
  public record Options(
      Access access,
      int port,
      Duration timeToSayHello,
      Function<ControllerSettings, SurfaceDriver> drivers) {
    public static final Duration TIME_TO_SAY_HELLO = Duration.ofSeconds(5);

    /** Returns options with the real drivers, which trust the given certificates over TLS. */
    public static Options of(Access access, int port, Optional<Path> trusted) {
      return new Options(
          access,
          port,
          TIME_TO_SAY_HELLO,
          to ->
              to.kind() == ControllerSettings.Kind.OPENSOURCERIS
                  ? new OpenSourceRisDriver(to.place(), to.timeout())
                  : new TcpSurfaceDriver(
                      new Endpoint(
                          to.place(), to.port(), to.kind() == ControllerSettings.Kind.TLS, trusted),
                      to.timeout()));
    }

    /** Returns options for any free port on loopback. */
    public static Options local() {
      return of(Access.local(), 0, Optional.empty());
    }
  }

  private final Map<String, SurfaceController> surfaces = new HashMap<>();
  private final Sensors sensors;
  private final Listener listener;
  private final Optional<LiveFusion> fusion;
  private final ExecutorService admissions =
      Executors.newSingleThreadExecutor(Threads.named("admit"));
  private final ScheduledExecutorService watchdog =
      Executors.newSingleThreadScheduledExecutor(Threads.named("watchdog"));
  private long checkedNs = System.nanoTime();

  /**
   * Starts listening. Faults that belong to no sensor are counted in {@code faults}, and timeouts
   * go by the registry's clock.
   */
  public Service(
      Sites sites, Options options, MeterRegistry registry, Faults faults, List<Tap.Source> taps)
      throws IOException {
    this(
        sites,
        options,
        registry,
        faults,
        taps,
        sites.all().stream().flatMap(site -> site.configuration().controller().stream()).toList(),
        sites.configuration().fusion());
  }

  /**
   * Returns a service for measuring and warming up: on any free port, with no surface and no taps.
   */
  public static Service rehearsal(Sites sites, Access access) throws IOException {
    // The same kind of registry as the real one's, or the compiler would have to start again.
    var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    return new Service(
        sites,
        Options.of(access, 0, Optional.empty()),
        registry,
        new Faults(registry, ""),
        List.of(),
        List.of(),
        Optional.empty());
  }

  private Service(
      Sites sites,
      Options options,
      MeterRegistry registry,
      Faults faults,
      List<Tap.Source> taps,
      List<ControllerSettings> controllers,
      Optional<FusionSettings> fusing)
      throws IOException {
    var watchers = new Watchers();
    List<Tap.Source> followers = Stream.concat(Stream.of(watchers), taps.stream()).toList();
    fusion =
        fusing.map(
            settings ->
                new LiveFusion(settings, sites.fusedThreshold(), registry, faults, followers));
    sensors =
        new Sensors(
            sites,
            registry,
            faults,
            Stream.concat(fusion.stream(), followers.stream()).toList(),
            watchers,
            surfaces);
    controllers.forEach(
        to ->
            surfaces.computeIfAbsent(
                to.address(),
                address -> new SurfaceController(address, options.drivers().apply(to), faults)));
    try {
      listener =
          new Listener(
              "ingest",
              options.access(),
              options.port(),
              Runtime.getRuntime().availableProcessors(),
              faults,
              channel -> {
                options
                    .access()
                    .tls()
                    .ifPresent(unused -> channel.pipeline().addFirst(new HalfClose()));
                channel
                    .pipeline()
                    .addLast(
                        new Connection(
                            channel,
                            sensors,
                            admissions,
                            options.access(),
                            options.timeToSayHello()));
              });
    } catch (IOException e) {
      closeHelpers();
      throw e;
    }
    var unused =
        watchdog.scheduleWithFixedDelay(
            this::checkLiveness, LIVENESS_MS, LIVENESS_MS, TimeUnit.MILLISECONDS);
  }

  @Override
  public int port() {
    return listener.port();
  }

  @Override
  public List<Sensor> sensors() {
    return sensors.connected();
  }

  @Override
  public Map<String, SensorState> states() {
    return sensors.states();
  }

  @Override
  public Optional<LiveFusion> fusion() {
    return fusion;
  }

  /** Stops taking CPIs, and reports on all that are in the rings before it closes the sockets. */
  @Override
  public void close() {
    listener.stopAccepting();
    try {
      sensors.stop().get(TIME_TO_DRAIN.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.warn("The rings did not drain within {} s", TIME_TO_DRAIN.toSeconds(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    closeHelpers();
    listener.close();
  }

  private void checkLiveness() {
    try {
      long sinceNs = System.nanoTime() - checkedNs;
      checkedNs += sinceNs;
      sensors.checkLiveness(sinceNs > STALL.toNanos() ? sinceNs : 0);
    } catch (RuntimeException e) {
      sensors
          .faults()
          .report(Fault.INTERNAL_ERROR, "checking for blind sensors failed; please report this", e);
    }
  }

  private void closeHelpers() {
    watchdog.shutdownNow();
    admissions.shutdown();
    fusion.ifPresent(LiveFusion::close);
    surfaces.values().forEach(SurfaceController::close);
  }
}
