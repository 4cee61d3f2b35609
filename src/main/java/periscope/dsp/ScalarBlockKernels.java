package periscope.dsp;

/** The plain statement of each of the {@link BlockKernels}. */
final class ScalarBlockKernels implements BlockKernels {

  @Override
  public void foldMirrored(
      ComplexMatrix in,
      int column,
      int width,
      ComplexMatrix factors,
      ComplexMatrix even,
      ComplexMatrix odd) {
    for (int n = 0, m = factors.columns - 1; n <= m; n++, m--) {
      for (int lane = 0, q = column; lane < width; lane++, q++) {
        float uRe = in.re(n, q) * factors.re[n] - in.im(n, q) * factors.im[n];
        float uIm = in.re(n, q) * factors.im[n] + in.im(n, q) * factors.re[n];
        float vRe = in.re(m, q) * factors.re[m] - in.im(m, q) * factors.im[m];
        float vIm = in.re(m, q) * factors.im[m] + in.im(m, q) * factors.re[m];
        even.set(n, lane, uRe + vRe, uIm + vIm);
        odd.set(n, lane, vIm - uIm, uRe - vRe);
      }
    }
  }

  @Override
  public void multiplyMirrored(
      ComplexMatrix turns,
      ComplexMatrix even,
      ComplexMatrix odd,
      int count,
      ComplexMatrix out,
      int column,
      int width) {
    for (int k = 0; k < turns.rows; k++) {
      for (int lane = 0; lane < width; lane++) {
        float cRe = 0, cIm = 0, sRe = 0, sIm = 0;
        for (int n = 0; n < turns.columns; n++) {
          cRe += turns.re(k, n) * even.re(n, lane);
          cIm += turns.re(k, n) * even.im(n, lane);
          sRe += turns.im(k, n) * odd.re(n, lane);
          sIm += turns.im(k, n) * odd.im(n, lane);
        }
        out.set(k, column + lane, cRe + sRe, cIm + sIm);
        out.set(count - 1 - k, column + lane, cRe - sRe, cIm - sIm);
      }
    }
  }
}
