package periscope.service.pipeline;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Team;
import periscope.site.Site;

/**
 * Lends one thread the idle cores, and allocates nothing for it. That thread takes parts itself, so
 * it never waits for a helper that has not started. Helpers end when they have been idle for a
 * while.
 */
public final class Crew implements Team {
  /** With fewer samples, a pass over a CPI is over before a helper has woken. */
  private static final int LEAST_SAMPLES = 1 << 17;

  /** The passes are bound by memory, which about this many cores saturate. */
  private static final int MOST_CORES = 4;

  /** Passes follow each other closely, and waking a thread takes about this long. */
  private static final long AWAKE_NS = 50_000;

  private static final long IDLE_NS = TimeUnit.SECONDS.toNanos(5);

  /** By member; null while it has no thread, and for the caller. */
  private final AtomicReferenceArray<@Nullable Thread> helpers;

  private final AtomicInteger untaken = new AtomicInteger();
  private final AtomicInteger done = new AtomicInteger();
  private volatile @Nullable Throwable failure;

  // Written before parts are offered, and read only by whoever holds one.
  private Task task = (part, member) -> {};
  private int parts;

  Crew(int size) {
    helpers = new AtomicReferenceArray<>(size);
  }

  /** Returns the team for a site: of so many cores, or for 0 of as many as its CPIs are worth. */
  public static Team of(Site site, int cores) {

    int size =
        cores > 0
            ? cores
            : site.radio().symbols() * site.radio().subcarriers() < LEAST_SAMPLES
                ? 1
                : Math.min(MOST_CORES, Runtime.getRuntime().availableProcessors());
    return size == 1 ? ALONE : new Crew(size);
  }

  @Override
  public int size() {
    return helpers.length();
  }

  @Override
  @SuppressWarnings("ThreadPriorityCheck") // The helper that is waited for may need this very core.
  public void run(int parts, Task task) {
    this.parts = parts;
    this.task = task;
    failure = null;
    done.set(0);
    untaken.set(parts);
    for (int member = 1; member < Math.min(size(), parts); member++) {
      wake(member);
    }
    work(0);
    while (done.get() < parts) {
      Thread.yield();
    }
    if (failure != null) {
      throw new IllegalStateException("a part of a CPI failed", failure);
    }
  }

  private void wake(int member) {
    Thread helper = helpers.get(member);
    if (helper == null) {
      helper = new Thread(() -> help(member), "sensor-helper");
      helper.setDaemon(true);
      helpers.set(member, helper);
      helper.start();
    }
    LockSupport.unpark(helper);
  }

  @SuppressWarnings("ThreadPriorityCheck")
  private void help(int member) {
    long workedNs = System.nanoTime();
    for (long idleNs = 0; idleNs < IDLE_NS; idleNs = System.nanoTime() - workedNs) {
      if (work(member)) {
        workedNs = System.nanoTime();
      } else if (idleNs < AWAKE_NS) {
        Thread.yield();
      } else {
        LockSupport.parkNanos(IDLE_NS - idleNs);
      }
    }
    helpers.set(member, null);
  }

  /** Does parts until none is left, and says whether there was any. */
  private boolean work(int member) {
    boolean any = false;
    for (int left; (left = untaken.get()) > 0; ) {
      if (untaken.compareAndSet(left, left - 1)) {
        any = true;
        try {
          task.run(parts - left, member);
        } catch (RuntimeException | Error e) {
          failure = e;
        }
        done.incrementAndGet();
      }
    }
    return any;
  }
}
