package periscope.tracking.track;

import org.jspecify.annotations.Nullable;
import periscope.signal.detect.Plot;

/** The best trajectory that ends in one plot. Instances are reused once their scan is forgotten. */
final class Hypothesis {
  final Motion motion = new Motion();
  long scan;
  @Nullable Plot plot;
  double statistic;
  float power;
  boolean overClutter;

  /** The plot's evidence if it is the first of the trajectory. */
  double asFirst;

  /** Its evidence if it follows {@link #parent}. */
  double asNext;

  @Nullable Hypothesis parent;

  /** Tells whether the parent is still the one that was linked, since it may have been reused. */
  long parentScan;

  /** Whether a track has taken the plot. */
  boolean claimed;

  /** Returns the plot before this one, if it is remembered and free. */
  @Nullable Hypothesis previous(long oldestScan) {
    return parent != null && parentScan >= oldestScan && !parent.claimed ? parent : null;
  }
}
