package periscope.service;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.ControllerSettings;
import periscope.proto.RadioProto;
import periscope.service.control.SurfaceController;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.pipeline.SensorState;
import periscope.service.wire.ReductionCodec;
import periscope.tracking.fusion.FusionSettings;

/**
 * Admits sensors, gives each surface one owner, and keeps their number and memory within bounds.
 */
final class Sensors {
  private static final Logger LOG = LoggerFactory.getLogger(Sensors.class);
  private static final int LONGEST_NAME = 128;

  /**
   * Metrics are kept for this many sensors that have left, so that ever new names cannot fill the
   * heap.
   */
  private static final int REMEMBERED_NAMES = 64;

  private final Sites sites;
  private final MeterRegistry registry;
  private final Faults faults;
  private final List<Tap.Source> taps;
  private final Watchers watchers;
  private final Map<String, SurfaceController> surfaces;

  // Guarded by this.
  private final Map<String, Sensor> connected = new TreeMap<>();
  private final Set<Sensor> undrained = new HashSet<>();
  private final Map<String, SensorMetrics> metrics = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<String, String> surfaceOwners = new HashMap<>();
  private boolean stopping;

  Sensors(
      Sites sites,
      MeterRegistry registry,
      Faults faults,
      List<Tap.Source> taps,
      Watchers watchers,
      Map<String, SurfaceController> surfaces) {
    this.watchers = watchers;
    this.sites = sites;
    this.registry = registry;
    this.faults = faults;
    this.taps = taps;
    this.surfaces = surfaces;
  }

  Faults faults() {
    return faults;
  }

  synchronized List<Sensor> connected() {
    return List.copyOf(connected.values());
  }

  /** Returns the state of each sensor that is connected, or that the configuration names. */
  synchronized Map<String, SensorState> states() {
    var states = new TreeMap<String, SensorState>();
    sites
        .configuration()
        .sensors()
        .keySet()
        .forEach(name -> states.put(name, SensorState.DISCONNECTED));
    connected.forEach((name, sensor) -> states.put(name, sensor.metrics().state));
    return states;
  }

  /**
   * Finds the sensors that have gone blind, given how long the process has just stood still. For
   * one thread at a time.
   */
  void checkLiveness(long stallNs) {
    List<Sensor> blind;
    synchronized (this) {
      long nowNs = registry.config().clock().monotonicTime();
      connected.values().forEach(sensor -> sensor.excuse(stallNs));
      blind = connected.values().stream().filter(sensor -> sensor.goesBlind(nowNs)).toList();
    }
    blind.forEach(Sensor::sayBlind);
  }

  void watch(String sensor, Replies replies) throws RefusedException {
    checkName(sensor);
    watchers.add(sensor, replies);
    if (sensor.equals(FusionSettings.NAME) && sites.configuration().fusion().isEmpty()) {
      replies.refuse(
          new RefusedException(
              Fault.BAD_MESSAGE, "there is no fused picture to watch; set fusion.enabled"),
          0);
    }
  }

  /**
   * Takes long, since it allocates a ring. For one thread at a time, and never a network thread.
   */
  Intake admit(RadioProto.Hello hello, Connection connection) throws RefusedException {
    String name = hello.getSensor().isEmpty() ? "radio" : hello.getSensor();
    checkName(name);
    Optional<FusionSettings> fusion = sites.configuration().fusion();
    if (name.equals(FusionSettings.NAME) && fusion.isPresent()) {
      throw new RefusedException(
          Fault.NO_HELLO,
          "the name " + name + " is the joint picture's; to get that, put it in Hello.watch");
    }
    PreparedSite configured = sites.of(name);
    PreparedSite site =
        hello.hasReduction()
            ? configured.under(
                ReductionCodec.decode(hello.getReduction(), configured.configuration()))
            : configured;
    Optional<String> address =
        site.configuration()
            .controller()
            .filter(unused -> !hello.getOwnPlans())
            .map(ControllerSettings::address);
    SensorMetrics own = reserve(name, site, address);
    SurfaceController surface = address.map(surfaces::get).orElse(null);
    connection.replies().countAs(own.faults);
    // Outside the lock, which network threads take when their radios leave.
    var sensor =
        new Sensor(
            name,
            hello,
            fusion.filter(settings -> settings.network().has(name)).isPresent(),
            site,
            own,
            connection,
            new Plans(name, site, hello.getOwnPlans(), surface, own, connection.replies()),
            this::disconnected);
    synchronized (this) {
      Intake intake = sensor.start(hello, taps, registry.config().clock().monotonicTime());
      own.state = SensorState.STARTING;
      own.controllerUp = () -> surface == null ? Double.NaN : surface.up() ? 1 : 0;
      connected.put(name, sensor);
      surfaceOwners.values().remove(name);
      address.ifPresent(taken -> surfaceOwners.put(taken, name));
      undrained.add(sensor);
      var unused = sensor.drained().thenAccept(this::drained);
      log(name, "connected");
      if (stopping) {
        sensor.end(null);
      }
      return intake;
    }
  }

