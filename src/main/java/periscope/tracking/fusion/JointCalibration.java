package periscope.tracking.fusion;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import periscope.io.cache.Cache;
import periscope.signal.detect.NoisePool;
import periscope.signal.detect.Scan;
import periscope.tracking.track.ScoreTail;
import periscope.tracking.track.Sighting;

/**
 * Finds the fused threshold for a false alarm rate, by running the joint tracker on the masts' own
 * noise.
 *
 * <p>False trajectories are local. So of a large network only the most crowded part is run, at its
 * share of the rate. All of it is seeded.
 */
public final class JointCalibration {
  /** More masts than this seldom see one place. */
  private static final int MOST_MASTS = 6;

  /**
   * A few seconds of a current core. For three default masts it is 2500 pictures, which fix the
   * threshold to about 0.3.
   */
  private static final double PLOTS = 5e5;

  /** These leave from 100 to 1700 scores in the tail. */
  private static final int FEWEST_PICTURES = 600;

  private static final int MOST_PICTURES = 10_000;

  /**
   * The share of the scores, from the top, that the tail is fitted to. A log likelihood ratio is
   * exponential from there on.
   */
  private static final double TAIL = 1.0 / 6;

  private JointCalibration() {}

  public static double threshold(Network whole, double falseAlarmRate) {
    return Cache.ofUser()
        .number(
            "the fused threshold",
            List.of(whole.masts(), falseAlarmRate),
            () -> measure(whole, falseAlarmRate));
  }

  private static double measure(Network whole, double falseAlarmRate) {
    Mast crowded =
        whole.masts().stream()
            .max(Comparator.comparingInt(mast -> whole.neighbours(whole.indexOf(mast.name)).length))
            .orElseThrow();
    var part =
        new Network(
            whole.masts().stream()
                .sorted(Comparator.comparingDouble(crowded::gapM))
                .limit(MOST_MASTS)
                .toList());
    var shared = new HashMap<List<Object>, NoisePool>();
    List<NoisePool> pools =
        part.masts().stream()
            .map(
                mast ->
                    shared.computeIfAbsent(
                        List.of(mast.site, mast.detector),
                        unused -> new NoisePool(mast.site, mast.detector)))
            .toList();
    double plots = pools.stream().mapToDouble(NoisePool::plotsPerScan).sum();
    var scores =
        new double[(int) Math.max(FEWEST_PICTURES, Math.min(MOST_PICTURES, PLOTS / (plots + 1)))];
    var tracker = new JointTracker(part, Double.POSITIVE_INFINITY);
    var random = new SplittableRandom(20250621);
    long[] dueNs = part.masts().stream().mapToLong(mast -> random.nextLong(mast.scanNs)).toArray();
    for (int pictures = 0; pictures < scores.length; ) {
      int next =
          IntStream.range(0, dueNs.length)
              .boxed()
              .min(Comparator.comparingLong(i -> dueNs[i]))
              .orElseThrow();
      Mast mast = part.masts().get(next);
      Scan scan = pools.get(next).draw(random, dueNs[next]);
      dueNs[next] += mast.scanNs;
      List<Sighting> sightings = scan.plots().stream().map(plot -> new Sighting(plot)).toList();
      if (tracker
          .update(new Look(mast.name, scan.timeNs(), sightings, List.of(), scan.lostBeams()))
          .isPresent()) {
        scores[pictures++] = tracker.bestScore();
      }
    }
    double rate = falseAlarmRate * part.masts().size() / whole.masts().size();
    // So few pictures give the tail's slope only roughly, but a log likelihood ratio's is no
    // steeper than exp(-x).
    return Math.max(
        ScoreTail.threshold(scores, rate, TAIL),
        ScoreTail.threshold(scores, Math.max(rate, TAIL), TAIL)
            + Math.log(Math.max(1, TAIL / rate)));
  }
}
