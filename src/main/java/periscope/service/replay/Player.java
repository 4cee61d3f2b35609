package periscope.service.replay;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import periscope.detection.Cpi;
import periscope.service.pipeline.Elapsed;
import periscope.service.pipeline.Threads;

/** Plays a take into a sink: a window of it, at some pace, once or in a loop. */
public final class Player {
  /**
   * What to play.
   *
   * @param speed a multiple of the recorded pace; infinite for flat out
   * @param fromS where the window begins, after the take's first CPI
   */
  public record Options(double speed, double fromS, double untilS, boolean loop) {
    public static final Options WHOLE =
        new Options(Double.POSITIVE_INFINITY, 0, Double.POSITIVE_INFINITY, false);
  }

  /** A leap in the recording's time is not sat out for longer than this. */
  private static final long LONGEST_PAUSE_NS = TimeUnit.SECONDS.toNanos(2);

  /** One wrong stamp must not end a window. */
  private static final int CPIS_PAST_THE_END = 3;

  private final Options options;
  private volatile boolean stopped;
  private long dueNs;

  public Player(Options options) {
    this.options = options;
  }

  /** Makes {@link #play} return. For any thread. */
  public void stop() {
    stopped = true;
  }

  public boolean stopped() {
    return stopped;
  }

  /** Returns the number of CPIs played. Progress runs from 0 to 1 in each round. */
  public long play(Take take, CpiSink sink, java.util.function.DoubleConsumer progress)
      throws IOException {
    // Each round comes a window's length after the
    // last. The tracker then starts afresh, and keeps what was learned of noise and clutter.
    long restNs =
        Math.round(
            (take.configuration().tracker().scans() + 3)
                * take.configuration().site().scanS()
                * 1e9);
    long played = 0;
    long lastNs = 0;
    dueNs = System.nanoTime();
    do {
      long before = played;
      try (CpiReader reader = take.opener().open()) {
        var elapsed = new Elapsed(take.configuration().site().radio().dwellS());
        long shiftNs = 0;
        int past = 0;
        for (Cpi cpi; !stopped && past < CPIS_PAST_THE_END && (cpi = reader.next()) != null; ) {
          progress.accept(reader.progress());
          double atS = elapsed.at(cpi.timeNs);
          past = atS < options.untilS() ? 0 : past + 1;
          if (past > 0 || atS < options.fromS()) {
            continue;
          }
          shiftNs = played == before && played > 0 ? lastNs + restNs - cpi.timeNs : shiftNs;
          cpi.timeNs += shiftNs;
          if (played > before) {
            await(cpi.timeNs - lastNs);
          }
          lastNs = cpi.timeNs;
          sink.accept(cpi, reader.plan());
          played++;
        }
      }
      // Even a loop over one CPI keeps to the pace.
      await(
          Math.round(
              take.configuration().site().radio().dwellS() * 1e9 * (options.loop() ? 1 : 0)));
    } while (options.loop() && played > 0 && !stopped);
    return played;
  }

  private void await(long recordedNs) {
    dueNs =
        Math.max(dueNs, System.nanoTime() - LONGEST_PAUSE_NS)
            + (long) (Math.max(0, Math.min(recordedNs, LONGEST_PAUSE_NS)) / options.speed());
    Threads.sleepUntil(dueNs);
  }
}
