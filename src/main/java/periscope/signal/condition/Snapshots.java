package periscope.signal.condition;

import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.LeastSquares;
import periscope.signal.dsp.Samples;

/**
 * What the antennas heard on some pairs of neighbouring subcarriers, less all that follows the
 * streams with constant gains, which is the fixed scene.
 */
final class Snapshots {
  /**
   * Enough to place a null 27 dB deep on a transmitter at the noise's level, and deeper on louder
   * ones.
   */
  private static final int WANTED = 512;

  /** [antenna][snapshot]; the symbols of one subcarrier follow each other. */
  final ZMatrixRMaj heard;

  final int[] subcarriers;

  private final Dwell dwell;

  Snapshots(Dwell dwell, SceneLock lock, Samples received, Samples streams) {
    this.dwell = dwell;
    int[] used =
        IntStream.range(0, dwell.subcarriers).filter(q -> dwell.subcarrierWeights[q] > 0).toArray();
    int pairs = Math.min(used.length / 2, Math.max(2, WANTED / 2 / dwell.symbols));
    subcarriers =
        IntStream.range(0, 2 * pairs)
            .map(i -> used[2 * ((2 * (i / 2) + 1) * (used.length / 2) / (2 * pairs)) + i % 2])
            .toArray();
    heard = new ZMatrixRMaj(received.planes(), subcarriers.length * dwell.symbols);
    var factors = new ComplexMatrix(1, dwell.symbols);
    for (int i = 0; i < subcarriers.length; i++) {
      int q = subcarriers[i];
      for (int n = 0; n < dwell.symbols; n++) {
        lock.factor(n, q, factors, n);
      }
      ZMatrixRMaj antennas = scaled(received.atSubcarrier(q), factors);
      ComplexMatrix weights = ComplexMatrix.row(dwell.symbols, n -> dwell.symbolWeights[n]);
      LeastSquares.removeRowSpace(scaled(streams.atSubcarrier(q), weights), antennas);
      CommonOps_ZDRM.extract(
          antennas, 0, antennas.numRows, 0, dwell.symbols, heard, 0, i * dwell.symbols);
    }
  }

  /**
   * Returns how well a signal, one value a snapshot, keeps its phase against the reference from one
   * symbol to the next, or from one subcarrier to the next: near 1 for an echo, 0 for a stranger.
   */
  double coherence(ZMatrixRMaj signal) {
    var z = new ComplexMatrix(subcarriers.length, dwell.symbols);
    for (int i = 0; i < z.rows; i++) {
      for (int n = 0; n < z.columns; n++) {
        z.set(i, n, dwell.reference.re(n, subcarriers[i]), -dwell.reference.im(n, subcarriers[i]));
        z.scale(i, n, signal.getReal(0, i * z.columns + n), signal.getImag(0, i * z.columns + n));
      }
    }
    return Math.max(correlation(z, 0, 1), correlation(z, 1, 0));
  }

  /** Returns the signal-to-noise ratio that a beam would have under some nulls, up to a factor. */
  double quality(ComplexMatrix signature, Nulls nulls) {
    var weights = new double[2 * heard.numRows];
    double signal = 0;
    double noise = Double.MIN_NORMAL;
    for (int i = 0; i < subcarriers.length; i++) {
      signal += Math.pow(nulls.weigh(signature, subcarriers[i], weights), 2);
      for (int s = i * dwell.symbols; s < (i + 1) * dwell.symbols; s++) {
        double re = 0;
        double im = 0;
        for (int r = 0; r < heard.numRows; r++) {
          re += weights[2 * r] * heard.getReal(r, s) + weights[2 * r + 1] * heard.getImag(r, s);
          im += weights[2 * r] * heard.getImag(r, s) - weights[2 * r + 1] * heard.getReal(r, s);
        }
        noise += re * re + im * im;
      }
    }
    return signal / noise;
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

  /** Multiplies each column by its factor. */
  private static ZMatrixRMaj scaled(ZMatrixRMaj values, ComplexMatrix factors) {
    for (int i = 0; i < values.getDataLength(); i += 2) {
      int n = i / 2 % values.numCols;
      double re = values.data[i];
      values.data[i] = re * factors.re[n] - values.data[i + 1] * factors.im[n];
      values.data[i + 1] = re * factors.im[n] + values.data[i + 1] * factors.re[n];
    }
    return values;
  }
}
