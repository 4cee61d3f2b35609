package periscope.track;

import java.util.BitSet;
import java.util.List;
import periscope.detect.Plot;

/** Gives each target the plot that continues it best, surest pairs first, and no plot to two. */
final class Assignment {
  /** Past this a plot is surely some target's, and only its fit says whose. */
  private static final double SURE_EVIDENCE = 10;

  private final MotionModel model;
  private final double missEvidence;
  private final Motion predicted = new Motion();
  private int[] plotOf = new int[0];
  private double[] evidenceOf = new double[0];
  private double[] preferenceOf = new double[0];
  private final BitSet takenPlots = new BitSet();
  private final BitSet servedTargets = new BitSet();
  private final BitSet outbidTargets = new BitSet();

  Assignment(MotionModel model, double missEvidence) {
    this.model = model;
    this.missEvidence = missEvidence;
  }

  void solve(List<Target> targets, List<Plot> plots) {
    if (plotOf.length < targets.size()) {
      plotOf = new int[2 * targets.size()];
      evidenceOf = new double[plotOf.length];
      preferenceOf = new double[plotOf.length];
    }
    takenPlots.clear();
    servedTargets.clear();
    outbidTargets.clear();
    for (int t = 0; t < targets.size(); t++) {
      bid(t, targets.get(t), plots);
    }
    while (true) {
      int winner = -1;
      for (int t = 0; t < targets.size(); t++) {
        if (!servedTargets.get(t)
            && plotOf[t] >= 0
            && (winner < 0 || preferenceOf[t] > preferenceOf[winner])) {
          winner = t;
        }
      }
      if (winner < 0) {
        return;
      }
      servedTargets.set(winner);
      takenPlots.set(plotOf[winner]);
      for (int t = 0; t < targets.size(); t++) {
        if (!servedTargets.get(t) && plotOf[t] == plotOf[winner]) {
          outbidTargets.set(t);
          bid(t, targets.get(t), plots);
        }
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

  private void bid(int index, Target target, List<Plot> plots) {
    plotOf[index] = -1;
    preferenceOf[index] = missEvidence;
    for (int i = 0; i < plots.size(); i++) {
      Plot plot = plots.get(i);
      if (takenPlots.get(i)) {
        continue;
      }
      model.predict(target.motion, plot.timeNs(), predicted);
      double fit = model.fit(predicted, plot);
      // The fit of a sharp plot is low for its sharpness alone, which must not lose it to noise.
      double preference =
          Math.min(plot.evidence(), SURE_EVIDENCE + Math.log(plot.statistic())) + fit;
      if (preference > preferenceOf[index]) {
        plotOf[index] = i;
        preferenceOf[index] = preference;
        evidenceOf[index] = plot.evidence() + fit;
      }
    }
  }
}
