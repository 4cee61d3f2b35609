package periscope.tracking.track;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import periscope.site.Radio;

/**
 * Finds rotors and wings in one target's echo, over many scans.
 *
 * <p>Blades come and go on both sides of the hub, so their lines stand in pairs around the body.
 * Limbs, wings, a manoeuvre and the radio's phase noise spread an echo too, but that falls off from
 * the body without gaps. The best comb is weighed against the best such skirt by their Gaussian
 * likelihoods.
 */
final class MicroDoppler {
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

  /**
   * Of a comb's power, this share must lie on both sides in the same scan. Lines that fade apart
   * have 0.5 or more, and a wing or a neighbour is on one side at a time.
   */
  private static final double LEAST_MIRRORED = 0.35;

  /** A rotor's first pair of lines has at least this share of the mean pair's power. */
  private static final double LEAST_FUNDAMENTAL = 0.2;

  /** The tip of a gull's or a pigeon's wing moves at up to about this speed. */
  private static final double WING_MPS = 6;

  /** A wing takes this share of the echo to one side. A body's own leak is ten times less. */
  private static final double LEAST_STROKE = 0.01;

  /** Noise in the cells beside the body makes a stroke of about this size. */
  private static final double NOISE_STROKE = 1;

  private static final int LINES = 2 * CombBank.MOST_PAIRS;

  private final CombBank bank;
  private final float[] lines;

  /** For each comb: twice the lesser side's power, less that share of both sides'. */
  private final float[] mirrored;

  private final float[] newest = new float[LINES];

  /** The mean power of the two cells that lie 1, 2 and so on from the body. */
  private final double[] cells;

  /** The best fit to those that never rises, and its sums from each cell outwards. */
  private final double[] skirt;

  private final double[] skirtBeyond;
  private final double[] logsBeyond;

  private double energy;
  private long scans;
  private long namedAt;
  private double rateHz;
  private final int wingCells;

  /** The mean power by which the cells just above the body pass those below, and the reverse. */
  private double upstroke;

  private double downstroke;
  private double body;
  private @Nullable DopplerSpectrum spectrum;
  private long shownNs;

  MicroDoppler(CombBank bank, Radio radio) {
    wingCells =
        (int) Math.min((bank.symbols - 1) / 2.0, Math.ceil(WING_MPS / radio.rateResolutionMps()));
    this.bank = bank;
    lines = new float[bank.combs() * LINES];
    mirrored = new float[bank.combs()];
    cells = new double[(bank.symbols - 1) / 2];
    skirt = new double[cells.length];
    skirtBeyond = new double[cells.length + 1];
    logsBeyond = new double[cells.length + 1];
  }

  /** Returns 0 if no lines have been seen lately. */
  double bladeRateHz() {
    return rateHz;
  }

  /** Says whether the echo's power swings from one side of the body to the other. */
  boolean wingbeat() {
    return scans >= MEMORY_SCANS / 2
        && rateHz == 0
        && Math.min(upstroke, downstroke) > LEAST_STROKE * body + 3 * NOISE_STROKE;
  }

  /** Keeps the spectrum of the echo that the bank holds, for a scan's report. */
  void show(long timeNs) {
    spectrum = bank.spectrum();
    shownNs = timeNs;
  }

  Optional<DopplerSpectrum> spectrumAt(long timeNs) {
    return Optional.ofNullable(timeNs == shownNs ? spectrum : null);
  }

  /** Takes in the echo that the bank holds. */
  void update() {
    int looks = (int) Math.min(++scans, MEMORY_SCANS);
    energy += (bank.energy() - energy) / looks;
    for (int i = 0; i < cells.length; i++) {
      cells[i] += ((bank.cell(i + 1) + bank.cell(-i - 1)) / 2 - cells[i]) / looks;
    }
    double stroke = 0;
    for (int i = 1; i <= wingCells; i++) {
      stroke += bank.cell(i) - bank.cell(-i);
    }
    upstroke += (Math.max(0, stroke) - upstroke) / looks;
    downstroke += (Math.max(0, -stroke) - downstroke) / looks;
    body += (bank.bodyPower() - body) / looks;
    for (int comb = 0; comb < bank.combs(); comb++) {
      bank.split(comb, newest);
      float above = 0;
      float below = 0;
      for (int i = 0, at = comb * LINES; i < 2 * bank.pairs(comb); i += 2) {
        lines[at + i] += (newest[i] - lines[at + i]) / looks;
        lines[at + i + 1] += (newest[i + 1] - lines[at + i + 1]) / looks;
        above += newest[i];
        below += newest[i + 1];
      }
      double margin = 2 * Math.min(above, below) - LEAST_MIRRORED * (above + below);
      mirrored[comb] += (float) (margin - mirrored[comb]) / looks;
    }
    if (scans % SCANS_BETWEEN_FITS == 0) {
      fit(looks);
    }
  }

