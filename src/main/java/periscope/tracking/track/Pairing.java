package periscope.tracking.track;

/** The hypothesis that a target has made a plot. Instances are used again in the next scan. */
final class Pairing {
  Measurement plot;

  /** The plot's place in its scan. */
  int index;

  /** Each of the target's models, with the plot taken in. */
  final Kinematics[] updated = Motion.states();

  /** The plot's density under each model, times that model's probability; and their sum. */
  final double[] densities = new double[Motion.MODELS];

  double density;

  /** The innovations and then their variances, under the likeliest model. */
  final double[] innovations = new double[2 * Mast.AXES];

  /** The likelihood that the target made the plot, against that something else did. */
  double ratio;

  /** The target's message to the plot: the odds that it claims it. */
  double claim;

  /** The plot's message to the target: the probability that no other target has it. */
  double free;

  /** That the hypothesis is true, if the target exists. */
  double probability;

  Pairing(Measurement plot) {
    this.plot = plot;
  }
}
