package periscope.tracking.fusion;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.PriorityQueue;

/**
 * Puts what several sources send into the order of their own time, and bounds the wait for it.
 *
 * <p>An item is let through once no source can still send an earlier one, or once it has waited
 * long enough by the wall clock. A source that has gone silent is not waited for. One whose clock
 * disagrees with the others' is left out, and the majority decides which clock is right. It belongs
 * to one thread, and the wall clock is passed in.
 */
public final class Sequencer<T> {
  /** Clocks that differ by more are out of step. Those set by NTP differ by milliseconds. */
  private static final long STEP_NS = 1_000_000_000;

  /** A tracker can still take a scan that is so many periods old. */
  private static final int LATE_PERIODS = 3;

  /** Past so many items of each source, the oldest goes through without waiting. */
  private static final int MOST_WAITING = 256;

  /** Takes what comes out. */
  public interface Sink<T> {
    void inOrder(T item);

    /**
     * The item is left out, since its time is so far after the others', or before them if negative.
     */
    void outOfStep(String source, long byNs);
  }

  private static final class Source {
    final String name;
    final long periodNs;
    OptionalLong newestNs = OptionalLong.empty();
    long heardNs;
    boolean gone;

    /** Whether its last item was let through. */
    boolean inStep;

    Source(String name, long periodNs) {
      this.name = name;
      this.periodNs = periodNs;
    }
  }

  private record Waiting<T>(Source source, long timeNs, long arrivedNs, long number, T item) {}

  private final Map<String, Source> sources = new LinkedHashMap<>();
  private final PriorityQueue<Waiting<T>> waiting =
      new PriorityQueue<>(
          Comparator.<Waiting<T>>comparingLong(Waiting::timeNs)
              .thenComparing(item -> item.source().name)
              .thenComparingLong(Waiting::number));
  private final long mostWaitNs;
  private final Sink<T> sink;
  private OptionalLong clockNs = OptionalLong.empty();
  private long offered;

  /** Takes the time between two items of each source, by the source's name. */
  public Sequencer(Map<String, Long> periodsNs, Duration mostWait, Sink<T> sink) {
    periodsNs.forEach((name, periodNs) -> sources.put(name, new Source(name, periodNs)));
    mostWaitNs = mostWait.toNanos();
    this.sink = sink;
  }

  /** Takes an item, and lets through what is due. */
  public void offer(String name, long timeNs, T item, long nowNs) {
    if (offered++ == 0) {
      // At the start, every source has one wait's time to be heard.
      sources.values().forEach(source -> source.heardNs = nowNs);
    }
    Source source = requireNonNull(sources.get(name), name);
    source.newestNs = OptionalLong.of(timeNs);
    source.heardNs = nowNs;
    source.gone = false;
    waiting.add(new Waiting<>(source, timeNs, nowNs, offered, item));
    advance(nowNs);
  }

  /** Says that a source need not be waited for until it sends again. */
  public void leave(String name, long nowNs) {
    requireNonNull(sources.get(name), name).gone = true;
    advance(nowNs);
  }

  /** Lets through what is due by now. */
  public void advance(long nowNs) {
    for (Waiting<T> first; (first = waiting.peek()) != null; ) {
      if (awaited(first, nowNs)
          && nowNs - first.arrivedNs() < mostWaitNs
          && waiting.size() <= MOST_WAITING * sources.size()) {
        break;
      }
      release(waiting.remove(), nowNs);
    }
    // An item from the future never comes first while others are sent, so it has to be fetched.
    if (waiting.size() > 2 * sources.size() && clockNs.isPresent()) {
      waiting.removeIf(
          item -> {
            long aheadNs = item.timeNs() - clockNs.getAsLong();
            boolean stray =
                nowNs - item.arrivedNs() >= mostWaitNs
                    && aheadNs > STEP_NS + mostWaitNs
                    && !leads(item, nowNs);
            if (stray) {
              reject(item.source(), aheadNs);
            }
            return stray;
          });
    }
  }

  /** Says whether a source is sending, and was in step when it last did. */
  public boolean inStep(String name, long nowNs) {
    Source source = requireNonNull(sources.get(name), name);
    return source.inStep
        && !source.gone
        && nowNs - source.heardNs < STEP_NS + mostWaitNs + source.periodNs;
  }

  private boolean awaited(Waiting<T> item, long nowNs) {
    for (Source other : sources.values()) {
      boolean stray =
          !other.inStep
              && other.newestNs.isPresent()
              && clockNs.isPresent()
              && clockNs.getAsLong() - other.newestNs.getAsLong() > STEP_NS + other.periodNs;
      if (!other.equals(item.source())
          && live(other, nowNs)
          && !stray
          && (other.newestNs.isEmpty()
              || other.newestNs.getAsLong() + other.periodNs <= item.timeNs())) {
        return true;
      }
    }
    return false;
  }

  private boolean live(Source source, long nowNs) {
    return !source.gone && nowNs - source.heardNs < mostWaitNs + source.periodNs;
  }

  private void release(Waiting<T> item, long nowNs) {
    long aheadNs = item.timeNs() - clockNs.orElse(item.timeNs());
    boolean jumps = Math.abs(aheadNs) > STEP_NS + item.source().periodNs;
    if (jumps ? !leads(item, nowNs) : aheadNs < -LATE_PERIODS * item.source().periodNs) {
      reject(item.source(), aheadNs);
      return;
    }
    clockNs = OptionalLong.of(jumps ? item.timeNs() : item.timeNs() - Math.min(0, aheadNs));
    item.source().inStep = true;
    sink.inOrder(item.item());
  }

  /**
   * Says whether more sources keep an item's clock than the one that is followed. In a tie, nothing
   * changes.
   */
  private boolean leads(Waiting<T> item, long nowNs) {
    int votes = 0;
    for (Source source : sources.values()) {
      if (source.equals(item.source())) {
        votes++;
      } else if (live(source, nowNs) && source.newestNs.isPresent()) {
        long newestNs = source.newestNs.getAsLong();
        long fromItemNs = Math.abs(newestNs - item.timeNs());
        long fromClockNs = Math.abs(newestNs - clockNs.orElse(newestNs));
        // A source that has said nothing since a leap ahead does not speak against the leap.
        boolean stale = source.heardNs < item.arrivedNs() && item.timeNs() > newestNs;
        votes += fromItemNs < fromClockNs ? 1 : stale ? 0 : -1;
      }
    }
    return votes > 0;
  }

  private void reject(Source source, long aheadNs) {
    source.inStep = false;
    sink.outOfStep(source.name, aheadNs);
  }
}
