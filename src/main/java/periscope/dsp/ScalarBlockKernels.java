package periscope.dsp;

/** The plain statement of each of the {@link BlockKernels}. */
final class ScalarBlockKernels implements BlockKernels {
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  @Override
  public void scaleRows(
      ComplexMatrix in,
      int from,
      ComplexMatrix factors,
      int firstFactor,
      int rows,
      boolean add,
      ComplexMatrix out,
      int to,
      int outStep) {
    for (int row = 0; row < rows; row++) {
      float byRe = factors.re[firstFactor + row];
      float byIm = factors.im[firstFactor + row];
      for (int lane = 0, i = from + row * in.stride, o = to + row * outStep;
          lane < WIDTH;
          lane++, i++, o++) {
        float re = in.re[i] * byRe - in.im[i] * byIm;
        float im = in.re[i] * byIm + in.im[i] * byRe;
        out.re[o] = add ? out.re[o] + re : re;
        out.im[o] = add ? out.im[o] + im : im;
      }
    }
  }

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

  @Override
  public void forwardPass(
      ComplexMatrix block, int firstRow, int endRow, int span, ComplexMatrix twiddles) {
    butterflies(block, firstRow, endRow, span, 1);
    twiddle(block, firstRow, endRow, span, twiddles, 1);
  }

  @Override
  public void backwardPass(
      ComplexMatrix block, int firstRow, int endRow, int span, ComplexMatrix twiddles) {
    twiddle(block, firstRow, endRow, span, twiddles, -1);
    butterflies(block, firstRow, endRow, span, -1);
  }

  private static void twiddle(
      ComplexMatrix block, int firstRow, int endRow, int span, ComplexMatrix twiddles, int sign) {
    int quarter = span / 4;
    for (int row = firstRow; row < endRow; row++) {
      int k = row % span / quarter * (row % quarter) * (twiddles.columns / span);
      for (int lane = 0; lane < WIDTH; lane++) {
        block.scale(row, lane, twiddles.re[k], sign * twiddles.im[k]);
      }
    }
  }

  private static void butterflies(
      ComplexMatrix block, int firstRow, int endRow, int span, int sign) {
    float[] re = block.re;
    float[] im = block.im;
    int step = span / 4 * WIDTH;
    for (int group = firstRow * WIDTH; group < endRow * WIDTH; group += 4 * step) {
      for (int a = group, b = a + step, c = b + step, d = c + step;
          a < group + step;
          a++, b++, c++, d++) {
        float sumRe = re[a] + re[c],
            sumIm = im[a] + im[c],
            gapRe = re[a] - re[c],
            gapIm = im[a] - im[c];
        float otherRe = re[b] + re[d], otherIm = im[b] + im[d];
        float turnedRe = sign * (im[b] - im[d]), turnedIm = sign * (re[d] - re[b]);
        re[a] = sumRe + otherRe;
        im[a] = sumIm + otherIm;
        re[b] = gapRe + turnedRe;
        im[b] = gapIm + turnedIm;
        re[c] = sumRe - otherRe;
        im[c] = sumIm - otherIm;
        re[d] = gapRe - turnedRe;
        im[d] = gapIm - turnedIm;
      }
    }
  }
}
