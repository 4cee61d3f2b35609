package periscope.dsp;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;

/** The few operations on complex matrices that calibration needs, each into a new matrix. */
public final class Algebra {
  private Algebra() {}

  public static ZMatrixRMaj times(ZMatrixRMaj a, ZMatrixRMaj b) {
    var product = new ZMatrixRMaj(a.numRows, b.numCols);
    CommonOps_ZDRM.mult(a, b, product);
    return product;
  }

  public static ZMatrixRMaj adjoint(ZMatrixRMaj a) {
    return CommonOps_ZDRM.transposeConjugate(a, null);
  }

  /** Returns Σ conj(a) b, as its real and imaginary part. */
  public static double[] dot(ZMatrixRMaj a, ZMatrixRMaj b) {
    var sum = new double[2];
    for (int i = 0; i < a.getDataLength(); i += 2) {
      sum[0] += a.data[i] * b.data[i] + a.data[i + 1] * b.data[i + 1];
      sum[1] += a.data[i] * b.data[i + 1] - a.data[i + 1] * b.data[i];
    }
    return sum;
  }

  public static double energy(ZMatrixRMaj a) {
    return dot(a, a)[0];
  }

  /** Adds a complex multiple of one matrix to another, in place. */
  public static void add(ZMatrixRMaj sum, double re, double im, ZMatrixRMaj term) {
    for (int i = 0; i < sum.getDataLength(); i += 2) {
      sum.data[i] += re * term.data[i] - im * term.data[i + 1];
      sum.data[i + 1] += re * term.data[i + 1] + im * term.data[i];
    }
  }

  public static ZMatrixRMaj scaled(ZMatrixRMaj a, double re, double im) {
    ZMatrixRMaj result = a.createLike();
    add(result, re, im, a);
    return result;
  }

  /** Returns the leading eigenvector of a Hermitian matrix, by power iteration, at a norm of 1. */
  public static ZMatrixRMaj leading(ZMatrixRMaj hermitian, int rounds) {
    var vector = new ZMatrixRMaj(hermitian.numRows, 1);
    var random = new SplittableRandom(1);
    Arrays.setAll(vector.data, i -> random.nextGaussian());
    ZMatrixRMaj unit = scaled(hermitian, 1 / (Math.sqrt(energy(hermitian)) + Double.MIN_NORMAL), 0);
    for (int round = 0; round < rounds; round++) {
      vector = times(unit, vector);
      vector = scaled(vector, 1 / Math.sqrt(energy(vector) + Double.MIN_NORMAL), 0);
    }
    return vector;
  }
}
