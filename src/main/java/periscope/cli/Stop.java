package periscope.cli;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import periscope.service.pipeline.Threads;

/**
 * Turns SIGTERM and Ctrl-C into an orderly end: the command is asked to stop, and the process ends
 * with the command's own status once it has.
 */
final class Stop implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static volatile boolean signalled;

  private final Thread hook;

  private volatile @Nullable Runnable askToStop;

  private Stop() {
    hook =
        new Thread(
            () -> {
              Runnable ask = askToStop;
              if (ask != null) {
                signalled = true;
                ask.run();
                // The JVM ends when this returns, so it waits for exit() to end it first.
                Threads.sleep(PATIENCE);
              }
            },
            "stop");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /**
   * Returns one that lets a signal end the process at once, for as long as it only prepares and has
   * nothing to lose.
   */
  static Stop later() {
    return new Stop();
  }

  /** Says what a signal does from now on; with null, it ends the process at once. */
  void runs(@Nullable Runnable action) {
    askToStop = action;
  }

  /** Runs the action on a signal, until this is closed. */
  static Stop onSignal(Runnable askToStop) {
    var stop = new Stop();
    stop.runs(askToStop);
    return stop;
  }

  static void exit(int status) {
    System.out.flush();
    if (signalled) {
      Runtime.getRuntime().halt(status);
    }
    System.exit(status);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException expected) {
      // The signal has come.
    }
  }
}
