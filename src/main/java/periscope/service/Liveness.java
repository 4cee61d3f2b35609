package periscope.service;

import java.time.Duration;
import periscope.service.pipeline.SensorState;

/**
 * Tells a sensor that is watching from one that is blind, by whether its counts still move. The
 * clock is passed in.
 */
final class Liveness {
  /** How many CPIs have arrived, been processed and been refused so far. */
  record Counts(long received, long usable, long refused) {}

  private final long silenceNs;
  private Counts last;
  private long usableAtNs;
  private long receivedAtNs;

  /** The count when a CPI was last usable. */
  private long refusedBefore;

  private boolean started;

  Liveness(Duration silence, Counts counts, long nowNs) {
    silenceNs = silence.toNanos();
    last = counts;
    refusedBefore = counts.refused;
    usableAtNs = receivedAtNs = nowNs;
  }

  SensorState at(long nowNs, Counts counts) {
    if (counts.usable != last.usable) {
      started = true;
      usableAtNs = nowNs;
      refusedBefore = counts.refused;
    }
    receivedAtNs = counts.received != last.received ? nowNs : receivedAtNs;
    last = counts;
    if (nowNs - usableAtNs < silenceNs) {
      return started ? SensorState.SCANNING : SensorState.STARTING;
    }
    // The last CPI may have been counted as arrived just after the one before it as usable.
    return nowNs - receivedAtNs >= silenceNs / 2
        ? SensorState.SILENT
        : counts.refused > refusedBefore ? SensorState.REFUSED : SensorState.STALLED;
  }

  /** Takes a time off the silence, in which the whole process stood still. */
  void excuse(long stallNs) {
    usableAtNs += stallNs;
    receivedAtNs += stallNs;
  }
}
