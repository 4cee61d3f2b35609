package periscope.tracking.track;

import org.jspecify.annotations.Nullable;
import periscope.detection.Plot;

/** A chain of plots that may be one target's, as of its last plot. */
final class Trajectory {
  /** A plot, which all the trajectories through it share. */
  static final class Mark {
    final int mast;
    final Plot plot;
    final double oneOfACrowd;

    /** Its place in its scan, and when that ended. */
    final int index;

    final long scanNs;

    /** Its evidence as the first plot of a trajectory. */
    final double asFirst;

    /** Whether a target has taken it. */
    boolean claimed;

    Mark(int mast, Measurement plot, int index, long scanNs, double asFirst) {
      this.mast = mast;
      this.plot = plot.plot;
      oneOfACrowd = plot.oneOfACrowd();
      this.index = index;
      this.scanNs = scanNs;
      this.asFirst = asFirst;
    }
  }

  final Mark mark;

  /** The log likelihood ratio against noise of all its plots, as of the last. */
  final double sum;

  /** That, with the misses since, and without what is older than the window. */
  double score;

  @Nullable Trajectory parent;

  /** Lent by the search while the trajectory is open. */
  final Kinematics kinematics;

  private double missed;

  Trajectory(Mark mark, Kinematics kinematics, @Nullable Trajectory parent, double gained) {
    this.mark = mark;
    this.kinematics = kinematics;
    this.parent = parent;
    sum = gained + (parent == null ? 0 : parent.sum + parent.missed);
  }

  void miss(double evidence) {
    missed += evidence;
    score += evidence;
  }

  /** Scores it on the plots after a time, and says whether it has any and all of those are free. */
  boolean scoreAfter(long timeNs) {
    Trajectory first = this;
    boolean free = !mark.claimed;
    while (first.parent != null && first.parent.mark.scanNs > timeNs) {
      first = first.parent;
      free &= !first.mark.claimed;
    }
    // Otherwise a lasting trajectory would keep its whole past alive.
    first.parent = null;
    score = sum + missed - first.sum + first.mark.asFirst;
    return free && mark.scanNs > timeNs;
  }
}
