package periscope.cli;

import java.time.Duration;
import periscope.service.pipeline.Threads;

/**
 * Turns SIGTERM and Ctrl-C into an orderly end: the command is asked to stop, and the process ends
 * with the command's own status once it has.
 */
final class Stop implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static volatile boolean signalled;

  private final Thread hook;

  private Stop(Runnable askToStop) {
    hook =
        new Thread(
            () -> {
              signalled = true;
              askToStop.run();
              // The JVM ends when this returns, so it waits for exit() to end it first.
              Threads.sleep(PATIENCE);
            },
            "stop");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Runs the action on a signal, until this is closed. */
  static Stop onSignal(Runnable askToStop) {
    return new Stop(askToStop);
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
