package periscope.dsp;

/**
 * The matrix exp(i step · row · column), with both counted from their middle. It is what a walk in
 * range does to an echo.
 */
public final class Twist {
  /** Each row is the one before times a ramp. Over so many, the floats' errors stay 110 dB down. */
  private static final int ROWS_FROM_ONE = 32;

  private final Kernels kernels;
  private final ComplexMatrix matrix;
  private final ComplexMatrix row;
  private final ComplexMatrix back;
  private double stepRad = Double.NaN;

  public Twist(Kernels kernels, int rows, int columns) {
    this.kernels = kernels;
    matrix = new ComplexMatrix(rows, columns);
    row = new ComplexMatrix(1, columns);
    back = new ComplexMatrix(1, columns);
  }

  /** Returns it for a step, until the next call. */
  public ComplexMatrix of(double otherRad) {
    if (otherRad != stepRad) {
      stepRad = otherRad;
      back.setCentredRamp(0, -stepRad);
      for (int n = 0; n < matrix.rows; n++) {
        if (n % ROWS_FROM_ONE == 0) {
          row.setCentredRamp(0, stepRad * (n - (matrix.rows - 1) / 2.0));
        } else {
          kernels.demodulate(row, back, row);
        }
        matrix.copyRow(n, row, 0);
      }
    }
    return matrix;
  }
}
