package periscope.signal.dsp;

import org.ejml.data.ZMatrixRMaj;

/** Arrays of I, Q pairs, which is how complex numbers travel and are stored. */
public final class Pairs {
  private Pairs() {}

  /** Returns [row][column] out of pairs in the order [column][row][subcarrier]. */
  public static ZMatrixRMaj ofSubcarrier(
      float[] pairs, int columns, int rows, int subcarriers, int subcarrier) {
    var matrix = new ZMatrixRMaj(rows, columns);
    for (int column = 0, from = 2 * subcarrier; column < columns; column++) {
      for (int row = 0; row < rows; row++, from += 2 * subcarriers) {
        matrix.set(row, column, pairs[from], pairs[from + 1]);
      }
    }
    return matrix;
  }
}
