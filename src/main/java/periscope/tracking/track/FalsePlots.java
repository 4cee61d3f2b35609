package periscope.tracking.track;

import java.util.List;
import periscope.detection.Plot;
import periscope.site.Axis;

/**
 * Learns how dense one mast's false plots are, beyond what noise gives: rain, spray, leaves, or the
 * spikes of a scene that will not cancel.
 *
 * <p>It counts the plots by band of ranges, by Doppler cell, and by the octaves of significance
 * that they pass, and holds each bin against the mean of all. So rain dulls only its own speeds,
 * and a drone that outshines the rain is as new as in clean air. There the density is 0, and costs
 * nothing.
 */
final class FalsePlots {
  /** A target's own plots are then a small part of its band. */
  private static final int CELLS_IN_A_BAND = 32;

  private static final int MOST_BINS_ON_AN_AXIS = 64;

  /** Up to 44 dB. */
  private static final int OCTAVES = 12;

  /** Counts are halved after this many scans, so they span a few seconds. */
  private static final int HALF_LIFE_SCANS = 48;

  /** The first octave starts here, so that a fainter plot is judged by those that stand out. */
  private static final double FOOT = 6;

  /** A bin may hold one target, and its count may scatter by some plots. */
  private static final double OWN_PLOTS = 1;

  private static final double CHANCE_PLOTS = 5;

  /** Noise puts no bin this far above the mean. */
  private static final double OVER_THE_MEAN = 2;

  /** False plots come in runs of a few scans, so each of a run proves less than a lone one. */
  private static final double PERSISTENCE = 3;

  private final Axis bands;
  private final Axis rates;
  private final double cellsInABin;
  private final float[] counts;
  private final float[] means = new float[OCTAVES];
  private double scans;
  private int sinceHalving;

  FalsePlots(Mast mast) {
    Axis rangeM = mast.site.scan().rangeM();
    Axis rateMps = mast.site.scan().rateMps();
    double rangeCells = 1 + rangeM.span() / mast.cell[Mast.RANGE];
    double rateCells = 1 + rateMps.span() / mast.cell[Mast.RATE];
    bands = binned(rangeM, rangeCells / CELLS_IN_A_BAND);
    rates = binned(rateMps, rateCells);
    cellsInABin = rangeCells / bands.steps() * rateCells / rates.steps() * mast.site.scan().beams();
    counts = new float[bands.steps() * rates.steps() * OCTAVES];
  }

  /** Gives a plot the density of the false ones like it, and that of the faint ones around it. */
  void weigh(Measurement plot) {
    int octave = octave(plot.significance);
    int bin = bin(plot.plot);
    plot.clutter = PERSISTENCE * excess(counts[bin + octave], means[octave]) / plot.significance;
    plot.crowd = excess(counts[bin] - counts[bin + 1], means[0] - means[1]);
  }

  private double excess(double count, double mean) {
    double beyond = count - OVER_THE_MEAN * mean - OWN_PLOTS * scans - CHANCE_PLOTS;
    return beyond > 0 ? beyond / (scans * cellsInABin) : 0;
  }

  /** Takes a scan's plots, once they know the ghosts among them. */
  void learn(List<Measurement> plots) {
    scans++;
    for (Measurement plot : plots) {
      if (plot.significance > FOOT) {
        // Where a body brings a plot to each cell, half of them are counted.
        float share = (float) (1 / (1 + plot.ghosts * plot.significance));
        for (int octave = octave(plot.significance); octave >= 0; octave--) {
          counts[bin(plot.plot) + octave] += share;
          means[octave] += share * OCTAVES / counts.length;
        }
      }
    }
    if (++sinceHalving == HALF_LIFE_SCANS) {
      sinceHalving = 0;
      scans /= 2;
      for (int i = 0; i < counts.length; i++) {
        counts[i] /= 2;
      }
      for (int octave = 0; octave < OCTAVES; octave++) {
        means[octave] /= 2;
      }
    }
  }

  private int bin(Plot plot) {
    return (bands.nearest(plot.rangeM()) * rates.steps() + rates.nearest(plot.rangeRateMps()))
        * OCTAVES;
  }

  private static int octave(double significance) {
    return Math.max(0, Math.min(OCTAVES - 1, Math.getExponent(significance / FOOT)));
  }

  /** Returns the centres of about so many bins over an axis. */
  private static Axis binned(Axis whole, double bins) {
    int count = (int) Math.max(1, Math.min(MOST_BINS_ON_AN_AXIS, Math.rint(bins)));
    double half = whole.span() / count / 2;
    return new Axis(whole.from() + half, whole.to() - half, count);
  }
}
