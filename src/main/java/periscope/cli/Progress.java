package periscope.cli;

import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * Shows on standard error how far a task is: as a bar on a terminal, and elsewhere in steps of a
 * tenth.
 */
final class Progress implements java.util.function.DoubleConsumer, AutoCloseable {
  private static final int STEPS = 1000;
  private static final long QUIET_NS = TimeUnit.SECONDS.toNanos(2);

  private final String task;
  private final PrintWriter err;
  private final @Nullable ProgressBar bar;
  private long lastLineNs = System.nanoTime();
  private int lastTenth;

  /** A bar would tear the lines of a command that prints to the same terminal as it goes. */
  Progress(String task, PrintWriter err, boolean mayDraw) {
    this.task = task;
    this.err = err;
    bar =
        mayDraw && Boolean.getBoolean("periscope.terminal")
            ? new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(STEPS)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .setMaxRenderedLength(80)
                .build()
            : null;
  }

  @Override
  public synchronized void accept(double share) {
    if (bar != null) {
      bar.stepTo(Math.round(share * STEPS));
    } else if ((int) (10 * share) != lastTenth && System.nanoTime() - lastLineNs > QUIET_NS) {
      lastTenth = (int) (10 * share);
      lastLineNs = System.nanoTime();
      err.println(task + ": " + 10 * lastTenth + "%");
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
