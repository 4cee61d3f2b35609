package periscope.service.pipeline;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts faults under one sensor's name, and logs each kind at most every few seconds. Thread-safe.
 */
public final class Faults {
  private static final Logger LOG = LoggerFactory.getLogger(Faults.class);

  /** A fault in every CPI then writes 12 lines a minute. */
  private static final long QUIET_NS = TimeUnit.SECONDS.toNanos(5);

  private final String subject;
  private final Map<Fault, Counter> counters = new EnumMap<>(Fault.class);
  private final AtomicLongArray nextLogNs = new AtomicLongArray(Fault.values().length);
  private final Clock clock;
  private final long startNs;

  /**
   * The sensor's name is empty for faults that belong to no sensor. The clock is the registry's.
   */
  public Faults(MeterRegistry registry, String sensor) {
    subject = sensor.isEmpty() ? "service" : sensor;
    clock = registry.config().clock();
    startNs = clock.monotonicTime();
    for (Fault fault : Fault.values()) {
      counters.put(
          fault,
          Counter.builder("periscope.faults")
              .description("Things that went wrong and were survived")
              .tags("sensor", sensor, "kind", fault.label())
              .register(registry));
    }
  }

  public void report(Fault fault, String what) {
    report(fault, 1, what, null);
  }

  /** Reports several of a kind at once. */
  public void report(Fault fault, long times, String what) {
    report(fault, times, what, null);
  }

  /** Reports an exception. One that is unchecked is a bug, and is logged with its stack. */
  public void report(Fault fault, String what, Throwable failure) {
    boolean foreseen = failure instanceof IOException;
    report(
        fault,
        1,
        what + ": " + (foreseen && failure.getMessage() != null ? failure.getMessage() : failure),
        foreseen ? null : failure);
  }

  public long count(Fault fault) {
    return (long) requireNonNull(counters.get(fault)).count();
  }

  public long refusedCpis() {
    return Arrays.stream(Fault.values()).filter(Fault::refusesCpi).mapToLong(this::count).sum();
  }

  @SuppressWarnings("EnumOrdinal")
  private void report(Fault fault, long times, String what, @Nullable Throwable bug) {
    requireNonNull(counters.get(fault)).increment((double) times);
    long now = clock.monotonicTime() - startNs;
    long next = nextLogNs.get(fault.ordinal());
    if (now >= next && nextLogNs.compareAndSet(fault.ordinal(), next, now + QUIET_NS)) {
      LOG.atWarn()
          .setCause(bug)
          .log(
              "{}: {} ({}, {} so far)",
              subject,
              what.replaceAll("\\p{Cntrl}", " "),
              fault.label(),
              count(fault));
    }
  }
}
