package periscope.dsp;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;

/** Fits rows of values with multiples of the rows of a basis. */
public final class LeastSquares {
  /** Keeps the equations solvable where a row of the basis is zero or repeats another. */
  private static final double RIDGE = 1e-7;

  private LeastSquares() {}

  /**
   * Returns the C for which C · basis comes closest to the values, as Cᴴ: [basis row][value row].
   */
  public static ZMatrixRMaj conjugateGains(ZMatrixRMaj basis, ZMatrixRMaj values) {
    var gram = new ZMatrixRMaj(basis.numRows, basis.numRows);
    var projection = new ZMatrixRMaj(basis.numRows, values.numRows);
    var gains = new ZMatrixRMaj(basis.numRows, values.numRows);
    CommonOps_ZDRM.multTransB(basis, basis, gram);
    CommonOps_ZDRM.multTransB(basis, values, projection);
    for (int k = 0; k < basis.numRows; k++) {
      gram.setReal(k, k, gram.getReal(k, k) > 0 ? gram.getReal(k, k) * (1 + RIDGE) : 1);
    }
    if (!CommonOps_ZDRM.solve(gram, projection, gains)) {
      gains.zero();
    }
    return gains;
  }

  /** Leaves of the values what the basis cannot explain. */
  public static void removeRowSpace(ZMatrixRMaj basis, ZMatrixRMaj values) {
    CommonOps_ZDRM.multAddTransA(-1, 0, conjugateGains(basis, values), basis, values);
  }
}
