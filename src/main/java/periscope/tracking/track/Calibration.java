package periscope.tracking.track;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import periscope.signal.detect.DetectorSettings;
import periscope.signal.detect.NoisePool;
import periscope.signal.detect.Scan;
import periscope.site.Site;

/**
 * Finds the threshold that gives a false alarm rate, by running the tracker on noise.
 *
 * <p>The scans are drawn in random order from a pool, which gives many more windows than the pool
 * holds. All of it is seeded: a configuration always has the same threshold.
 */
public final class Calibration {
  /** About half a second of a current core. */
  private static final double PLOT_VISITS = 1.2e6;

  /** With more plots in a scan, each has others within its gate. */
  private static final double CROWDED = 80;

  // These leave 30 to 600 scores in the tail.
  private static final int FEWEST_WINDOWS = 1500;
  private static final int MOST_WINDOWS = 30_000;

  /** The share of the scores, from the top, that the tail is fitted to. */
  private static final double TAIL = 0.02;

  /** One scan has only the pool's scores, but they are exponential from further down. */
  private static final double TAIL_OF_ONE_SCAN = 0.08;

  private final Site site;
  private final DetectorSettings detector;
  private final NoisePool pool;

  /** Runs the detector on noise; that is shared by all the thresholds asked of this object. */
  public Calibration(Site site, DetectorSettings detector) {
    this.site = site;
    this.detector = detector;
    pool = new NoisePool(site, detector);
  }

  public double threshold(TrackerSettings settings) {
    List<Scan> distinct = pool.wholeScans();
    boolean inOrder = settings.scans() == 1 && !distinct.isEmpty();
    return ScoreTail.threshold(
        inOrder ? scores(settings, distinct.size(), distinct::get) : scoresOfShuffles(settings),
        settings.falseAlarmRate(),
        inOrder ? TAIL_OF_ONE_SCAN : TAIL);
  }

  private double[] scoresOfShuffles(TrackerSettings settings) {
    double plots = pool.plotsPerScan();
    double visits =
        settings.method() == TrackerSettings.Method.PAPER
            ? plots * plots * settings.scans() / 75
            : plots * Math.max(1, plots / CROWDED);
    int windows =
        (int) Math.max(FEWEST_WINDOWS, Math.min(MOST_WINDOWS, PLOT_VISITS / (visits + 1)));
    var random = new SplittableRandom(20130601);
    return scores(
        settings, windows, step -> pool.draw(random, Math.round((step + 1) * site.scanS() * 1e9)));
  }

  private double[] scores(TrackerSettings settings, int windows, IntFunction<Scan> scans) {
    Tracker tracker = Tracker.of(site, detector, settings, Double.POSITIVE_INFINITY);
    int filling = settings.scans() - 1;
    var scores = new double[windows];
    for (int step = 0; step < filling + windows; step++) {
      tracker.update(scans.apply(step));
      scores[Math.max(0, step - filling)] = tracker.bestScore();
    }
    return scores;
  }
}
