package periscope.tracking.fusion;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Puts what several sources send into the order of their own time, and bounds the wait for it.
 *
 * <p>An item is let through once no source can still send an earlier one, or once it has waited
 * long enough by the wall clock. A source that has gone silent is not waited for. Each source's
 * clock has a lead over the wall clock, and the median of those leads is the right one, however far
 * the others are off. It belongs to one thread, and the wall clock is passed in.
 */
public final class Sequencer<T> {
  /**
   * A source that has stalled keeps its vote for this long, so that a wrong clock cannot take over
   * meanwhile.
   */
  private static final long VOTE_NS = 10_000_000_000L;

  /** A source counts as in step for this long after its last item was due. */
  private static final long IN_STEP_NS = 1_000_000_000;

  /** Sources start a little apart, so a tie waits this long for one that has not voted yet. */
  private static final long TIE_NS = 1_000_000_000;

  /** A link only ever delays, so a clock's lead is the highest of so many items'. */
  private static final int LEADS = 16;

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
    void outOfStep(T item, long byNs);
  }

  private static final class Source {
    final String name;
    final long periodNs;
    final long[] leadsNs = new long[LEADS];
    long items;
    long newestNs;
    long leadNs;
    long heardNs;
    boolean gone;

    /** Whether its last item was let through. */
    boolean inStep;

    Source(String name, long periodNs) {
      this.name = name;
      this.periodNs = periodNs;
    }

    void hear(long timeNs, long nowNs) {
      if (items == 0 || gone || timeNs < newestNs) {
        Arrays.fill(leadsNs, timeNs - nowNs);
      }
      leadsNs[(int) (items++ % LEADS)] = timeNs - nowNs;
      leadNs = Arrays.stream(leadsNs).max().orElseThrow();
      newestNs = timeNs;
      heardNs = nowNs;
      gone = false;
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

  /** The item that has moved the clock on last. */
  private @Nullable Waiting<T> followed;

  private long offered;

  /** When a source last began to send. */
  private long joinedNs;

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
    joinedNs = source.items == 0 || source.gone ? nowNs : joinedNs;
    source.hear(timeNs, nowNs);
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
    if (waiting.isEmpty()) {
      return;
    }
    long[] leads =
        sources.values().stream()
            .filter(source -> source.items > 0 && !source.gone && nowNs - source.heardNs < VOTE_NS)
            .mapToLong(source -> source.leadNs)
            .sorted()
            .toArray();
    if (tieMayBreak(leads) && nowNs - joinedNs < TIE_NS && waiting.size() <= MOST_WAITING) {
      return;
    }
    long rightNs = rightLeadNs(leads);
    // An item from the future never comes first while others are sent, so it has to be fetched.
    List<Waiting<T>> strays =
        waiting.stream()
            .filter(item -> nowNs - item.arrivedNs() >= mostWaitNs && ahead(item, rightNs))
            .sorted(waiting.comparator())
            .toList();
    for (Waiting<T> stray : strays) {
      waiting.remove(stray);
      reject(stray, stray.timeNs() - stray.arrivedNs() - rightNs);
    }
    for (Waiting<T> first; (first = waiting.peek()) != null; ) {
      if (nowNs - first.arrivedNs() < mostWaitNs
          && waiting.size() <= MOST_WAITING * sources.size()
          && (ahead(first, rightNs) || awaited(first, rightNs, nowNs))) {
        break;
      }
      release(waiting.remove(), rightNs);
    }
  }

  /** Says whether a source is sending, and was in step when it last did. */
  public boolean inStep(String name, long nowNs) {
    Source source = requireNonNull(sources.get(name), name);
    return source.inStep
        && !source.gone
        && nowNs - source.heardNs < IN_STEP_NS + mostWaitNs + source.periodNs;
  }

  /**
   * Returns the median lead. Of two middle ones, that which is followed stays; with no vote at all,
   * none is ahead.
   */
  private long rightLeadNs(long[] leads) {
    if (leads.length == 0) {
      return Long.MAX_VALUE / 2;
    }
    long low = leads[(leads.length - 1) / 2];
    long high = leads[leads.length / 2];
    long keptNs = followed == null ? low : followed.timeNs() - followed.arrivedNs();
    return high - keptNs < keptNs - low ? high : low;
  }

  private boolean tieMayBreak(long[] leads) {
    return leads.length > 0
        && leads.length < sources.size()
        && leads[leads.length / 2] - leads[(leads.length - 1) / 2] > mostWaitNs;
  }

  private boolean ahead(Waiting<T> item, long rightNs) {
    return item.timeNs() - item.arrivedNs() - rightNs > mostWaitNs + item.source().periodNs;
  }

  private boolean awaited(Waiting<T> item, long rightNs, long nowNs) {
    for (Source other : sources.values()) {
      long patienceNs = mostWaitNs + other.periodNs;
      boolean lags =
          other.items > 0
              && !other.inStep
              && followed != null
              && rightNs - other.leadNs > patienceNs;
      if (!other.equals(item.source())
          && !other.gone
          && nowNs - other.heardNs < patienceNs
          && !lags
          && (other.items == 0 || other.newestNs + other.periodNs <= item.timeNs())) {
        return true;
      }
    }
    return false;
  }

  private void release(Waiting<T> item, long rightNs) {
    // The clock goes back only if the majority says that it was wrong, and keeps this item's.
    boolean wrong =
        followed == null
            || (ahead(followed, rightNs) && rightNs - item.source().leadNs <= mostWaitNs);
    long afterNs = wrong ? 0 : item.timeNs() - requireNonNull(followed).timeNs();
    if (afterNs < -LATE_PERIODS * item.source().periodNs) {
      reject(item, afterNs);
      return;
    }
    followed = afterNs >= 0 ? item : followed;
    item.source().inStep = true;
    sink.inOrder(item.item());
  }

  private void reject(Waiting<T> item, long aheadNs) {
    item.source().inStep = false;
    sink.outOfStep(item.item(), aheadNs);
  }
}
