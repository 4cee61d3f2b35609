package periscope.dsp;

/**
 * Several signals side by side, one in each lane of a vector. A row holds their real parts and then
 * their imaginary parts, so transforms and filters work down the rows and never across lanes.
 */
public final class Batch {
  /** How many signals there are: 4, 8 or 16, as the processor's vectors hold. */
  public static final int LANES = KernelChoice.lanes();

  /** The floats in a row. */
  public static final int ROW = 2 * LANES;

  public final int rows;
  public final float[] values;

  public Batch(int rows) {
    this.rows = rows;
    // Kernels read whole vectors, and fold a vector's worth of rows at a time.
    values = new float[Math.multiplyExact(rows + ROW, ROW)];
  }

  public float re(int row, int lane) {
    return values[row * ROW + lane];
  }

  public float im(int row, int lane) {
    return values[row * ROW + LANES + lane];
  }

  public float power(int row, int lane) {
    return re(row, lane) * re(row, lane) + im(row, lane) * im(row, lane);
  }

  public void set(int row, int lane, double re, double im) {
    values[row * ROW + lane] = (float) re;
    values[row * ROW + LANES + lane] = (float) im;
  }

  /** Copies so many rows into a matrix, whose columns from one on take the lanes. */
  public void copyColumns(int count, ComplexMatrix out, int column) {
    for (int row = 0, to = column; row < count; row++, to += out.stride) {
      System.arraycopy(values, row * ROW, out.re, to, LANES);
      System.arraycopy(values, row * ROW + LANES, out.im, to, LANES);
    }
  }

  /** Multiplies one element by a complex number. */
  public void scale(int row, int lane, double byRe, double byIm) {
    double re = re(row, lane);
    double im = im(row, lane);
    set(row, lane, re * byRe - im * byIm, re * byIm + im * byRe);
  }
}
