package periscope.tracking.track;

import java.util.BitSet;
import java.util.List;
import periscope.signal.detect.Plot;

/**
 * Gives plots to targets so that the sum of their log likelihoods is highest, and no plot to two
 * (global nearest neighbour). The matching is only solved when two targets want the same plot.
 */
final class Assignment {
  /** Past this a plot is surely some target's, and only its fit says whose. */
  private static final double SURE_EVIDENCE = 10;

  /** Small enough that a ghost only gets a plot which no real target wants. */
  private static final double GHOST_WEIGHT = 1e-3;

  private final MotionModel model;
  private final double missEvidence;
  private final Motion predicted = new Motion();
  private int[] plotOf = new int[0];
  private double[] evidenceOf = new double[0];
  private final BitSet takenPlots = new BitSet();
  private final BitSet outbidTargets = new BitSet();

  Assignment(MotionModel model, double missEvidence) {
    this.model = model;
    this.missEvidence = missEvidence;
  }

  void solve(List<Target> targets, List<Plot> plots) {
    if (plotOf.length < targets.size()) {
      plotOf = new int[2 * targets.size()];
      evidenceOf = new double[plotOf.length];
    }
    takenPlots.clear();
    outbidTargets.clear();
    boolean contested = false;
    for (int t = 0; t < targets.size(); t++) {
      plotOf[t] = favourite(targets.get(t), plots);
      if (plotOf[t] >= 0) {
        contested |= takenPlots.get(plotOf[t]);
        takenPlots.set(plotOf[t]);
      }
    }
    if (contested) {
      match(targets, plots);
    }
    for (int t = 0; t < targets.size(); t++) {
      if (plotOf[t] >= 0) {
        evidenceOf[t] = plots.get(plotOf[t]).evidence() + fit(targets.get(t), plots.get(plotOf[t]));
      }
    }
  }

  /** Returns the index of a target's plot, or −1. */
  int plotOf(int target) {
    return plotOf[target];
  }

  double evidenceOf(int target) {
    return evidenceOf[target];
  }

  /** Says whether a target's best plot went to another, as it does while two targets cross. */
  boolean outbid(int target) {
    return outbidTargets.get(target);
  }

  boolean taken(int plot) {
    return takenPlots.get(plot);
  }

  private int favourite(Target target, List<Plot> plots) {
    int best = -1;
    double bestGain = 0;
    for (int i = 0; i < plots.size(); i++) {
      double gain = gain(target, plots.get(i));
      if (gain > bestGain) {
        best = i;
        bestGain = gain;
      }
    }
    return best;
  }

  /** Settles a contest for plots. */
  private void match(List<Target> targets, List<Plot> plots) {
    int[] matched =
        Matching.best(
            targets.size(),
            plots.size(),
            (t, i) ->
                plotOf[t] < 0
                    ? 0
                    : gain(targets.get(t), plots.get(i))
                        * (targets.get(t).independence < 0 ? GHOST_WEIGHT : 1));
    takenPlots.clear();
    for (int t = 0; t < targets.size(); t++) {
      outbidTargets.set(t, matched[t] != plotOf[t]);
      plotOf[t] = matched[t];
      if (plotOf[t] >= 0) {
        takenPlots.set(plotOf[t]);
      }
    }
  }

  /** Returns how much better a target is explained with a plot than with a miss. */
  private double gain(Target target, Plot plot) {
    // The fit of a sharp plot is low for its sharpness alone, which must not lose it to noise.
    return Math.min(plot.evidence(), SURE_EVIDENCE + Math.log(plot.statistic()))
        + fit(target, plot)
        - missEvidence;
  }

  private double fit(Target target, Plot plot) {
    model.predict(target.motion, plot.timeNs(), predicted);
    return model.fit(predicted, plot);
  }
}
