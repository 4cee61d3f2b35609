package periscope.dsp;

/**
 * The loops of the transforms. Each works down a block of up to 16 neighbouring columns, one in
 * each lane.
 */
public interface BlockKernels {
  /**
   * Sets row r of out's block to factors[firstFactor + r] times row r of in's, or adds that if
   * asked to. A block starts at a flat index, and out's rows lie outStep apart.
   */
  void scaleRows(
      ComplexMatrix in,
      int from,
      ComplexMatrix factors,
      int firstFactor,
      int rows,
      boolean add,
      ComplexMatrix out,
      int to,
      int outStep);

  /**
   * With u_n = factors[n] in[n] and n' = count − 1 − n, sets even[n] to u_n + u_n' and odd[n] to i
   * (u_n − u_n').
   */
  void foldMirrored(
      ComplexMatrix in,
      int column,
      int width,
      ComplexMatrix factors,
      ComplexMatrix even,
      ComplexMatrix odd);

  /**
   * With C = Σ_n Re(turns[k][n]) even[n] and S = Σ_n Im(turns[k][n]) odd[n], sets out[k] to C + S
   * and out[count − 1 − k] to C − S.
   */
  void multiplyMirrored(
      ComplexMatrix turns,
      ComplexMatrix even,
      ComplexMatrix odd,
      int count,
      ComplexMatrix out,
      int column,
      int width);

  /**
   * One radix-4 pass of an FFT by decimation in frequency, on the groups of span rows from one row
   * to another.
   */
  void forwardPass(ComplexMatrix block, int firstRow, int endRow, int span, ComplexMatrix twiddles);

  /** Undoes {@link #forwardPass}, but for a factor of 4. */
  void backwardPass(
      ComplexMatrix block, int firstRow, int endRow, int span, ComplexMatrix twiddles);
}
