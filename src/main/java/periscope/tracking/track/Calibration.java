package periscope.tracking.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import periscope.detection.DetectorSettings;
import periscope.detection.NoisePool;
import periscope.detection.Scan;
import periscope.formats.cache.Cache;
import periscope.site.Site;

/**
 * Finds the threshold that gives a false alarm rate, by running the tracker on noise.
 *
 * <p>The scans are drawn in random order from a pool, which gives many more windows than the pool
 * holds. All of it is seeded: a configuration always has the same threshold.
 */
public final class Calibration {
  /** About a second of a current core. */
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

  /** A network is run for fewer windows, since each scan meets the others' trajectories too. */
  private static final double TAIL_OF_A_NETWORK = 0.05;

  /** More masts than this seldom see one place. */
  private static final int MOST_MASTS = 6;

  private final Site site;
  private final DetectorSettings detector;
  private final NoisePool pool;

  /** Runs the detector on noise; that is shared by all the thresholds asked of this object. */
  public Calibration(Site site, DetectorSettings detector) {
    this.site = site;
    this.detector = detector;
    pool = new NoisePool(site, detector);
  }

  /** Returns one sensor's threshold. */
  public double threshold(TrackerSettings settings) {
    List<Scan> distinct = pool.wholeScans();
    boolean inOrder = settings.scans() == 1 && !distinct.isEmpty();
    boolean paper = settings.method() == TrackerSettings.Method.PAPER;
    double plots = pool.plotsPerScan();
    int windows =
        windows(
            paper
                ? plots * plots * settings.scans() / 75
                : visits(plots) * aliases(site, settings));
    var random = new SplittableRandom(20130601);
    IntFunction<Scan> scans =
        inOrder
            ? distinct::get
            : step -> pool.draw(random, Math.round((step + 1) * site.scanS() * 1e9));
    Tracker tracker = Tracker.of(site, detector, settings, Double.POSITIVE_INFINITY);
    int filling = settings.scans() - 1;
    var scores = new double[inOrder ? distinct.size() : windows];
    for (int step = 0; step < filling + scores.length; step++) {
      tracker.update(scans.apply(step));
      scores[Math.max(0, step - filling)] = tracker.bestScore();
    }
    return ScoreTail.threshold(
        scores, settings.falseAlarmRate(), inOrder ? TAIL_OF_ONE_SCAN : TAIL);
  }

  /** Returns a network's threshold, from the user's cache if that has it. */
  public static double threshold(Network network, double falseAlarmRate) {
    return Cache.ofUser()
        .number(
            "the fused threshold",
            List.of(network.masts(), falseAlarmRate),
            () -> measure(network, falseAlarmRate));
  }

  /**
   * False trajectories are local, so only the most crowded part is run, at its share of the rate.
   */
  private static double measure(Network whole, double falseAlarmRate) {
    Mast crowded =
        whole.masts().stream()
            .max(Comparator.comparingInt(mast -> whole.neighbours(whole.indexOf(mast.name)).length))
            .orElseThrow();
    List<Mast> masts =
        whole.masts().stream()
            .sorted(Comparator.comparingDouble(crowded::gapM))
            .limit(MOST_MASTS)
            .toList();
    var shared = new HashMap<List<Object>, NoisePool>();
    var pools = new ArrayList<NoisePool>();
    for (Mast mast : masts) {
      pools.add(
          shared.computeIfAbsent(
              List.of(mast.site, mast.detector),
              unused -> new NoisePool(mast.site, mast.detector)));
    }
    var scores =
        new double
            [windows(
                aliases(crowded.site, crowded.tracker)
                    * pools.stream().mapToDouble(pool -> 2 * visits(pool.plotsPerScan())).sum())];
    var tracker = new TargetTracker(new Network(masts), Double.POSITIVE_INFINITY, 0);
    var random = new SplittableRandom(20250621);
    long[] dueNs = masts.stream().mapToLong(mast -> random.nextLong(mast.scanNs)).toArray();
    for (int picture = 0; picture < scores.length; picture++) {
      scores[picture] = Double.NEGATIVE_INFINITY;
      while (true) {
        int next =
            IntStream.range(0, dueNs.length)
                .reduce((a, b) -> dueNs[a] <= dueNs[b] ? a : b)
                .orElse(0);
        if (dueNs[next] >= (picture + 1) * whole.periodNs) {
          break;
        }
        Scan scan = pools.get(next).draw(random, dueNs[next]);
        dueNs[next] += masts.get(next).scanNs;
        tracker.update(next, masts.get(next).pose(), scan.timeNs(), scan.plots(), scan.lostBeams());
        scores[picture] = Math.max(scores[picture], tracker.bestScore());
      }
    }
    double rate = falseAlarmRate * masts.size() / whole.masts().size();
    return ScoreTail.threshold(scores, rate, TAIL_OF_A_NETWORK);
  }

  private static double visits(double plots) {
    return plots * Math.max(1, plots / CROWDED);
  }

  /**
   * Where rates alias, each plot starts several trajectories, and each of those fits several times
   * as many plots.
   */
  private static double aliases(Site site, TrackerSettings settings) {
    return site.radio().symbols() == 1
        ? 1
        : Math.pow(Math.max(1, 2 * settings.maxSpeedMps() / site.radio().unambiguousRateMps()), 2);
  }

  private static int windows(double visits) {
    return (int) Math.max(FEWEST_WINDOWS, Math.min(MOST_WINDOWS, PLOT_VISITS / (visits + 1)));
  }
}
