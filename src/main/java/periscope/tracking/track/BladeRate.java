package periscope.tracking.track;

/**
 * Estimates the spacing of one target's rotor lines, over many scans.
 *
 * <p>Blades come and go on both sides of the hub, so their lines stand in pairs around the body.
 * Limbs, wings, a manoeuvre and the radio's phase noise spread an echo too, but that falls off from
 * the body without gaps. The best comb is weighed against the best such skirt by their Gaussian
 * likelihoods.
 */
final class BladeRate {
  /** A second at the default site; rotors change their speed about that fast. */
  private static final int MEMORY_SCANS = 16;

  /** A quarter of the scans that a fit spans; more often would say little that is new. */
  private static final int SCANS_BETWEEN_FITS = 4;

  /**
   * The log likelihood ratio that names a rate. The best of all combs gets 10 from noise once in
   * 1e4.
   */
  private static final double EVIDENCE = 15;

  /** What a further pair of lines must add to that. */
  private static final double PRICE_OF_A_PAIR = 2;

  /** Something else at the same range makes a line on one side only. */
  private static final double MOST_IMBALANCE = 4;

  private static final int LINES = 2 * CombBank.MOST_PAIRS;

  private final CombBank bank;
  private final float[] lines;
  private final float[] newest = new float[LINES];

  /** The mean power of the two cells that lie 1, 2 and so on from the body. */
  private final double[] cells;

  private double energy;
  private long scans;
  private long namedAt;
  private double rateHz;

  BladeRate(CombBank bank) {
    this.bank = bank;
    lines = new float[bank.combs() * LINES];
    cells = new double[(bank.symbols - 1) / 2];
  }

  /** Returns 0 if no lines have been seen lately. */
  double hertz() {
    return rateHz;
  }

  /** Takes in the echo that the bank holds. */
  void update() {
    int looks = (int) Math.min(++scans, MEMORY_SCANS);
    energy += (bank.energy() - energy) / looks;
    for (int i = 0; i < cells.length; i++) {
      cells[i] += ((bank.cell(i + 1) + bank.cell(-i - 1)) / 2 - cells[i]) / looks;
    }
    for (int comb = 0; comb < bank.combs(); comb++) {
      bank.split(comb, newest);
      for (int i = 0; i < 2 * bank.pairs(comb); i++) {
        lines[comb * LINES + i] += (newest[i] - lines[comb * LINES + i]) / looks;
      }
    }
    if (scans % SCANS_BETWEEN_FITS == 0) {
      fit(looks);
    }
  }

  private void fit(int looks) {
    double best = skirtLikelihood() + EVIDENCE / looks;
    rateHz = scans - namedAt > MEMORY_SCANS ? 0 : rateHz;
    for (int comb = 0; comb < bank.combs(); comb++) {
      for (int pairs = 1; pairs <= bank.pairs(comb); pairs++) {
        double likelihood = combLikelihood(comb * LINES, pairs) - PRICE_OF_A_PAIR * pairs / looks;
        if (likelihood > best) {
          best = likelihood;
          rateHz = bank.spacingHz(comb);
          namedAt = scans;
        }
      }
    }
  }

  /** Each pair has a power of its own, over a white floor. */
  private double combLikelihood(int from, int pairs) {
    double above = 0;
    double below = 0;
    for (int i = from; i < from + 2 * pairs; i += 2) {
      above += lines[i];
      below += lines[i + 1];
    }
    int others = bank.symbols - 1 - 2 * pairs;
    double floor = (energy - above - below) / others;
    if (!(floor > 0) || Math.max(above, below) > MOST_IMBALANCE * Math.min(above, below)) {
      return Double.NEGATIVE_INFINITY;
    }
    double product = 1;
    double shortfall = 0;
    for (int i = from; i < from + 2 * pairs; i += 2) {
      double overFloor = (lines[i] + lines[i + 1]) / 2.0 / floor;
      product *= Math.max(1, overFloor);
      shortfall += Math.max(0, 1 - overFloor);
    }
    return -(bank.symbols - 1) * Math.log(floor) - 2 * Math.log(product) + 2 * shortfall;
  }

  /** Fits powers that never rise with the distance from the body, by pooling adjacent violators. */
  private double skirtLikelihood() {
    var means = new double[cells.length];
    var sizes = new int[cells.length];
    int pools = 0;
    double sum = 0;
    for (double cell : cells) {
      sum += 2 * cell;
      means[pools] = cell;
      sizes[pools++] = 1;
      for (; pools > 1 && means[pools - 1] > means[pools - 2]; pools--) {
        sizes[pools - 2] += sizes[pools - 1];
        means[pools - 2] +=
            (means[pools - 1] - means[pools - 2]) * sizes[pools - 1] / sizes[pools - 2];
      }
    }
    // With an even number of symbols, one cell lies opposite the body.
    double likelihood = bank.symbols % 2 == 0 ? -Math.log(means[pools - 1]) : 0;
    double toEnergy = energy / (sum + (bank.symbols % 2 == 0 ? means[pools - 1] : 0));
    for (int pool = 0; pool < pools; pool++) {
      likelihood -= 2 * sizes[pool] * Math.log(means[pool]);
    }
    return likelihood - (bank.symbols - 1) * Math.log(toEnergy);
  }
}
