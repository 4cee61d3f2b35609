package periscope.pipeline;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts faults under one sensor's name, and logs each kind at most every few seconds. Thread-safe.
 */
public final class Faults {
  private static final Logger LOG = LoggerFactory.getLogger(Faults.class);
  private static final long QUIET_NS = TimeUnit.SECONDS.toNanos(5);

  private final String subject;
  private final Map<Fault, Counter> counters = new EnumMap<>(Fault.class);
  private final AtomicLongArray nextLogNs = new AtomicLongArray(Fault.values().length);
  private final long startNs = System.nanoTime();

  /** The sensor's name is empty for faults that belong to no sensor. */
  public Faults(MeterRegistry registry, String sensor) {
    subject = sensor.isEmpty() ? "service" : sensor;
    for (Fault fault : Fault.values()) {
      counters.put(
          fault,
          Counter.builder("periscope.faults")
              .description("Things that went wrong and were survived")
              .tags("sensor", sensor, "kind", fault.label())
              .register(registry));
    }
  }

  @SuppressWarnings("EnumOrdinal")
  public void report(Fault fault, String what) {
    requireNonNull(counters.get(fault)).increment();
    long now = System.nanoTime() - startNs;
    long next = nextLogNs.get(fault.ordinal());
    if (now >= next && nextLogNs.compareAndSet(fault.ordinal(), next, now + QUIET_NS)) {
      LOG.warn(
          "{}: {} ({}, {} so far)",
          subject,
          what.replaceAll("\\p{Cntrl}", " "),
          fault.label(),
          count(fault));
    }
  }

  public long count(Fault fault) {
    return (long) requireNonNull(counters.get(fault)).count();
  }

  public long refusedCpis() {
    return Arrays.stream(Fault.values()).filter(Fault::refusesCpi).mapToLong(this::count).sum();
  }
}
