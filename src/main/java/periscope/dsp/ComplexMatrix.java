package periscope.dsp;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Complex floats with the real and imaginary parts apart, as vector units want them.
 *
 * <p>Rows are padded with zeros to a whole number of the widest vectors, and the row count to a
 * whole number of {@link #ROW_BLOCK}s, so that no kernel needs a tail loop. One vector more
 * follows, for loads that start within a row.
 */
public final class ComplexMatrix {

  /** The floats in 512 bits. */
  public static final int WIDEST_VECTOR = 16;

  static final int ROW_BLOCK = 4;

  public final int rows;
  public final int columns;

  /** Element (row, column) lies at {@code row * stride + column}. */
  public final int stride;

  public final float[] re;
  public final float[] im;

  public ComplexMatrix(int rows, int columns) {
    this.rows = rows;
    this.columns = columns;
    this.stride = roundUp(columns, WIDEST_VECTOR);
    this.re = new float[Math.multiplyExact(roundUp(rows, ROW_BLOCK), stride) + WIDEST_VECTOR];
    this.im = new float[re.length];
  }

  /** Reads I, Q pairs that are stored row by row. */
  public static ComplexMatrix ofPairs(int rows, int columns, float[] pairs) {
    var matrix = new ComplexMatrix(rows, columns);
    for (int i = 0; i < rows * columns; i++) {
      matrix.set(i / columns, i % columns, pairs[2 * i], pairs[2 * i + 1]);
    }
    return matrix;
  }

  /** Returns one row of real values. */
  public static ComplexMatrix row(int columns, IntToDoubleFunction value) {
    var matrix = new ComplexMatrix(1, columns);
    for (int column = 0; column < columns; column++) {
      matrix.re[column] = (float) value.applyAsDouble(column);
    }
    return matrix;
  }

  /** Returns I, Q pairs, row by row. */
  public float[] toPairs() {
    var pairs = new float[2 * rows * columns];
    for (int i = 0; i < rows * columns; i++) {
      pairs[2 * i] = re(i / columns, i % columns);
      pairs[2 * i + 1] = im(i / columns, i % columns);
    }
    return pairs;
  }

  public float re(int row, int column) {
    return re[row * stride + column];
  }

  public float im(int row, int column) {
    return im[row * stride + column];
  }

  public double power(int row, int column) {
    double real = re(row, column);
    double imaginary = im(row, column);
    return real * real + imaginary * imaginary;
  }

  public void set(int row, int column, double real, double imaginary) {
    re[row * stride + column] = (float) real;
    im[row * stride + column] = (float) imaginary;
  }

  public void setPolar(int row, int column, double modulus, double phaseRad) {
    set(row, column, modulus * Math.cos(phaseRad), modulus * Math.sin(phaseRad));
  }

  /** Fills a row with exp(i (first + column · step)). */
  public void setRamp(int row, double firstRad, double stepRad) {
    double stepRe = Math.cos(stepRad);
    double stepIm = Math.sin(stepRad);
    double real = Math.cos(firstRad);
    double imaginary = Math.sin(firstRad);
    for (int column = 0; column < columns; column++) {
      set(row, column, real, imaginary);
      double next = real * stepRe - imaginary * stepIm;
      imaginary = real * stepIm + imaginary * stepRe;
      real = next;
    }
  }

  /** Fills a row with a ramp whose phase is zero in the middle. */
  public void setCentredRamp(int row, double stepRad) {
    setRamp(row, -stepRad * (columns - 1) / 2, stepRad);
  }

  /** Does as {@link #setCentredRamp(int, double)}, with a weight for each column. */
  public void setCentredRamp(int row, double stepRad, double[] weights) {
    setCentredRamp(row, stepRad);
    for (int column = 0, i = row * stride; column < columns; column++, i++) {
      re[i] *= (float) weights[column];
      im[i] *= (float) weights[column];
    }
  }

  /** Multiplies one element by a complex number. */
  public void scale(int row, int column, double byRe, double byIm) {
    double real = re(row, column);
    double imaginary = im(row, column);
    set(row, column, real * byRe - imaginary * byIm, real * byIm + imaginary * byRe);
  }

  /** Sets a row to one of another matrix with as many columns. */
  public void copyRow(int row, ComplexMatrix from, int fromRow) {
    System.arraycopy(from.re, fromRow * from.stride, re, row * stride, columns);
    System.arraycopy(from.im, fromRow * from.stride, im, row * stride, columns);
  }

  public double columnNorm(int column) {
    double sum = 0;
    for (int row = 0; row < rows; row++) {
      sum += power(row, column);
    }
    return Math.sqrt(sum);
  }

  public void clear() {
    Arrays.fill(re, 0);
    Arrays.fill(im, 0);
  }

  /** Kernels that read samples run past a row's end into the next; this forgets what they saw. */
  public void clearPadding() {
    if (stride == columns) {
      return;
    }
    for (int row = 0; row < rows; row++) {
      clearPadding(row);
    }
  }

  void clearPadding(int row) {
    Arrays.fill(re, row * stride + columns, (row + 1) * stride, 0);
    Arrays.fill(im, row * stride + columns, (row + 1) * stride, 0);
  }

  private static int roundUp(int value, int multiple) {
    return (value + multiple - 1) / multiple * multiple;
  }
}
