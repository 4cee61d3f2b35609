package periscope.service.pipeline;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.search.Search;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import periscope.detection.condition.RadioHealth;

/** One sensor's meters. They outlast its connections, so counts add up across reconnects. */
public final class SensorMetrics {
  private static final long LONGEST_NS = TimeUnit.SECONDS.toNanos(60);
  private static final Duration[] LATENCY_BUCKETS = buckets(10_000, 15);
  private static final Duration[] DESIGN_BUCKETS = buckets(500_000, 14);

  public final Faults faults;
  public final Counter received;
  public final Counter processed;
  public final Counter dropped;
  public final Counter scans;
  public final Counter plots;
  public final Counter deadlineMisses;
  public final Counter plans;
  public final Counter lateSelects;

  /** From new channels to a plan that spares them, and one round of refinement. */
  public final Timer planning;

  public final Timer refining;

  /** From asking the surface for a beam until it has it. */
  public final Timer selecting;

  public volatile SensorState state = SensorState.DISCONNECTED;
  public volatile SiteState site = SiteState.UNWATCHED;
  public volatile int tracks;
  public volatile double guardS;
  public volatile double sumRateBits;
  public volatile int missedLimits;
  public volatile double radarShare = Double.NaN;

  /** The range out to which the goal is met; NaN without a goal, and until the noise is known. */
  public volatile double coveredM = Double.NaN;

  public volatile boolean goalOutOfReach;
  public volatile DoubleSupplier ringFill = () -> 0;

  /** 1 while the surface's controller answers, 0 while it does not, NaN if there is none. */
  public volatile DoubleSupplier controllerUp = () -> Double.NaN;

  /** What conditioning has found of the radio that is connected, or was last. */
  public volatile Optional<RadioHealth> radio = Optional.empty();

  private final MeterRegistry registry;
  private final String sensor;
  private final Map<Stage, Timer> timers = new EnumMap<>(Stage.class);
  private final Map<Stage, Recorder> recorders = new EnumMap<>(Stage.class);

