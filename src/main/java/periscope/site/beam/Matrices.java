package periscope.site.beam;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** Small conveniences over EJML's complex matrices, and vectors of I, Q pairs. */
final class Matrices {
  private Matrices() {}

  static ZMatrixRMaj times(ZMatrixRMaj a, ZMatrixRMaj b) {
    var product = new ZMatrixRMaj(a.numRows, b.numCols);
    if (a.numCols > 0) {
      CommonOps_ZDRM.mult(a, b, product);
    }
    return product;
  }

  static ZMatrixRMaj adjoint(ZMatrixRMaj a) {
    var adjoint = new ZMatrixRMaj(a.numCols, a.numRows);
    CommonOps_ZDRM.transposeConjugate(a, adjoint);
    return adjoint;
  }

  /** Returns a + factor · b. */
  static ZMatrixRMaj plus(ZMatrixRMaj a, double factor, ZMatrixRMaj b) {
    var sum = new ZMatrixRMaj(a.numRows, a.numCols);
    for (int i = 0; i < sum.data.length; i++) {
      sum.data[i] = a.data[i] + factor * b.data[i];
    }
    return sum;
  }

  static ZMatrixRMaj scaled(ZMatrixRMaj a, double factor) {
    ZMatrixRMaj scaled = a.copy();
    for (int i = 0; i < scaled.data.length; i++) {
      scaled.data[i] *= factor;
    }
    return scaled;
  }

  /** Returns the real inner product; for I, Q pairs that is Re(aᴴ b). */
  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  static double norm(ZMatrixRMaj a) {
    return Math.sqrt(dot(a.data, a.data));
  }

  static double power(ZMatrixRMaj a, int row, int column) {
    return a.getReal(row, column) * a.getReal(row, column)
        + a.getImag(row, column) * a.getImag(row, column);
  }

  static ZMatrixRMaj column(double[] pairs) {
    var column = new ZMatrixRMaj(pairs.length / 2, 1);
    System.arraycopy(pairs, 0, column.data, 0, pairs.length);
    return column;
  }

  /** Scales each column to norm 1, and returns the norms that they had. */
  static double[] normalizeColumns(ZMatrixRMaj a) {
    var norms = new double[a.numCols];
    for (int column = 0; column < a.numCols; column++) {
      for (int row = 0; row < a.numRows; row++) {
        norms[column] += power(a, row, column);
      }
      norms[column] = Math.sqrt(norms[column]);
      for (int row = 0; row < a.numRows; row++) {
        a.set(
            row,
            column,
            a.getReal(row, column) / norms[column],
            a.getImag(row, column) / norms[column]);
      }
    }
    return norms;
  }

  /** Returns the first row with each entry brought to a modulus of 1. */
  static ZMatrixRMaj phasesOfFirstRow(ZMatrixRMaj a) {
    var phases = new ZMatrixRMaj(1, a.numCols);
    for (int column = 0; column < a.numCols; column++) {
      double modulus = Math.sqrt(power(a, 0, column));
      phases.set(
          0,
          column,
          modulus > 0 ? a.getReal(0, column) / modulus : 1,
          modulus > 0 ? a.getImag(0, column) / modulus : 0);
    }
    return phases;
  }

  static double[] timesEach(double[] a, double[] b) {
    var product = new double[a.length];
    for (int i = 0; i < a.length; i += 2) {
      product[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
      product[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    }
    return product;
  }

  /**
   * Returns U Σ of the singular value decomposition, strongest column first, without the columns
   * whose power against the first is below a floor.
   *
   * <p>EJML has no complex SVD. The real matrix [Re −Im; Im Re] has each singular value twice, with
   * vectors that differ by a factor i; orthogonalising keeps one of each pair.
   */
  static ZMatrixRMaj principalColumns(ZMatrixRMaj g, double powerFloor) {
    var real = new DMatrixRMaj(2 * g.numRows, 2 * g.numCols);
    for (int i = 0; i < g.numRows; i++) {
      for (int j = 0; j < g.numCols; j++) {
        real.set(2 * i, 2 * j, g.getReal(i, j));
        real.set(2 * i, 2 * j + 1, -g.getImag(i, j));
        real.set(2 * i + 1, 2 * j, g.getImag(i, j));
        real.set(2 * i + 1, 2 * j + 1, g.getReal(i, j));
      }
    }
    var svd = DecompositionFactory_DDRM.svd(real.numRows, real.numCols, true, false, true);
    if (!svd.decompose(real)) {
      throw new IllegalArgumentException("the link's matrix has no SVD");
    }
    double[] values = svd.getSingularValues();
    DMatrixRMaj vectors = svd.getU(null, false);
    int[] order =
        IntStream.range(0, svd.numberOfSingularValues())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -values[i]))
            .mapToInt(i -> i)
            .toArray();
    var kept = new ZMatrixRMaj(g.numRows, 0);
    var strengths = new ArrayList<Double>();
    for (int index : order) {
      if (values[index] < values[order[0]] * Math.sqrt(powerFloor)) {
        break;
      }
      ZMatrixRMaj vector = column(CommonOps_DDRM.extractColumn(vectors, index, null).data);
      vector = plus(vector, -1, times(kept, times(adjoint(kept), vector)));
      if (norm(vector) > 1e-3) {
        kept = beside(kept, scaled(vector, 1 / norm(vector)));
        strengths.add(values[index]);
      }
    }
    for (int i = 0; i < kept.data.length; i++) {
      kept.data[i] *= strengths.get(i / 2 % kept.numCols);
    }
    return kept;
  }

  static ZMatrixRMaj beside(ZMatrixRMaj left, ZMatrixRMaj right) {
    var both = new ZMatrixRMaj(left.numRows, left.numCols + right.numCols);
    for (int row = 0; row < both.numRows; row++) {
      System.arraycopy(
          left.data, 2 * row * left.numCols, both.data, 2 * row * both.numCols, 2 * left.numCols);
      System.arraycopy(
          right.data,
          2 * row * right.numCols,
          both.data,
          2 * (row * both.numCols + left.numCols),
          2 * right.numCols);
    }
    return both;
  }
}