  private static void checkName(String name) throws RefusedException {
    if (name.length() > LONGEST_NAME || name.chars().anyMatch(Character::isISOControl)) {
      throw new RefusedException(
          Fault.NO_HELLO,
          "a sensor's name has at most " + LONGEST_NAME + " characters, and no control characters");
    }
  }

  /** Refuses a sensor, or makes room for it and returns its meters. */
  private synchronized SensorMetrics reserve(
      String name, PreparedSite site, Optional<String> address) throws RefusedException {
    checkRoom(name, site);
    String owner = address.map(surfaceOwners::get).orElse(name);
    if (!owner.equals(name)) {
      throw new RefusedException(
          Fault.SURFACE_TAKEN,
          "the surface at "
              + address.orElseThrow()
              + " belongs to the sensor "
              + owner
              + "; give this one its own ris.controller under sensors:");
    }
    Sensor replaced = connected.get(name);
    if (replaced != null) {
      replaced.end(
          new RefusedException(
              Fault.REPLACED, "another connection has taken over the name " + name));
    }
    return metrics.computeIfAbsent(name, unused -> new SensorMetrics(registry, name));
  }

  /** Ends every connection, and returns what completes once their rings have drained. */
  synchronized CompletableFuture<Void> stop() {
    stopping = true;
    undrained.forEach(sensor -> sensor.end(null));
    return CompletableFuture.allOf(
        undrained.stream().map(Sensor::drained).toArray(CompletableFuture<?>[]::new));
  }

  private void checkRoom(String name, PreparedSite site) throws RefusedException {
    int most = sites.configuration().maxSensors();
    if (stopping || (!connected.containsKey(name) && connected.size() >= most)) {
      throw new RefusedException(
          Fault.TOO_MANY_SENSORS,
          stopping
              ? "the service is stopping"
              : most + " sensors are connected, which is service.max_sensors");
    }
    long bytes =
        site.bytesPerSensor()
            + undrained.stream()
                .filter(other -> !other.equals(connected.get(name)))
                .mapToLong(Sensor::bytes)
                .sum();
    if (bytes > PreparedSite.HEAP_FOR_SENSORS) {
      throw new RefusedException(
          Fault.TOO_MANY_SENSORS,
          "the service's heap has no room for another sensor; start it with -Xmx"
              + ((2 * bytes) >> 20)
              + "m in PERISCOPE_JAVA_OPTS");
    }
  }

  private synchronized void disconnected(Sensor sensor) {
    if (connected.remove(sensor.name(), sensor)) {
      surfaceOwners.values().remove(sensor.name());
      sensor.metrics().state = SensorState.DISCONNECTED;
      sensor.metrics().ringFill = () -> 0;
      log(sensor.name(), "disconnected");
    }
  }

  private static void log(String name, String event) {
    if (!name.equals(Service.REHEARSAL)) {
      LOG.info("{} {}", name, event);
    }
  }

  private synchronized void drained(Sensor sensor) {
    undrained.remove(sensor);
    if (!sensor.metrics().connected()) {
      sensor.metrics().tracks = 0;
    }
    for (Iterator<SensorMetrics> oldest = metrics.values().iterator();
        metrics.size() > connected.size() + REMEMBERED_NAMES; ) {
      SensorMetrics candidate = oldest.next();
      if (!candidate.connected()) {
        candidate.remove();
        oldest.remove();
      }
    }
  }
}