  public SensorMetrics(MeterRegistry registry, String sensor) {
    this.registry = registry;
    this.sensor = sensor;
    faults = new Faults(registry, sensor);
    received =
        counter("cpis.received", "CPIs that arrived; each is then processed, dropped or refused");
    processed = counter("cpis.processed", "CPIs that went through the correlator");
    dropped =
        counter(
            "cpis.dropped", "CPIs that met a full ring, from a sender that asked not to be slowed");
    scans = counter("scans", "Scans reported");
    plots = counter("plots", "Plots extracted");
    deadlineMisses = counter("deadline.misses", "Reports that took longer than the guard time");
    plans = counter("plans", "Beam plans sent");
    lateSelects =
        counter(
            "surface.late.selects",
            "Beams that the surface took longer than the guard time to show");
    planning =
        timer(
            "design", "Time to make a plan or to refine its beams", DESIGN_BUCKETS, "step", "plan");
    refining =
        timer(
            "design",
            "Time to make a plan or to refine its beams",
            DESIGN_BUCKETS,
            "step",
            "refine");
    selecting = timer("surface.select", "Time for the surface to show a beam", LATENCY_BUCKETS);
    for (Stage stage : Stage.values()) {
      timers.put(
          stage,
          timer(
              "latency",
              "Time in each stage, and from a scan's last byte to its report",
              LATENCY_BUCKETS,
              "stage",
              stage.label()));
      recorders.put(stage, new Recorder(1000, LONGEST_NS, 2));
    }
    gauge(
        "connected",
        "Whether the sensor's radio is connected",
        metrics -> metrics.connected() ? 1 : 0);
    for (SensorState one : SensorState.values()) {
      Gauge.builder("periscope.sensor.state", this, metrics -> metrics.state == one ? 1 : 0)
          .description("1 for the state that the sensor is in")
          .tags("sensor", sensor, "state", one.label())
          .strongReference(true)
          .register(registry);
    }
    gauge(
        "site.matches",
        "Whether the surface's own return is as it was calibrated; NaN if it is not watched",
        metrics ->
            metrics.site == SiteState.UNWATCHED
                ? Double.NaN
                : metrics.site == SiteState.MATCHES ? 1 : 0);
    gauge("tracks", "Tracks in the newest report", metrics -> metrics.tracks);
    gauge(
        "guard.time.seconds",
        "The time between two CPIs, which is the deadline for a report",
        metrics -> metrics.guardS);
    gauge(
        "sum.rate.per.symbol",
        "The users' bits in one OFDM symbol, under the newest plan",
        metrics -> metrics.sumRateBits);
    gauge(
        "missed.limits",
        "Pattern limits that the newest plan misses",
        metrics -> metrics.missedLimits);
    gauge(
        "radar.share.ratio",
        "The radar's share of the power in the newest plan",
        metrics -> metrics.radarShare);
    gauge(
        "goal.covered.meters",
        "The range out to which the goal's target is found; NaN without a goal",
        metrics -> metrics.coveredM);
    gauge(
        "goal.out.of.reach",
        "Whether no allowed share meets the goal",
        metrics -> metrics.goalOutOfReach ? 1 : 0);
    gauge(
        "ring.fill.ratio",
        "The share of the ring's slots that wait",
        metrics -> metrics.ringFill.getAsDouble());
    gauge(
        "controller.up",
        "Whether the surface's controller answers; NaN without one",
        metrics -> metrics.controllerUp.getAsDouble());
    radioGauge(
        "phase.noise.degrees",
        "The phase's jitter from symbol to symbol",
        RadioHealth::phaseNoiseDeg);
    radioGauge(
        "frequency.offset.hertz",
        "The received carrier less the one that was sent",
        RadioHealth::frequencyOffsetHz);
    radioGauge(
        "timing.jitter.seconds",
        "The standard deviation of the CPIs' delay",
        RadioHealth::timingJitterS);
    radioGauge(
        "blanked.ratio",
        "The share of the samples that was weighed down as interference",
        RadioHealth::blankedShare);
    radioGauge(
        "nulled.directions",
        "The most interferers that any beam nulls",
        RadioHealth::nulledDirections);
  }

  public boolean connected() {
    return state != SensorState.DISCONNECTED;
  }

  public void time(Stage stage, long durationNs) {
    requireNonNull(timers.get(stage)).record(durationNs, TimeUnit.NANOSECONDS);
    requireNonNull(recorders.get(stage)).recordValue(Math.max(0, Math.min(durationNs, LONGEST_NS)));
  }

  /** Returns a stage's durations in nanoseconds since the last call. It has one caller. */
  public Histogram takeDurations(Stage stage) {
    return requireNonNull(recorders.get(stage)).getIntervalHistogram();
  }

  /** Takes the sensor's series out of the registry. */
  public void remove() {
    Search.in(registry).tag("sensor", sensor).meters().forEach(registry::remove);
  }

  private Counter counter(String name, String description) {
    return Counter.builder("periscope." + name)
        .description(description)
        .tag("sensor", sensor)
        .register(registry);
  }

  private Timer timer(String name, String description, Duration[] buckets, String... tags) {
    return Timer.builder("periscope." + name)
        .description(description)
        .tag("sensor", sensor)
        .tags(tags)
        .serviceLevelObjectives(buckets)
        .register(registry);
  }

  private void gauge(String name, String description, ToDoubleFunction<SensorMetrics> value) {
    Gauge.builder("periscope." + name, this, value)
        .description(description)
        .tag("sensor", sensor)
        .strongReference(true)
        .register(registry);
  }

  private void radioGauge(String name, String description, ToDoubleFunction<RadioHealth> value) {
    gauge(
        "radio." + name,
        description,
        metrics -> metrics.radio.map(value::applyAsDouble).orElse(Double.NaN));
  }

  private static Duration[] buckets(long firstNs, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> Duration.ofNanos(firstNs << i))
        .toArray(Duration[]::new);
  }
}
