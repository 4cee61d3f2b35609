package periscope.tracking.track;

import static periscope.tracking.track.Mast.AXES;
import static periscope.tracking.track.Mast.AZIMUTH;
import static periscope.tracking.track.Mast.ELEVATION;
import static periscope.tracking.track.Mast.RANGE;
import static periscope.tracking.track.Mast.RATE;
import static periscope.tracking.track.Measurement.square;

import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.detection.Evidence;
import periscope.detection.Plot;

/**
 * How one mast sees one target: how strong and how wide its echo is, and whether that has faded.
 *
 * <p>The echo is a Swerling I one of a learned mean, which a Markov chain switches off for a while
 * now and then. So a strong target coasts through a fade, and takes no plot of noise for its own.
 */
final class Aspect {
  /** In the measured recordings, a mover is in a fade for about a tenth of the time. */
  private static final double FADED_SHARE = 0.1;

  /** However strong an echo, the detector loses it this often. */
  private static final double LEAST_MISS = 0.05;

  /** The share of the plots whose size is unlike the mean, for each factor of e in size. */
  private static final double STRAY_SIZE = 0.003;

  /** Means are taken over about seven scans. */
  private static final double GAIN = 0.15;

  /** A variance needs more, about ten. */
  private static final double EXTENT_GAIN = 0.1;

  /** The variance that the body adds to its plots on each axis (Myers and Tapley, 1976). */
  final double[] extent = new double[AXES];

  /** The probability that the echo has not faded. */
  double visible = 1 - FADED_SHARE;

  /** The mean of its plots, over the noise. */
  double power;

  /** The last plot that was likely its own. */
  @Nullable Plot plot;

  /** The first such plot. */
  @Nullable Plot origin;

  /** The plot that it should make in the scan that is being taken, once it has made one. */
  @Nullable Plot expected;

  /** When the mast last had the target in its reach. */
  long inReachNs;

  private final Mast mast;
  private final double faintest;
  private final double[] mostExtent;
  private final double[] lastInnovation = new double[AXES];

  /** The mean significance of its cell. */
  private double level;

  private int count;

  Aspect(Mast mast) {
    this.mast = mast;
    // A target spends part of its time at a beam's edge.
    faintest = 1 + Evidence.faintestSnr(mast.tracker.scans()) / 2;
    level = faintest;
    mostExtent = new double[AXES];
    mostExtent[AZIMUTH] = square(mast.cell[AZIMUTH] / 2);
    mostExtent[ELEVATION] = square(mast.cell[ELEVATION] / 2);
    mostExtent[RANGE] = square(Math.max(1.5 * mast.cell[RANGE], Ghosts.DEPTH_M / 2));
    mostExtent[RATE] = square(Math.max(mast.cell[RATE] / 2, Ghosts.SPREAD_MPS));
  }

  /** Starts with one of a trajectory's plots, which come newest first. */
  void recall(Plot earlier, double[] startExtent) {
    count++;
    origin = plot == null ? earlier : origin;
    double above = Evidence.significance(earlier.evidence()) - mast.detector.plotThreshold();
    // The search chose these plots for being strong, and left out the misses.
    level = Math.max(faintest, level + (above / 2 - level) / count);
    power += (earlier.power() - power) / count;
    plot = plot == null ? earlier : plot;
    visible = 1;
    System.arraycopy(startExtent, 0, extent, 0, AXES);
  }

  /** Lets one of the mast's scans pass. */
  void predict(double fadeS) {
    double forgotten = -Math.expm1(-mast.scanNs * 1e-9 / fadeS);
    visible += forgotten * (1 - FADED_SHARE - visible);
  }

  /** Returns the probability of a plot in a scan that looks at the target. */
  double detection() {
    return visible * (1 - miss());
  }

  /** Returns the density of a plot's significance. */
  double density(double significance) {
    return visible * (Math.exp(-significance / level) / level + STRAY_SIZE / significance);
  }

  /**
   * Learns from a scan's pairings.
   *
   * @param none the probability that the target had no plot
   * @param exposure the share of a whole look that the scan had at it
   */
  void update(List<Pairing> pairings, double none, double exposure) {
    double unfaded = visible * (1 - exposure * (1 - miss())) / (1 - exposure * detection());
    visible = 1 - none * (1 - unfaded);
    // Under the threshold, a cell lies about halfway up.
    double step = none * unfaded * exposure * (mast.detector.plotThreshold() / 2 - level);
    for (Pairing pairing : pairings) {
      double gain = GAIN * pairing.probability;
      step += pairing.probability * (pairing.plot.significance - level);
      power += gain * (pairing.plot.plot.power() - power);
      learnExtent(pairing);
      plot = pairing.probability > 0.5 ? pairing.plot.plot : plot;
      origin = origin == null ? plot : origin;
    }
    level = Math.max(faintest, level + GAIN * step);
  }

  /** Says whether the mast has had a plot of it since a time. */
  boolean seenSince(long timeNs) {
    return plot != null && plot.timeNs() > timeNs;
  }

  /** Says whether it has, and the echo has not faded since. */
  boolean shows(long timeNs) {
    return visible > 0.5 && seenSince(timeNs);
  }

  /** Only what changes from plot to plot counts. An offset that lasts is a manoeuvre. */
  private void learnExtent(Pairing pairing) {
    for (int axis = 0; axis < AXES; axis++) {
      double change = pairing.innovations[axis] - lastInnovation[axis];
      double excess = square(change) / 2 - pairing.innovations[AXES + axis];
      extent[axis] += EXTENT_GAIN * pairing.probability * excess;
      extent[axis] = Math.max(0, Math.min(mostExtent[axis], extent[axis]));
      lastInnovation[axis] += pairing.probability * change;
    }
  }

  private double miss() {
    return Math.max(LEAST_MISS, -Math.expm1(-mast.detector.plotThreshold() / level));
  }
}
