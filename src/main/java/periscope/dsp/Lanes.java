package periscope.dsp;

import java.util.stream.IntStream;

/** Moves rows of a matrix into the lanes of a {@link Batch}, and back. Not thread-safe. */
public final class Lanes {
  /** Where each of a vector's worth of a batch's rows starts. It must not be changed. */
  public static final int[] ROW_STARTS =
      IntStream.range(0, Batch.LANES).map(row -> row * Batch.ROW).toArray();

  private final BatchKernels kernels;
  private final int[] byColumn;
  private final int[] byLane = new int[Batch.LANES];

  /** Makes it for matrices of so many columns. */
  public Lanes(Kernels kernels, int columns) {
    this.kernels = kernels.batches();
    byColumn = IntStream.rangeClosed(0, columns).map(column -> column * Batch.ROW).toArray();
  }

  /** Writes where the rows start, from one on. Past the last they are its padding, or any place. */
  static void startsOf(ComplexMatrix matrix, int first, int[] starts) {
    for (int lane = 0; lane < Batch.LANES; lane++) {
      starts[lane] =
          first + lane < matrix.rows + matrix.rows % 2
              ? (first + lane) * matrix.stride
              : ComplexMatrix.WIDEST_VECTOR;
    }
  }

  /** Takes the rows from one on. Lanes past the last row get other numbers of the matrix. */
  public void load(ComplexMatrix in, int first, Batch out) {
    startsOf(in, first, byLane);
    kernels.transpose(in.re, byLane, 0, byColumn, 0, byColumn.length - 1, out.values, 0);
    kernels.transpose(in.im, byLane, 0, byColumn, 0, byColumn.length - 1, out.values, Batch.LANES);
  }

  /** Writes the rows from one on. */
  public void store(Batch in, ComplexMatrix out, int first) {
    int count = Math.min(Batch.LANES, out.rows - first);
    startsOf(out, first, byLane);
    for (int column = 0; column < out.columns; column += Batch.LANES) {
      kernels.transpose(
          in.values, ROW_STARTS, column * Batch.ROW, byLane, 0, count, out.re, column);
      kernels.transpose(
          in.values,
          ROW_STARTS,
          column * Batch.ROW + Batch.LANES,
          byLane,
          0,
          count,
          out.im,
          column);
    }
    for (int row = first; row < first + count; row++) {
      out.clearPadding(row);
    }
  }
}
