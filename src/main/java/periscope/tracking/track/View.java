package periscope.tracking.track;

import static periscope.tracking.track.Mast.RANGE;
import static periscope.tracking.track.Measurement.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import periscope.detection.Plot;
import periscope.site.Axis;
import periscope.site.Pose;

/** One mast's newest scan as the tracker uses it, and what is known of that mast's false plots. */
final class View {
  /** Until a body's extent is learned, its plots may scatter by this share of a range cell. */
  private static final double FIRST_EXTENT_CELLS = 0.05;

  private static final int BUCKETS = 256;

  final int index;
  final Mast mast;
  final Expectation expected;
  final Ghosts ghosts;
  final double[] firstExtent = new double[Mast.AXES];

  /** In the scan's order. */
  final List<Measurement> plots = new ArrayList<>();

  long timeNs;

  /** How many scans the mast has made. */
  long scans;

  /** The places, in the order of range, of the plots that may lie in a gate. */
  int gateStart;

  int gateEnd;

  private final boolean alone;
  private final boolean crosses;
  private final FalsePlots falsePlots;
  private final List<Measurement> pool = new ArrayList<>();
  private final List<Measurement> clear = new ArrayList<>();
  private final double fromM;
  private final double bucketsPerMetre;
  private final int[] starts = new int[BUCKETS + 2];
  private int[] byRange = new int[0];
  private double widest;

  View(Network network, int index) {
    this.index = index;
    mast = network.masts().get(index);
    alone = network.neighbours(index).length == 1;
    crosses = network.crosses(index);
    expected = new Expectation(mast);
    ghosts = new Ghosts(mast);
    falsePlots = new FalsePlots(mast);
    firstExtent[RANGE] = square(FIRST_EXTENT_CELLS * mast.cell[RANGE]);
    Axis rangeM = mast.site.scan().rangeM();
    fromM = rangeM.from();
    bucketsPerMetre = BUCKETS / (rangeM.span() + mast.cell[RANGE]);
  }

  /** Takes a scan, and gives each of its plots the density of the false ones like it. */
  void load(Pose pose, long atNs, List<Plot> made, BitSet lostBeams) {
    timeNs = atNs;
    scans++;
    expected.begin(pose, atNs, lostBeams);
    plots.clear();
    clear.clear();
    widest = 0;
    for (int i = 0; i < made.size(); i++) {
      if (pool.size() == i) {
        pool.add(new Measurement(mast, alone, crosses, pose, made.get(i)));
      }
      Measurement plot = pool.get(i);
      plot.set(pose, made.get(i));
      falsePlots.weigh(plot);
      plots.add(plot);
      if (plot.significance > Ghosts.CLEAR) {
        clear.add(plot);
      }
      widest = Math.max(widest, plot.variance[RANGE]);
    }
    ghosts.castByPlots(plots, clear);
    falsePlots.learn(plots);
    sortByRange();
  }

  /** Sets {@link #gateStart} and {@link #gateEnd} for the target that is aimed at. */
  void gate(double distance, double[] extent) {
    double reachM =
        Math.sqrt(distance * (expected.rangeVariance + widest + extent[RANGE]))
            + Math.abs(expected.path.rateMps) * mast.scanNs * 1e-9;
    gateStart = starts[bucket(expected.path.rangeM - reachM)];
    gateEnd = starts[bucket(expected.path.rangeM + reachM) + 1];
  }

  /** Returns the index in the scan of the plot at a place. */
  int plotAt(int place) {
    return byRange[place];
  }

  private int bucket(double rangeM) {
    return Math.max(0, Math.min(BUCKETS - 1, (int) ((rangeM - fromM) * bucketsPerMetre)));
  }

  /** A counting sort, which allocates only when the scan is larger than any before. */
  private void sortByRange() {
    byRange = byRange.length < plots.size() ? new int[2 * plots.size()] : byRange;
    Arrays.fill(starts, 0);
    for (int i = 0; i < plots.size(); i++) {
      starts[bucket(plots.get(i).plot.rangeM()) + 2]++;
    }
    for (int bucket = 2; bucket < starts.length; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    for (int i = 0; i < plots.size(); i++) {
      byRange[starts[bucket(plots.get(i).plot.rangeM()) + 1]++] = i;
    }
  }
}
