package periscope.service.pipeline;

import periscope.detection.Scan;

/**
 * Follows a radio's stamps, and gives the tracker a time that only rises.
 *
 * <p>One stamp cannot tell a wrong stamp from a step of the clock; the ones after it can. So a step
 * back is followed once several CPIs have kept to it, and a leap ahead is in doubt until the next
 * CPI has.
 */
final class RadioClock {
  /** Two CPIs may be sent twice or out of order; three that rise are a clock. */
  static final int CPIS_TO_FOLLOW = 3;

  private final long dwellNs;
  private final double windowNs;
  private boolean started;
  private long lastNs;
  private long offsetNs;
  private long trackedNs = Long.MIN_VALUE;
  private boolean inDoubt;
  private int strays;
  private long firstStrayNs;
  private long lastStrayNs;

  /** Makes a clock for a tracker that forgets what is older than the window. */
  RadioClock(double dwellS, double windowS) {
    dwellNs = Math.max(1, Math.round(dwellS * 1e9));
    windowNs = windowS * 1e9;
  }

  /** Says whether a stamp sets the clock back, or refuses it. */
  boolean setsBack(long timeNs, long lastSequence) throws RefusedException {
    if (!started || timeNs > lastNs) {
      return false;
    }
    if (timeNs == lastNs) {
      throw new RefusedException(
          Fault.DUPLICATE,
          "time_ns is that of CPI "
              + lastSequence
              + " before it; a CPI was sent twice, or the clock stands still");
    }
    strays = strays > 0 && timeNs > lastStrayNs ? Math.min(strays + 1, CPIS_TO_FOLLOW) : 1;
    firstStrayNs = strays == 1 ? timeNs : firstStrayNs;
    lastStrayNs = timeNs;
    if (strays < CPIS_TO_FOLLOW) {
      throw new RefusedException(
          Fault.TIME_BACKWARDS,
          "time_ns is before that of CPI "
              + lastSequence
              + "; the new clock is followed once "
              + CPIS_TO_FOLLOW
              + " CPIs in a row have kept to it");
    }
    return true;
  }

  /** Takes the stamp of a CPI that was processed. */
  void accept(long timeNs) {
    // After a wrong stamp that the tracker never saw, the old clock simply goes on.
    if (started && timeNs < lastNs && timeNs + offsetNs <= trackedNs) {
      offsetNs = trackedNs + dwellNs - firstStrayNs;
    }
    inDoubt = started && (double) timeNs - lastNs > windowNs;
    started = true;
    strays = 0;
    lastNs = timeNs;
  }

  long lastNs() {
    return lastNs;
  }

  /** Says whether the last stamp leapt past the tracker's window, with no other to bear it out. */
  boolean inDoubt() {
    return inDoubt;
  }

  /** Returns the scan that ends at the last stamp, in the tracker's time. */
  Scan forTracker(Scan scan) {
    trackedNs = lastNs + offsetNs;
    return scan.later(offsetNs);
  }
}
