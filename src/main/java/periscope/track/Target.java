package periscope.track;

/** A trajectory that has passed the threshold, and is followed from scan to scan under one id. */
final class Target {
  /** The track ends once this much evidence has gathered against it: about ten misses in a row. */
  private static final double MOST_DOUBT = 6;

  final long id;
  final Motion motion = new Motion();

  /** The motion, carried to the newest scan's time. */
  final Motion now = new Motion();

  long lastPlotScan;
  double meanStatistic;

  /** Whether it was ever far above the threshold; it is then reported until it ends. */
  boolean firm;

  /** For how many scans in a row it has been indistinguishable from an older target. */
  int scansMerged;

  private final double[] evidence;
  private double doubt;

  Target(long id, int scans) {
    this.id = id;
    evidence = new double[scans];
  }

  /** Takes over a trajectory from the search. */
  void adopt(Hypothesis end, double[] evidenceBySlot, MotionModel model) {
    model.predict(end.motion, end.motion.timeNs, motion);
    System.arraycopy(evidenceBySlot, 0, evidence, 0, evidence.length);
    lastPlotScan = end.scan;
    meanStatistic = end.statistic;
    doubt = 0;
  }

  /** Records the newest scan's evidence for or against it. */
  void weigh(ScanWindow window, double gained) {
    evidence[window.slot(window.newest())] = gained;
    doubt = Math.max(0, doubt - gained);
  }

  boolean doubted() {
    return doubt > MOST_DOUBT;
  }

  double score(ScanWindow window) {
    double sum = 0;
    for (long scan = window.oldest(); scan <= window.newest(); scan++) {
      sum += evidence[window.slot(scan)];
    }
    return sum;
  }
}
