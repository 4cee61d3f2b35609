package periscope.dsp;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The {@link VectorKernels} that sum down columns. Each does the columns from first to end. */
final class VectorColumnKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final int LANES = FLOATS.length();

  /** So many rows stay in the first-level cache, a vector wide. */
  private static final int ROWS_IN_CACHE = 64;

  /** A row this long is a stream of its own, and the prefetcher follows only so many. */
  private static final int WIDE_ROW = 256;

  private static final int WIDE_ROWS_TO_PREFETCH = 8;

  private VectorColumnKernels() {}

  /** Returns how many rows to take in one pass. */
  static int rowsAtOnce(ComplexMatrix matrix) {
    return matrix.stride > WIDE_ROW ? WIDE_ROWS_TO_PREFETCH : ROWS_IN_CACHE;
  }

  static void columnProducts(ComplexMatrix a, ComplexMatrix b, float[] out, int first, int end) {
    Arrays.fill(out, first, end, 0);
    for (int top = 0, depth = rowsAtOnce(a); top < a.rows; top += depth) {
      addProducts(a, b, top, Math.min(top + depth, a.rows), out, first, end);
    }
  }

  private static void addProducts(
      ComplexMatrix a, ComplexMatrix b, int top, int bottom, float[] out, int first, int end) {
    for (int column = first; column < end; column += LANES) {
      FloatVector re = FloatVector.fromArray(FLOATS, out, column);
      FloatVector im = FloatVector.zero(FLOATS);
      for (int row = top; row < bottom; row++) {
        int inA = row * a.stride + column;
        int inB = row * b.stride + column;
        re =
            FloatVector.fromArray(FLOATS, a.re, inA)
                .fma(FloatVector.fromArray(FLOATS, b.re, inB), re);
        im =
            FloatVector.fromArray(FLOATS, a.im, inA)
                .fma(FloatVector.fromArray(FLOATS, b.im, inB), im);
      }
      re.add(im).intoArray(out, column);
    }
  }

  static void beamPower(ComplexMatrix in, ComplexMatrix weights, int weightRow, float[] out) {
    for (int column = 0; column < in.stride; column += LANES) {
      FloatVector re = FloatVector.zero(FLOATS);
      FloatVector minusRe = re, im = re, moreIm = re;
      for (int row = 0; row < in.rows; row++) {
        FloatVector xRe = FloatVector.fromArray(FLOATS, in.re, row * in.stride + column);
        FloatVector xIm = FloatVector.fromArray(FLOATS, in.im, row * in.stride + column);
        FloatVector wRe =
            FloatVector.broadcast(FLOATS, weights.re[weightRow * weights.stride + row]);
        FloatVector wIm =
            FloatVector.broadcast(FLOATS, weights.im[weightRow * weights.stride + row]);
        re = xRe.fma(wRe, re);
        minusRe = xIm.fma(wIm, minusRe);
        im = xRe.fma(wIm, im);
        moreIm = xIm.fma(wRe, moreIm);
      }
      re = re.sub(minusRe);
      im = im.add(moreIm);
      re.fma(re, im.mul(im)).intoArray(out, column);
    }
  }

  /** Adds to out. */
  static void multiply(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out, int first, int end) {
    for (int top = 0, depth = rowsAtOnce(b); top < a.columns; top += depth) {
      for (int column = first; column < end; column += LANES) {
        for (int row = 0; row < a.rows; row += ComplexMatrix.ROW_BLOCK) {
          multiplyBlock(a, row, top, Math.min(top + depth, a.columns), b, column, out);
        }
      }
    }
  }

  /** Four rows by one vector: eight accumulators, enough to hide the multiply-add's latency. */
  private static void multiplyBlock(
      ComplexMatrix a,
      int row,
      int first,
      int end,
      ComplexMatrix b,
      int column,
      ComplexMatrix out) {
    FloatVector re0 = FloatVector.zero(FLOATS);
    FloatVector re1 = re0, re2 = re0, re3 = re0, im0 = re0, im1 = re0, im2 = re0, im3 = re0;
    int a0 = row * a.stride, a1 = a0 + a.stride, a2 = a1 + a.stride, a3 = a2 + a.stride;
    for (int k = first; k < end; k++) {
      FloatVector bRe = FloatVector.fromArray(FLOATS, b.re, k * b.stride + column);
      FloatVector bIm = FloatVector.fromArray(FLOATS, b.im, k * b.stride + column);
      FloatVector minusIm = bIm.neg();
      FloatVector aRe = FloatVector.broadcast(FLOATS, a.re[a0 + k]);
      FloatVector aIm = FloatVector.broadcast(FLOATS, a.im[a0 + k]);
      re0 = aIm.fma(minusIm, aRe.fma(bRe, re0));
      im0 = aIm.fma(bRe, aRe.fma(bIm, im0));
      aRe = FloatVector.broadcast(FLOATS, a.re[a1 + k]);
      aIm = FloatVector.broadcast(FLOATS, a.im[a1 + k]);
      re1 = aIm.fma(minusIm, aRe.fma(bRe, re1));
      im1 = aIm.fma(bRe, aRe.fma(bIm, im1));
      aRe = FloatVector.broadcast(FLOATS, a.re[a2 + k]);
      aIm = FloatVector.broadcast(FLOATS, a.im[a2 + k]);
      re2 = aIm.fma(minusIm, aRe.fma(bRe, re2));
      im2 = aIm.fma(bRe, aRe.fma(bIm, im2));
      aRe = FloatVector.broadcast(FLOATS, a.re[a3 + k]);
      aIm = FloatVector.broadcast(FLOATS, a.im[a3 + k]);
      re3 = aIm.fma(minusIm, aRe.fma(bRe, re3));
      im3 = aIm.fma(bRe, aRe.fma(bIm, im3));
    }
    int to = row * out.stride + column;
    re0.add(FloatVector.fromArray(FLOATS, out.re, to)).intoArray(out.re, to);
    im0.add(FloatVector.fromArray(FLOATS, out.im, to)).intoArray(out.im, to);
    re1.add(FloatVector.fromArray(FLOATS, out.re, to + out.stride))
        .intoArray(out.re, to + out.stride);
    im1.add(FloatVector.fromArray(FLOATS, out.im, to + out.stride))
        .intoArray(out.im, to + out.stride);
    re2.add(FloatVector.fromArray(FLOATS, out.re, to + 2 * out.stride))
        .intoArray(out.re, to + 2 * out.stride);
    im2.add(FloatVector.fromArray(FLOATS, out.im, to + 2 * out.stride))
        .intoArray(out.im, to + 2 * out.stride);
    re3.add(FloatVector.fromArray(FLOATS, out.re, to + 3 * out.stride))
        .intoArray(out.re, to + 3 * out.stride);
    im3.add(FloatVector.fromArray(FLOATS, out.im, to + 3 * out.stride))
        .intoArray(out.im, to + 3 * out.stride);
  }
}
