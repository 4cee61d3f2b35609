package periscope.tracking.track;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.MainLobe;
import periscope.site.Axis;
import periscope.site.Radio;

/**
 * Splits a target's echo among the lines of many combs, each centred on its body's Doppler.
 *
 * <p>The lines may lie little more than a Doppler cell apart, so each comb's tones are made
 * orthogonal to the body's and to the ones before them. It belongs to one thread.
 */
final class CombBank {
  /** Pairs of lines, above and below the body. Later ones are weak on small drones. */
  static final int MOST_PAIRS = 4;

  /** Closer lines are not resolved. */
  private static final double LEAST_SPACING_CELLS = 1.1;

  /** Three blades at 40,000 turns a minute, which is past a racing drone. */
  private static final double MOST_SPACING_HZ = 2000;

  /** A step puts the outermost line off by under a tenth of a cell. */
  private static final double STEP_CELLS = 0.04;

  private static final int MOST_COMBS = 400;

  /** With fewer Doppler cells, a body and its lines fill the whole spectrum. */
  private static final int FEWEST_SYMBOLS = 16;

  private static final int SPECTRUM_CELLS = 128;

  /** A comb's spacing, the bins of its tones, and what makes those orthonormal. */
  private static final class Comb {
    double spacingHz;
    int[] bins = {};
    double[] whitening = {};
  }

  final int symbols;
  private final Radio radio;
  private final Fft fft;
  private final Comb[] combs;
  private final ComplexMatrix turned;
  private final ComplexMatrix still;

  /** Moves each bin's origin of time to the middle symbol, where the tones' products are real. */
  private final ComplexMatrix centring;

  private final double[] re = new double[2 * MOST_PAIRS + 1];
  private final double[] im = new double[re.length];
  private final Axis shownHz;
  private double bodyPower;
  private double bodyHz;
  private double energy;

  CombBank(Radio radio) {
    this.radio = radio;
    symbols = radio.symbols();
    fft = Fft.oversampling(8 * symbols);
    turned = new ComplexMatrix(1, symbols);
    still = new ComplexMatrix(1, symbols);
    centring = new ComplexMatrix(1, fft.length() / 2);
    centring.setRamp(0, 0, Math.PI * (symbols - 1) / fft.length());
    double span = mostSpacingCells(radio) - LEAST_SPACING_CELLS;
    combs = new Comb[(int) Math.min(MOST_COMBS, span / STEP_CELLS + 2)];
    Arrays.setAll(combs, i -> comb(LEAST_SPACING_CELLS + span * i / (combs.length - 1)));
    double mostHz = Math.min(0.5 / radio.symbolS(), 2 * MOST_SPACING_HZ);
    shownHz = new Axis(-mostHz, mostHz, SPECTRUM_CELLS);
  }

  /** Says whether a radio's CPIs can resolve any rotor's lines. */
  static boolean suits(Radio radio) {
    return radio.symbols() >= FEWEST_SYMBOLS && mostSpacingCells(radio) > LEAST_SPACING_CELLS;
  }

  int combs() {
    return combs.length;
  }

  double spacingHz(int comb) {
    return combs[comb].spacingHz;
  }

  double spacingCells(int comb) {
    return combs[comb].spacingHz * symbols * radio.symbolS();
  }

  int pairs(int comb) {
    return combs[comb].bins.length / 2;
  }

  /** Takes an echo, and the range rate of its body, which is taken out. */
  void load(ComplexMatrix samples, double rateMps) {
    bodyHz = -2 * rateMps / radio.wavelengthM();
    turned.setRamp(0, 0, radio.dopplerStepRad(rateMps));
    double sumRe = 0;
    double sumIm = 0;
    for (int n = 0; n < symbols; n++) {
      turned.scale(0, n, samples.re[n], samples.im[n]);
      sumRe += turned.re[n];
      sumIm += turned.im[n];
    }
    bodyPower = sumRe * sumRe + sumIm * sumIm;
    energy = 0;
    for (int n = 0; n < symbols; n++) {
      turned.set(0, n, turned.re[n] - sumRe / symbols, turned.im[n] - sumIm / symbols);
      energy += symbols * turned.power(0, n);
    }
    removeStill(rateMps);
    fft.load(turned, 0);
    fft.forward();
  }

  double bodyPower() {
    return bodyPower;
  }

  /** Returns the power of all but the body, summed over the Doppler cells. */
  double energy() {
    return energy;
  }

