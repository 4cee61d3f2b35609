package periscope.service.pipeline;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import periscope.signal.dsp.Team;
import periscope.site.Site;

/**
 * Lends a sensor's thread the idle cores. That thread takes parts itself, so it never waits for a
 * helper that has not started. All sensors share the helpers.
 */
final class Crew implements Team {
  /** With fewer samples, a pass over a CPI is over before a helper has woken. */
  private static final int LEAST_SAMPLES = 1 << 17;

  /** The passes are bound by memory, which about this many cores saturate. */
  private static final int MOST_CORES = 4;

  private final int size;

  Crew(int size) {
    this.size = size;
  }

  /** Returns the team for a site: of so many cores, or for 0 of as many as its CPIs are worth. */
  static Team of(Site site, int cores) {
    int size =
        cores > 0
            ? cores
            : site.radio().symbols() * site.radio().subcarriers() < LEAST_SAMPLES
                ? 1
                : Math.min(MOST_CORES, Runtime.getRuntime().availableProcessors());
    return size == 1 ? ALONE : new Crew(size);
  }

  private static final class Helpers {
    static final ForkJoinPool POOL =
        new ForkJoinPool(
            Math.max(1, Runtime.getRuntime().availableProcessors() - 1),
            pool -> {
              var thread = ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(pool);
              thread.setName("sensor-helper");
              return thread;
            },
            null,
            true);
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  @SuppressWarnings("ThreadPriorityCheck") // The helper that is waited for may need this very core.
  public void run(int parts, Task task) {
    var job = new Job(parts, task);
    for (int helper = 1; helper < Math.min(size, parts); helper++) {
      int member = helper;
      Helpers.POOL.execute(() -> job.work(member));
    }
    job.work(0);
    while (job.done.get() < parts) {
      Thread.yield();
    }
    if (job.failure != null) {
      throw new IllegalStateException("a part of a CPI failed", job.failure);
    }
  }

  private static final class Job {
    final AtomicInteger done = new AtomicInteger();
    volatile @Nullable Throwable failure;
    private final AtomicInteger taken = new AtomicInteger();
    private final int parts;
    private final Task task;

    Job(int parts, Task task) {
      this.parts = parts;
      this.task = task;
    }

    void work(int member) {
      for (int part; (part = taken.getAndIncrement()) < parts; done.incrementAndGet()) {
        try {
          task.run(part, member);
        } catch (RuntimeException | Error e) {
          failure = e;
        }
      }
    }
  }
}
