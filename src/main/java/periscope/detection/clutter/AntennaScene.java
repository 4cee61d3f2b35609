package periscope.detection.clutter;

import java.nio.FloatBuffer;
import periscope.dsp.ComplexMatrix;
import periscope.site.beam.Precoder;

/**
 * One beam's fixed scene against what leaves each antenna, which no change of the users' beams
 * alters.
 *
 * <p>A plan shows the scene h only along its streams' columns, as m = h F. This keeps a Kalman
 * estimate of h on each subcarrier. It takes in what a plan has learned when that plan ends, and
 * says what to expect under the next one, and how surely.
 */
final class AntennaScene {
  /** Of covariance for one beam, 16 MB. A larger array learns its scene anew under each plan. */
  private static final long MOST_ENTRIES = 1 << 20;

  /** The share of the scene's power by which it may have changed unseen in one plan's time. */
  private static final double DRIFT = 1e-6;

  private final int antennas;

  /** For each subcarrier, h and its covariance, row by row, as I, Q pairs. */
  private final double[][] means;

  private final double[][] covariances;
  private final double prior;
  private final double[] column;
  private final double[] spread;

  /** Starts with no knowledge but a stream's mean power in the scene. */
  AntennaScene(Precoder precoder, int subcarriers, double power) {
    antennas = precoder.antennas();
    prior = power;
    means = new double[subcarriers][2 * antennas];
    covariances = new double[subcarriers][2 * antennas * antennas];
    column = new double[2 * antennas];
    spread = new double[2 * antennas];
    widen(prior);
  }

  static boolean fits(Precoder precoder, int subcarriers) {
    return precoder.antennas() > 0
        && (long) precoder.antennas() * precoder.antennas() * subcarriers <= MOST_ENTRIES;
  }

  /** Takes a model that has the variances noise / information, laid out alike, under a precoder. */
  void absorb(Precoder precoder, ComplexMatrix model, float[] information, double noise) {
    FloatBuffer pairs = precoder.pairs();
    for (int q = 0; q < model.columns; q++) {
      for (int k = 0, i = q; k < model.rows; k++, i += model.stride) {
        double variance = look(pairs, k, q);
        if (information[i] > 0 && variance > 0) {
          // The model began from this estimate, so it replaces it along the column and is not added
          // to it.
          move(
              q,
              (model.re[i] - expectedRe(q)) / variance,
              (model.im[i] - expectedIm(q)) / variance);
          narrow(q, (variance - noise / information[i]) / (variance * variance));
        }
      }
    }
    widen(DRIFT * prior);
  }

  /** Writes the model and its information under a precoder. */
  void predict(Precoder precoder, ComplexMatrix model, float[] information, double noise) {
    FloatBuffer pairs = precoder.pairs();
    for (int q = 0; q < model.columns; q++) {
      for (int k = 0; k < model.rows; k++) {
        double variance = look(pairs, k, q);
        model.set(k, q, expectedRe(q), expectedIm(q));
        information[k * model.stride + q] = variance > 0 ? (float) (noise / variance) : 0;
      }
    }
  }

  /** Loads a stream's column f, sets the spread to C conj(f), and returns the variance of h f. */
  private double look(FloatBuffer pairs, int stream, int q) {
    for (int j = 0; j < antennas; j++) {
      int at = 2 * ((stream * antennas + j) * means.length + q);
      column[2 * j] = pairs.get(at);
      column[2 * j + 1] = pairs.get(at + 1);
    }
    double[] covariance = covariances[q];
    double variance = 0;
    for (int i = 0, at = 0; i < column.length; i += 2) {
      double re = 0;
      double im = 0;
      for (int j = 0; j < column.length; j += 2, at += 2) {
        re += covariance[at] * column[j] + covariance[at + 1] * column[j + 1];
        im += covariance[at + 1] * column[j] - covariance[at] * column[j + 1];
      }
      spread[i] = re;
      spread[i + 1] = im;
      variance += column[i] * re - column[i + 1] * im;
    }
    return variance;
  }

  private double expectedRe(int q) {
    double sum = 0;
    for (int j = 0; j < column.length; j += 2) {
      sum += means[q][j] * column[j] - means[q][j + 1] * column[j + 1];
    }
    return sum;
  }

  private double expectedIm(int q) {
    double sum = 0;
    for (int j = 0; j < column.length; j += 2) {
      sum += means[q][j] * column[j + 1] + means[q][j + 1] * column[j];
    }
    return sum;
  }

  private void move(int q, double re, double im) {
    for (int j = 0; j < spread.length; j += 2) {
      means[q][j] += spread[j] * re - spread[j + 1] * im;
      means[q][j + 1] += spread[j] * im + spread[j + 1] * re;
    }
  }

  private void narrow(int q, double weight) {
    double[] covariance = covariances[q];
    for (int i = 0, at = 0; i < spread.length; i += 2) {
      for (int j = 0; j < spread.length; j += 2, at += 2) {
        covariance[at] -= weight * (spread[i] * spread[j] + spread[i + 1] * spread[j + 1]);
        covariance[at + 1] -= weight * (spread[i + 1] * spread[j] - spread[i] * spread[j + 1]);
      }
    }
  }

  private void widen(double variance) {
    for (double[] covariance : covariances) {
      for (int j = 0; j < antennas; j++) {
        covariance[2 * j * (antennas + 1)] += variance;
      }
    }
  }
}
