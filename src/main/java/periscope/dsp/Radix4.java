package periscope.dsp;

/**
 * FFTs of a power of four down the rows of a block, with a signal in each lane. The forward one
 * leaves its bins in digit-reversed order and the backward one takes them so.
 */
final class Radix4 {
  /**
   * So many rows of a block fit the first-level cache, and go through all their passes together.
   */
  private static final int ROWS_IN_CACHE = 64;

  private final BlockKernels kernels;
  private final ComplexMatrix twiddles;

  Radix4(BlockKernels kernels, int length) {
    this.kernels = kernels;
    twiddles = new ComplexMatrix(1, length);
    twiddles.setRamp(0, 0, -2 * Math.PI / length);
  }

  int rowOf(int bin) {
    int row = 0;
    for (int span = twiddles.columns, digits = bin; span > 1; span /= 4, digits /= 4) {
      row = 4 * row + digits % 4;
    }
    return row;
  }

  void forward(ComplexMatrix block, int first, int rows) {
    for (int span = rows; span >= (rows > ROWS_IN_CACHE ? rows : 4); span /= 4) {
      kernels.forwardPass(block, first, first + rows, span, twiddles);
    }
    for (int quarter = 0; quarter < 4 && rows > ROWS_IN_CACHE; quarter++) {
      forward(block, first + quarter * rows / 4, rows / 4);
    }
  }

  /** Undoes {@link #forward}, but for a factor of the length. */
  void backward(ComplexMatrix block, int first, int rows) {
    for (int quarter = 0; quarter < 4 && rows > ROWS_IN_CACHE; quarter++) {
      backward(block, first + quarter * rows / 4, rows / 4);
    }
    for (int span = rows > ROWS_IN_CACHE ? rows : 4; span <= rows; span *= 4) {
      kernels.backwardPass(block, first, first + rows, span, twiddles);
    }
  }
}
