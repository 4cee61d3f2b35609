package periscope.dsp;

/**
 * Sums along each row of a matrix, in one pass. Each column has a factor c, and a distance x from
 * the middle. The results are in fields until the next call.
 */
public final class RowSums {
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  /** Σ a conj(b) c. */
  public final double[] re;

  public final double[] im;

  /** Σ a conj(b) c x. */
  public final double[] slopeRe;

  public final double[] slopeIm;

  /** Σ |a|² c, for a real c; and that times x and x². */
  public final double[] energy;

  public final double[] first;
  public final double[] second;

  /** Row 0 is c, which is 1 until the owner sets it. Row 1 is x. */
  public final ComplexMatrix byColumn;

  private final Kernels kernels;
  private final ComplexMatrix folded;

  public RowSums(Kernels kernels, int rows, int columns) {
    this.kernels = kernels;
    re = new double[rows];
    im = new double[rows];
    slopeRe = new double[rows];
    slopeIm = new double[rows];
    energy = new double[rows];
    first = new double[rows];
    second = new double[rows];
    folded = new ComplexMatrix(rows, 3 * WIDTH);
    byColumn = new ComplexMatrix(2, columns);
    for (int column = 0; column < columns; column++) {
      byColumn.set(0, column, 1, 0);
      byColumn.set(1, column, column - (columns - 1) / 2.0, 0);
    }
  }

  /** Sets {@link #re} and {@link #im} alone. */
  public void products(ComplexMatrix a, ComplexMatrix b) {
    kernels.foldProducts(a, b, byColumn, folded);
    gather(folded.re, 0, re);
    gather(folded.im, 0, im);
  }

  /** Sets the products and their slopes. */
  public void productsAndSlopes(ComplexMatrix a, ComplexMatrix b) {
    products(a, b);
    gather(folded.re, 1, slopeRe);
    gather(folded.im, 1, slopeIm);
  }

  /** Sets {@link #energy} for the first matrix of the last products, and returns its total. */
  public double theirEnergies() {
    return gather(folded.re, 2, energy);
  }

  /** Sets {@link #energy} alone, with the real c, and returns its total. */
  public double energies(ComplexMatrix a) {
    kernels.foldPowers(a, byColumn, folded);
    return gather(folded.re, 0, energy);
  }

  /** Does as {@link #energies}, and sets the first and second moments too. */
  public double moments(ComplexMatrix a) {
    double total = energies(a);
    gather(folded.re, 1, first);
    gather(folded.re, 2, second);
    return total;
  }

  public double power(int row) {
    return re[row] * re[row] + im[row] * im[row];
  }

  /** Adds in a tree, so that the additions need not wait for each other. */
  private double gather(float[] v, int group, double[] into) {
    double total = 0;
    for (int row = 0, i = group * WIDTH; row < into.length; row++, i += 3 * WIDTH) {
      into[row] =
          (((v[i] + v[i + 1]) + (v[i + 2] + v[i + 3]))
                  + ((v[i + 4] + v[i + 5]) + (v[i + 6] + v[i + 7])))
              + (((v[i + 8] + v[i + 9]) + (v[i + 10] + v[i + 11]))
                  + ((v[i + 12] + v[i + 13]) + (v[i + 14] + v[i + 15])));
      total += into[row];
    }
    return total;
  }
}
