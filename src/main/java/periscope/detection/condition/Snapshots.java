package periscope.detection.condition;

import java.util.Arrays;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Pairs;
import periscope.dsp.Samples;
import periscope.site.Radio;

/**
 * What the antennas heard on some pairs of neighbouring subcarriers, less all that follows the
 * streams with constant gains, which is the fixed scene. One is filled again for every look.
 */
public final class Snapshots {
  /**
   * Enough to place a null 27 dB deep on a transmitter at the noise's level, and deeper on louder
   * ones.
   */
  private static final int WANTED = 512;

  /** For each antenna, I, Q pairs; the symbols of one subcarrier follow each other. */
  final double[][] heard;

  /** Working memory of the same shape. */
  final double[][] left;

  final double[] signal;

  private final Corrections corrections;
  private final int symbols;
  private final int[] subcarriers;
  private final int[] used;
  private final ComplexMatrix factors;
  private final ComplexMatrix demodulated;

  /** What was sent along the beam, [snapshot's subcarrier][symbol]. */
  private final ComplexMatrix reference;

  private final double[] row;
  private final double[] weights;
  private double[][] basis = {};

  public Snapshots(Radio radio, Corrections corrections, int antennas) {
    this.corrections = corrections;
    symbols = radio.symbols();
    subcarriers = new int[2 * Math.min(radio.subcarriers() / 2, Math.max(2, WANTED / 2 / symbols))];
    used = new int[radio.subcarriers()];
    signal = new double[2 * subcarriers.length * symbols];
    heard = new double[antennas][signal.length];
    left = new double[antennas][signal.length];
    factors = new ComplexMatrix(1, symbols);
    demodulated = new ComplexMatrix(subcarriers.length, symbols);
    reference = new ComplexMatrix(subcarriers.length, symbols);
    row = new double[2 * symbols];
    weights = new double[2 * antennas];
  }

  /**
   * Takes them from a CPI that was just corrected. Says whether it has the samples to tell the
   * scene from the rest.
   */
  boolean take(Samples received, Samples streams, ComplexMatrix mixing) {
    int count = 0;
    for (int q = 0; q < used.length; q++) {
      used[count] = q;
      count += corrections.subcarrierWeight(q) > 0 ? 1 : 0;
    }
    if (received.planes() < 2 || symbols < 2 * streams.planes() || count < 2) {
      return false;
    }
    basis = basis.length == streams.planes() ? basis : new double[streams.planes()][row.length];
    for (int i = 0; i < subcarriers.length; i++) {
      int q = used[2 * ((i | 1) * (count / 2) / subcarriers.length) + i % 2];
      subcarriers[i] = q;
      for (int n = 0; n < symbols; n++) {
        factors.set(0, n, corrections.symbolWeight(n), 0);
        double re = 0;
        double im = 0;
        for (int k = 0, at = streams.index(0, n, q);
            k < basis.length;
            at = streams.index(++k, n, q)) {
          re +=
              (double) streams.re(at) * mixing.re(k, q) - (double) streams.im(at) * mixing.im(k, q);
          im +=
              (double) streams.re(at) * mixing.im(k, q) + (double) streams.im(at) * mixing.re(k, q);
        }
        reference.set(i, n, factors.re[n] * re, factors.re[n] * im);
      }
      for (int k = 0; k < basis.length; k++) {
        double energy = read(streams, k, q, k, basis[k]);
        // What is left of a stream that only repeats the others is rounding.
        if (Pairs.normalise(basis[k]) < 1e-10 * energy) {
          Arrays.fill(basis[k], 0);
        }
      }
      for (int n = 0; n < symbols; n++) {
        corrections.factor(n, q, factors);
      }
      for (int r = 0; r < received.planes(); r++) {
        read(received, r, q, basis.length, row);
        System.arraycopy(row, 0, heard[r], i * row.length, row.length);
      }
    }
    return true;
  }

  /**
   * Returns how well {@link #signal} keeps its phase against the reference from one symbol to the
   * next, or from one subcarrier to the next: near 1 for an echo, 0 for a stranger.
   */
  double coherence() {
    for (int i = 0, at = 0; i < subcarriers.length; i++) {
      for (int n = 0; n < symbols; n++, at += 2) {
        demodulated.set(i, n, reference.re(i, n), -reference.im(i, n));
        demodulated.scale(i, n, signal[at], signal[at + 1]);
      }
    }
    return Math.max(correlation(demodulated, 0, 1), correlation(demodulated, 1, 0));
  }

  /** Returns the signal-to-noise ratio that a beam would have under some nulls, up to a factor. */
  double quality(ComplexMatrix signature, Nulls nulls) {
    double echo = 0;
    double noise = Double.MIN_NORMAL;
    for (int i = 0; i < subcarriers.length; i++) {
      echo += Math.pow(nulls.weigh(signature, subcarriers[i], weights), 2);
      for (int at = i * row.length; at < (i + 1) * row.length; at += 2) {
        double re = 0;
        double im = 0;
        for (int r = 0; r < heard.length; r++) {
          re += weights[2 * r] * heard[r][at] + weights[2 * r + 1] * heard[r][at + 1];
          im += weights[2 * r] * heard[r][at + 1] - weights[2 * r + 1] * heard[r][at];
        }
        noise += re * re + im * im;
      }
    }
    return echo / noise;
  }

  /**
   * Reads a plane's subcarrier under the factors, less so many rows of the basis. Returns its whole
   * energy.
   */
  private double read(Samples samples, int plane, int q, int rows, double[] into) {
    for (int n = 0; n < symbols; n++) {
      int i = samples.index(plane, n, q);
      into[2 * n] = (double) samples.re(i) * factors.re[n] - (double) samples.im(i) * factors.im[n];
      into[2 * n + 1] =
          (double) samples.re(i) * factors.im[n] + (double) samples.im(i) * factors.re[n];
    }
    double energy = Pairs.energy(into);
    for (int k = 0; k < rows; k++) {
      Pairs.takeOut(basis[k], 1, into);
    }
    return energy;
  }

  private static double correlation(ComplexMatrix z, int rowLag, int columnLag) {
    double re = 0;
    double im = 0;
    double energy = Double.MIN_NORMAL;
    for (int i = 0; i + rowLag < z.rows; i += 1 + rowLag) {
      for (int n = 0; n + columnLag < z.columns; n++) {
        double otherRe = z.re(i + rowLag, n + columnLag);
        double otherIm = z.im(i + rowLag, n + columnLag);
        re += z.re(i, n) * otherRe + z.im(i, n) * otherIm;
        im += z.im(i, n) * otherRe - z.re(i, n) * otherIm;
        energy += Math.sqrt(z.power(i, n) * z.power(i + rowLag, n + columnLag));
      }
    }
    return Math.hypot(re, im) / energy;
  }
}
