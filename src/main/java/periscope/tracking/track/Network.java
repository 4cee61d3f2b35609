package periscope.tracking.track;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import periscope.detection.DetectorSettings;
import periscope.site.Frame;
import periscope.site.Site;

/**
 * The masts of one picture, which of them see the same sky, and how their targets move. Immutable.
 */
public final class Network {
  /** The biases of all masts are one state, whose covariance has 8 MB at this number. */
  public static final int MOST_MASTS = 256;

  /** Half of the top acceleration, kept for about this long, gives the process noise. */
  private static final double MANOEUVRE_S = 0.5;

  /**
   * In the measured recordings an echo fades for about this long, behind a tree or in a null of its
   * multipath.
   */
  private static final double FADE_S = 0.3;

  /** So that a slow radar, or a window of one scan, still rides out a few misses. */
  private static final int FEWEST_SCANS = 4;

  /** A target is known again after so many fades, which is 4 s at the least. */
  private static final int MEMORY_IN_FADES = 14;

  private final List<Mast> masts;
  private final Map<String, Integer> indices = new HashMap<>();
  private final int[][] neighbours;

  /** The shortest scan. */
  public final long periodNs;

  /** The longest time that a sensor sums its plots over. */
  public final long windowNs;

  /** For how long after its last plot a target may get its id back. */
  public final long memoryNs;

  /** The spectral density of the targets' acceleration. */
  public final double density;

  final double fadeS;
  final double maxSpeedMps;

  public Network(List<Mast> masts) {
    this.masts = List.copyOf(masts);
    masts.forEach(mast -> indices.put(mast.name, indices.size()));
    periodNs = masts.stream().mapToLong(mast -> mast.scanNs).min().orElseThrow();
    windowNs = (long) most(mast -> mast.scanNs * Math.max(FEWEST_SCANS, mast.tracker.scans()));
    density = most(mast -> Math.pow(mast.tracker.maxAccelerationMps2() / 2, 2) * MANOEUVRE_S);
    fadeS = Math.max(FADE_S, FEWEST_SCANS * periodNs * 1e-9);
    memoryNs = Math.max(windowNs, Math.round(MEMORY_IN_FADES * fadeS * 1e9));
    maxSpeedMps = most(mast -> mast.tracker.maxSpeedMps());
    neighbours =
        masts.stream()
            .map(
                mast ->
                    IntStream.range(0, masts.size())
                        .filter(other -> mast.gapM(masts.get(other)) < 0)
                        .toArray())
            .toArray(int[][]::new);
  }

  /** Returns the network of one sensor, whose frame is its site's. */
  static Network alone(Site site, DetectorSettings detector, TrackerSettings tracker) {
    return new Network(List.of(new Mast("", site, detector, tracker, Frame.SAME)));
  }

  public List<Mast> masts() {
    return masts;
  }

  public boolean has(String sensor) {
    return indices.containsKey(sensor);
  }

  public int indexOf(String sensor) {
    return requireNonNull(indices.get(sensor), sensor);
  }

  /** Returns the masts whose coverage may overlap that of one, itself among them. */
  public int[] neighbours(int mast) {
    return neighbours[mast];
  }

  /**
   * Says whether a mast's plots start no track, since they have no bearing. Two such masts alone
   * can only go by the beams that they are said to have.
   */
  boolean crosses(int mast) {
    int[] around = neighbours[mast];
    return masts.get(mast).site.rangeOnly()
        && (around.length > 2
            || Arrays.stream(around).anyMatch(other -> !masts.get(other).site.rangeOnly()));
  }

  /**
   * Returns a height's error, which is infinite where no mast measures it and none helps another.
   */
  double heightSigmaM(double filteredM) {
    return masts.size() > 1 || masts.get(0).measures(Mast.ELEVATION) || !masts.get(0).site.plain()
        ? filteredM
        : Double.POSITIVE_INFINITY;
  }

  private double most(ToDoubleFunction<Mast> figure) {
    return masts.stream().mapToDouble(figure).max().orElseThrow();
  }
}
