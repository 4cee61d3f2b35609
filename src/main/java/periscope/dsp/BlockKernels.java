package periscope.dsp;

/**
 * The loops of a transform as a matrix product. Each works down a block of up to 16 neighbouring
 * columns, one in each lane.
 */
public interface BlockKernels {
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
}