  private void fit(int looks) {
    double best = skirtLikelihood() + EVIDENCE / looks;
    rateHz = scans - namedAt > MEMORY_SCANS ? 0 : rateHz;
    for (int comb = 0; comb < bank.combs(); comb++) {
      for (int pairs = 1; pairs <= bank.pairs(comb) && mirrored[comb] > 0; pairs++) {
        double likelihood = combLikelihood(comb, pairs) - PRICE_OF_A_PAIR * pairs / looks;
        if (likelihood > best) {
          best = likelihood;
          rateHz = bank.spacingHz(comb);
          namedAt = scans;
        }
      }
    }
  }

  /**
   * Each pair has a power of its own. Rotors whose rates differ spill between their lines, so the
   * floor is level only under the comb, and beyond it follows the skirt where that is lower.
   */
  private double combLikelihood(int comb, int pairs) {
    int from = comb * LINES;
    double above = 0;
    double below = 0;
    for (int i = from; i < from + 2 * pairs; i += 2) {
      above += lines[i];
      below += lines[i + 1];
    }
    // Otherwise half the true rate would fit as well, and take up the spill between the lines.
    if ((lines[from] + lines[from + 1]) * pairs < LEAST_FUNDAMENTAL * (above + below)) {
      return Double.NEGATIVE_INFINITY;
    }
    double left = energy - above - below;
    int others = bank.symbols - 1 - 2 * pairs;
    int beyond = Math.min(cells.length, (int) (pairs * bank.spacingCells(comb)) + 2);
    while (beyond < cells.length && skirt[beyond] * others > left) {
      beyond++;
    }
    int under = others - 2 * (cells.length - beyond);
    double floor = (left - 2 * skirtBeyond[beyond]) / under;
    if (!(floor > 0) || 2 * Math.min(above, below) < LEAST_MIRRORED * (above + below)) {
      return Double.NEGATIVE_INFINITY;
    }
    double product = 1;
    double shortfall = 0;
    for (int i = from; i < from + 2 * pairs; i += 2) {
      double overFloor = (lines[i] + lines[i + 1]) / 2.0 / floor;
      product *= Math.max(1, overFloor);
      shortfall += Math.max(0, 1 - overFloor);
    }
    return -(under + 2 * pairs) * Math.log(floor)
        - 2 * (logsBeyond[beyond] + Math.log(product) - shortfall);
  }

  /** Fits powers that never rise with the distance from the body, by pooling adjacent violators. */
  private double skirtLikelihood() {
    var means = new double[cells.length];
    var sizes = new int[cells.length];
    int pools = 0;
    for (double cell : cells) {
      means[pools] = cell;
      sizes[pools++] = 1;
      for (; pools > 1 && means[pools - 1] > means[pools - 2]; pools--) {
        sizes[pools - 2] += sizes[pools - 1];
        means[pools - 2] +=
            (means[pools - 1] - means[pools - 2]) * sizes[pools - 1] / sizes[pools - 2];
      }
    }
    for (int pool = pools - 1, cell = cells.length - 1; pool >= 0; pool--) {
      double log = Math.log(means[pool]);
      for (int i = 0; i < sizes[pool]; i++, cell--) {
        skirt[cell] = means[pool];
        skirtBeyond[cell] = skirtBeyond[cell + 1] + means[pool];
        logsBeyond[cell] = logsBeyond[cell + 1] + log;
      }
    }
    // With an even number of symbols, one cell lies opposite the body.
    double opposite = bank.symbols % 2 == 0 ? means[pools - 1] : 0;
    return -2 * logsBeyond[0]
        - (opposite > 0 ? Math.log(opposite) : 0)
        - (bank.symbols - 1) * Math.log(energy / (2 * skirtBeyond[0] + opposite));
  }
}
