package periscope.dsp;

/**
 * A complex gain and a phase ramp for each row of a matrix, with the ramp's zero in the middle.
 *
 * <p>The factor of column 16 b + j is byBlock[b] · byLane[j], so the tables are a sixteenth of the
 * matrix, and a kernel multiplies them out.
 */
public final class RowRamps {
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  final ComplexMatrix byBlock;
  final ComplexMatrix byLane;

  private final int columns;

  // The last step's ramps, since most rows have the step of the one before.
  private final ComplexMatrix blocks;
  private final ComplexMatrix lanes = new ComplexMatrix(1, WIDTH);
  private double lastStepRad = Double.NaN;

  public RowRamps(int rows, int columns) {
    this.columns = columns;
    byBlock = new ComplexMatrix(rows, (columns + WIDTH - 1) / WIDTH);
    byLane = new ComplexMatrix(rows, WIDTH);
    blocks = new ComplexMatrix(1, byBlock.columns);
  }

  /** Sets a row's gain, and its turn from one column to the next. */
  public void set(int row, double gainRe, double gainIm, double stepRad) {
    if (stepRad != lastStepRad) {
      lastStepRad = stepRad;
      lanes.setRamp(0, 0, stepRad);
      blocks.setRamp(0, -stepRad * (columns - 1) / 2, WIDTH * stepRad);
    }
    byLane.copyRow(row, lanes, 0);
    for (int block = 0; block < blocks.columns; block++) {
      byBlock.set(
          row,
          block,
          gainRe * blocks.re[block] - gainIm * blocks.im[block],
          gainRe * blocks.im[block] + gainIm * blocks.re[block]);
    }
  }
}
