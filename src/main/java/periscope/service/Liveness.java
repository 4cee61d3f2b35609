package periscope.service;

import java.time.Duration;
import periscope.service.pipeline.SensorState;

/**
 * Tells a sensor that is watching from one that is blind, by whether its counts still move. The
 * clock is passed in.
 */
final class Liveness {
  private final long silenceNs;
  private long usable;
  private long received;
  private long usableAtNs;
  private long receivedAtNs;
  private boolean started;

  Liveness(Duration silence, long usable, long received, long nowNs) {
    silenceNs = silence.toNanos();
    this.usable = usable;
    this.received = received;
    usableAtNs = receivedAtNs = nowNs;
  }

  /** Takes how many CPIs have been processed and have arrived so far. */
  SensorState at(long nowNs, long usableNow, long receivedNow) {
    started |= usableNow != usable;
    usableAtNs = usableNow != usable ? nowNs : usableAtNs;
    receivedAtNs = receivedNow != received ? nowNs : receivedAtNs;
    usable = usableNow;
    received = receivedNow;
    if (nowNs - usableAtNs < silenceNs) {
      return started ? SensorState.SCANNING : SensorState.STARTING;
    }
    // The last CPI may have been counted as arrived just after the one before it as usable.
    return nowNs - receivedAtNs < silenceNs / 2 ? SensorState.REFUSED : SensorState.SILENT;
  }
}
