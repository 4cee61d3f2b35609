package periscope.tracking.fusion;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The masts of one picture, which of them see the same sky, and how their targets move. Immutable.
 */
public final class Network {
  /** The biases of all masts are one state, whose covariance has 8 MB at this number. */
  public static final int MOST_MASTS = 256;

  /** Half of the top acceleration, kept for about this long, gives the process noise. */
  private static final double MANOEUVRE_S = 0.5;

  private final List<Mast> masts;
  private final Map<String, Integer> indices = new HashMap<>();
  private final int[][] neighbours;

  /** The shortest scan. */
  final long periodNs;

  /** The longest time that a sensor sums its plots over. */
  final long windowNs;

  /** The spectral density of the targets' acceleration. */
  final double density;

  public Network(List<Mast> masts) {
    this.masts = List.copyOf(masts);
    masts.forEach(mast -> indices.put(mast.name, indices.size()));
    periodNs = masts.stream().mapToLong(mast -> mast.scanNs).min().orElseThrow();
    windowNs =
        masts.stream()
            .mapToLong(mast -> mast.scanNs * Math.max(3, mast.tracker.scans()))
            .max()
            .orElseThrow();
    density =
        masts.stream()
            .mapToDouble(mast -> Math.pow(mast.tracker.maxAccelerationMps2() / 2, 2) * MANOEUVRE_S)
            .max()
            .orElseThrow();
    neighbours =
        masts.stream()
            .map(
                mast ->
                    IntStream.range(0, masts.size())
                        .filter(other -> mast.gapM(masts.get(other)) < 0)
                        .toArray())
            .toArray(int[][]::new);
  }

  public List<Mast> masts() {
    return masts;
  }

  public long periodNs() {
    return periodNs;
  }

  public boolean has(String sensor) {
    return indices.containsKey(sensor);
  }

  int indexOf(String sensor) {
    return requireNonNull(indices.get(sensor), sensor);
  }

  /** Returns the masts whose coverage may overlap that of one, itself among them. */
  int[] neighbours(int mast) {
    return neighbours[mast];
  }
}
