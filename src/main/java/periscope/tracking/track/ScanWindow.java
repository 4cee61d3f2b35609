package periscope.tracking.track;

/**
 * Numbers the scans, and says which are still remembered: the last few, unless they are too old.
 */
final class ScanWindow {
  private final long[] timesNs;
  private final double spanNs;
  private long newest = -1;
  private long oldest;

  ScanWindow(int scans, double scanS) {
    timesNs = new long[scans];
    spanNs = scans * scanS * 1e9 * (1 - 1e-6);
  }

  void advance(long timeNs) {
    newest++;
    timesNs[slot(newest)] = timeNs;
    oldest = Math.max(oldest, newest - timesNs.length + 1);
    while (timeNs - timesNs[slot(oldest)] >= spanNs) {
      oldest++;
    }
  }

  long newest() {
    return newest;
  }

  long newestTimeNs() {
    return timesNs[slot(newest)];
  }

  long oldest() {
    return oldest;
  }

  int length() {
    return timesNs.length;
  }

  /** Returns a place for a scan's data that no other remembered scan shares. */
  int slot(long scan) {
    return (int) (scan % timesNs.length);
  }
}
