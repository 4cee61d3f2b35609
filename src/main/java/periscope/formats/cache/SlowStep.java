package periscope.formats.cache;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says in the log, after two seconds and then ever more seldom, that a step is still under way. */
public final class SlowStep {
  private static final Logger LOG = LoggerFactory.getLogger(SlowStep.class);

  private static final long QUIET_S = 2;
  private static final long MOST_PAUSE_S = 10;

  private final String doing;
  private volatile boolean over;

  /** The words follow "Still", as in "starting the service". */
  public SlowStep(String doing) {
    this.doing = doing;
    tellAt(0);
  }

  public void end() {
    over = true;
  }

  private void tellAt(long sinceS) {
    long pauseS = Math.max(QUIET_S, Math.min(MOST_PAUSE_S, sinceS));
    CompletableFuture.delayedExecutor(pauseS, TimeUnit.SECONDS, Runnable::run)
        .execute(
            () -> {
              if (!over) {
                LOG.info("Still {} after {} s", doing, sinceS + pauseS);
                tellAt(sinceS + pauseS);
              }
            });
  }
}
