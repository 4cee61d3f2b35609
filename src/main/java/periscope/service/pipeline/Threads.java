package periscope.service.pipeline;

import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.LoggerFactory;

/** Named daemon threads: only the command that is running decides when the process ends. */
public final class Threads {

  private Threads() {}

  public static ThreadFactory named(String name) {
    return task -> {
      var thread = new Thread(task, name);
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler(
          (dead, bug) ->
              LoggerFactory.getLogger(Threads.class)
                  .error("The thread {} has died; please report this", name, bug));
      return thread;
    };
  }

  public static Thread start(String name, Runnable task) {
    Thread thread = named(name).newThread(task);
    thread.start();
    return thread;
  }

  /** Waits for a thread to end, but no longer than given. */
  public static void join(Thread thread, Duration patience) {
    try {
      thread.join(patience.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Sleeps until a time on {@link System#nanoTime}, or until interrupted. */
  public static void sleepUntil(long deadlineNs) {
    for (long left;
        (left = deadlineNs - System.nanoTime()) > 0 && !Thread.currentThread().isInterrupted(); ) {
      LockSupport.parkNanos(left);
    }
  }

  public static void sleep(Duration duration) {
    sleepUntil(System.nanoTime() + duration.toNanos());
  }
}
