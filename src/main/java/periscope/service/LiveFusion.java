package periscope.service;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.LookFusion;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.Threads;
import periscope.tracking.fusion.Bias;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.Look;

/**
 * Fuses the service's sensors on a thread of its own, behind a bounded queue, so that it never
 * slows one.
 */
public final class LiveFusion implements Running.Fusion, Tap.Source, AutoCloseable {
  /** Two seconds of a hundred default sensors. */
  private static final int MOST_WAITING_SCANS = 4096;

  /** Small against fusion.max_wait_s, which is kept to within this. */
  private static final long TICK_MS = 10;

  private static final Duration TIME_TO_DRAIN = Duration.ofSeconds(3);

  private final FusionSettings settings;
  private final Faults faults;
  private final List<Tap.Source> sources;
  private final Clock clock;
  private final Counter pictures;
  private final BlockingQueue<Runnable> queue = new LinkedBlockingQueue<>();
  private final Set<String> inStep = ConcurrentHashMap.newKeySet();
  private final Thread thread;
  private volatile @Nullable Report newest;
  private volatile List<Bias> biases;

  // The thread's own.
  private final LookFusion fusion;

  /** The connection that each sensor's scans come from. */
  private final Map<String, Sensor> feeding = new HashMap<>();

  private List<Tap> taps = List.of();
  private boolean running = true;

  LiveFusion(
      FusionSettings settings,
      double threshold,
      MeterRegistry registry,
      Faults faults,
      List<Tap.Source> sources) {
    this.settings = settings;
    this.faults = faults;
    this.sources = sources;
    clock = registry.config().clock();
    fusion =
        new LookFusion(settings.network(), threshold, settings.mostWait(), faults, this::publish);
    biases = fusion.tracker().registration().biases();
    pictures = FusionMetrics.register(registry, this);
    thread = Threads.start("fusion", this::run);
  }

  @Override
  public FusionSettings settings() {
    return settings;
  }

  @Override
  public Optional<Report> newest() {
    return Optional.ofNullable(newest);
  }

  @Override
  public List<Bias> biases() {
    return biases;
  }

  @Override
  public boolean inStep(String sensor) {
    return inStep.contains(sensor);
  }

  @Override
  public Tap attach(Sensor sensor) {
    if (!sensor.fused()) {
      sensor
          .metrics()
          .faults
          .report(
              Fault.NO_LOCATION,
              "is left out of the fused picture, since it has no location of its own under sensors:");
      return Tap.NONE;
    }
    return new Tap() {
      @Override
      public void onReport(Report report) {
        if (queue.size() >= MOST_WAITING_SCANS) {
          faults.report(
              Fault.FUSION_BEHIND,
              "fusion is " + MOST_WAITING_SCANS + " scans behind, so newer ones are left out");
        } else {
          report.look().ifPresent(look -> queue.add(() -> take(sensor, look)));
        }
      }

      @Override
      public void onBlind() {
        queue.add(() -> leave(sensor));
      }

      @Override
      public void onEnd() {
        onBlind();
      }
    };
  }

  /** Fuses what is still waiting. Close the sensors first. */
  @Override
  public void close() {
    queue.add(() -> running = false);
    Threads.join(thread, TIME_TO_DRAIN);
  }

  private void run() {
    for (long lookedNs = clock.monotonicTime(); running; ) {
      try {
        Runnable next = queue.poll(TICK_MS, TimeUnit.MILLISECONDS);
        if (next != null) {
          next.run();
        }
        long nowNs = clock.monotonicTime();
        if (nowNs - lookedNs >= TimeUnit.MILLISECONDS.toNanos(TICK_MS)) {
          lookedNs = nowNs;
          fusion.advance(nowNs);
          inStep.removeIf(sensor -> !fusion.inStep(sensor, nowNs));
          feeding.keySet().stream()
              .filter(sensor -> fusion.inStep(sensor, nowNs))
              .forEach(inStep::add);
        }
      } catch (InterruptedException e) {
        return;
      } catch (RuntimeException | OutOfMemoryError e) {
        faults.report(Fault.FUSION_EXCEPTION, "fusion failed, and goes on; please report this", e);
      }
    }
  }

  private void take(Sensor sensor, Look look) {
    feeding.put(sensor.name(), sensor);
    fusion.offer(look, clock.monotonicTime());
  }

  private void leave(Sensor sensor) {
    // A connection that was replaced ends after the new one has begun.
    if (!sensor.equals(feeding.get(sensor.name()))) {
      return;
    }
    fusion.leave(sensor.name(), clock.monotonicTime());
    if (feeding.size() == 1) {
      // The sensors that were never heard are not waited for either.
      settings.network().masts().forEach(mast -> fusion.leave(mast.name, clock.monotonicTime()));
      newest = null;
      taps.forEach(Tap::onEnd);
      taps = List.of();
    }
    feeding.remove(sensor.name());
  }

  private void publish(JointPicture picture) {
    if (newest == null) {
      boolean simulated = feeding.values().stream().anyMatch(Sensor::simulated);
      taps = sources.stream().map(source -> source.attachFused(settings, simulated)).toList();
    }
    pictures.increment();
    Report report = Report.of(picture, (long) pictures.count());
    biases = picture.biases();
    newest = report;
    taps.forEach(tap -> tap.onReport(report));
  }
}
