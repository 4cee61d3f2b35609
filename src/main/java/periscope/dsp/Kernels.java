package periscope.dsp;

/**
 * The loops that take the time. There is a vector and a scalar implementation, chosen once.
 *
 * <p>Each lane of a vector keeps to its own column, so results depend neither on the vector width
 * nor on which compiler tier runs the code. Implementations hold no state.
 */
public interface Kernels {
  /** Returns the fastest implementation that this JVM can run. */
  static Kernels fastest() {
    return KernelChoice.FASTEST;
  }

  static Kernels scalar() {
    return new ScalarKernels();
  }

  /** Sets out[n][q] to gain · Σ_p weights[p][q] in[p][n][q], or adds that if asked to. */
  void combine(Samples in, ComplexMatrix weights, float gain, boolean add, ComplexMatrix out);

  /**
   * Sets sums[p][q] to Σ_n signal[n][q] conj(gain · in[p][n][q]), and energies, laid out like sums,
   * to Σ_n |gain · in[p][n][q]|².
   */
  void project(ComplexMatrix signal, Samples in, float gain, ComplexMatrix sums, float[] energies);

  /** Sets out to signal · conj(reference), element by element. */
  void demodulate(ComplexMatrix signal, ComplexMatrix reference, ComplexMatrix out);

  /**
   * Sets out[n][q] to in[n][q] byRow[n] byColumn[q], or adds that if asked to. The factors are one
   * row each, and in may be out.
   */
  void modulate(
      ComplexMatrix in,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      boolean add,
      ComplexMatrix out);

  /** Sets out to a − b. */
  void subtract(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out);

  /** Multiplies each row of the echo by its ramp, and adds the change to the residual. */
  void turn(ComplexMatrix echo, RowRamps ramps, ComplexMatrix residual);

  /**
   * Adds reference[n][q] byRow[n] byColumn[q] to the residual, and sets demodulated to residual ·
   * conj(reference).
   */
  void addEcho(
      ComplexMatrix reference,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      ComplexMatrix residual,
      ComplexMatrix demodulated);

  /**
   * Sums along each row, with the columns j, j + 16 and so on in lane j of each of three groups of
   * 16: a conj(b) c; that times x; and |a|² Re(c). Row 0 of byColumn is c, and row 1 the real x.
   */
  void foldProducts(ComplexMatrix a, ComplexMatrix b, ComplexMatrix byColumn, ComplexMatrix out);

  /**
   * Sums |a|² c, that times x, and that times x², laid out as {@link #foldProducts} does. Here c is
   * real.
   */
  void foldPowers(ComplexMatrix a, ComplexMatrix byColumn, ComplexMatrix out);

  /**
   * Sets out[column] to |Σ_row weights[weightRow][row] in[row][column]|², for a whole stride of
   * columns.
   */
  void beamPower(ComplexMatrix in, ComplexMatrix weights, int weightRow, float[] out);

  /** Divides each element by its modulus; zeros stay zero. */
  void keepPhase(ComplexMatrix values);

  /** Sets out[column] to Σ_row Re(a conj(b)), for a whole stride of columns. */
  void columnProducts(ComplexMatrix a, ComplexMatrix b, float[] out);

  /** Sets out to the matrix product a b. */
  void multiply(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out);

  /** Returns the loops of the transforms, which never use a team. */
  BlockKernels blocks();

  /** Returns the loops over batches of symbols, which never use a team either. */
  BatchKernels batches();

  /** Returns kernels that share large matrices out among a team, with the same results. */
  Kernels sharedBy(Team team);
}