  /** Returns the power so many whole cells from the body. */
  double cell(int away) {
    return fft.power(
        Math.floorMod(Math.round((double) away * fft.length() / symbols), fft.length()));
  }

  /** Writes a comb's powers: the first line above the body, the first below, the second above… */
  void split(int index, float[] into) {
    Comb comb = combs[index];
    int tones = comb.bins.length;
    for (int i = 1; i < tones; i++) {
      int at = 2 * Math.floorMod(comb.bins[i], fft.length());
      float turnRe = centring.re[Math.abs(comb.bins[i])];
      float turnIm = Integer.signum(comb.bins[i]) * centring.im[Math.abs(comb.bins[i])];
      re[i] = fft.pairs[at] * turnRe - fft.pairs[at + 1] * turnIm;
      im[i] = fft.pairs[at] * turnIm + fft.pairs[at + 1] * turnRe;
      double sumRe = 0;
      double sumIm = 0;
      for (int j = 1; j <= i; j++) {
        sumRe += comb.whitening[i * tones + j] * re[j];
        sumIm += comb.whitening[i * tones + j] * im[j];
      }
      into[i - 1] = (float) (sumRe * sumRe + sumIm * sumIm);
    }
  }

  /** Returns the echo's spectrum, with the body's main lobe but not its sidelobes. */
  DopplerSpectrum spectrum() {
    var powers = new float[shownHz.steps()];
    double binsPerHz = radio.symbolS() * fft.length();
    int reach = (int) (shownHz.step() / 2 * binsPerHz);
    for (int cell = 0; cell < powers.length; cell++) {
      int middle = (int) Math.round((shownHz.at(cell) - bodyHz) * binsPerHz);
      for (int bin = middle - reach; bin <= middle + reach; bin++) {
        double body = bodyPower * MainLobe.power((double) bin * symbols / fft.length());
        powers[cell] =
            Math.max(powers[cell], (float) (body + fft.power(Math.floorMod(bin, fft.length()))));
      }
    }
    return new DopplerSpectrum(shownHz, powers);
  }

  /** A tree in the same cell is taken out too, if it is louder than all the rest. */
  private void removeStill(double rateMps) {
    still.setCentredRamp(0, radio.dopplerStepRad(rateMps));
    double mean = 0;
    for (int n = 0; n < symbols; n++) {
      mean += still.re[n] / symbols;
    }
    double norm = Double.MIN_NORMAL;
    double alongRe = 0;
    double alongIm = 0;
    for (int n = 0; n < symbols; n++) {
      still.re[n] -= (float) mean;
      norm += still.power(0, n);
      alongRe += turned.re[n] * still.re[n] + turned.im[n] * still.im[n];
      alongIm += turned.im[n] * still.re[n] - turned.re[n] * still.im[n];
    }
    double held = symbols * (alongRe * alongRe + alongIm * alongIm) / norm;
    if (held > energy / 2) {
      energy -= held;
      for (int n = 0; n < symbols; n++) {
        still.scale(0, n, alongRe / norm, alongIm / norm);
        turned.set(0, n, turned.re[n] - still.re[n], turned.im[n] - still.im[n]);
      }
    }
  }

  private static double mostSpacingCells(Radio radio) {
    return Math.min(radio.symbols() / 3.0, MOST_SPACING_HZ * radio.symbols() * radio.symbolS());
  }

  private Comb comb(double spacingCells) {
    var comb = new Comb();
    comb.spacingHz = spacingCells / symbols / radio.symbolS();
    int tones = 1 + 2 * Math.min(MOST_PAIRS, (int) ((symbols - 1) / 2.0 / spacingCells));
    comb.bins =
        IntStream.range(0, tones)
            .map(
                i ->
                    (i % 2 == 1 ? 1 : -1)
                        * (int)
                            Math.round((i + i % 2) / 2.0 * spacingCells * fft.length() / symbols))
            .toArray();
    var products = new DMatrixRMaj(tones, tones);
    for (int i = 0; i < tones * tones; i++) {
      double half = Math.PI * (comb.bins[i / tones] - comb.bins[i % tones]) / fft.length();
      products.data[i] = half == 0 ? 1 : Math.sin(symbols * half) / (symbols * Math.sin(half));
    }
    var cholesky = DecompositionFactory_DDRM.chol(tones, true);
    cholesky.decompose(products);
    DMatrixRMaj lower = cholesky.getT(null);
    CommonOps_DDRM.invert(lower);
    comb.whitening = lower.data;
    return comb;
  }
}
