package periscope.dsp;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The {@link BlockKernels} on the Vector API; {@link VectorKernels} says why they have no helpers.
 */
final class VectorBlockKernels implements BlockKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final int LANES = FLOATS.length();
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  @Override
  public void foldMirrored(
      ComplexMatrix in,
      int column,
      int width,
      ComplexMatrix factors,
      ComplexMatrix even,
      ComplexMatrix odd) {
    int last = factors.columns - 1;
    for (int lane = 0; lane < width; lane += LANES) {
      for (int n = 0; n <= last / 2; n++) {
        int i = n * in.stride + column + lane;
        FloatVector re = FloatVector.fromArray(FLOATS, in.re, i);
        FloatVector im = FloatVector.fromArray(FLOATS, in.im, i);
        FloatVector byRe = FloatVector.broadcast(FLOATS, factors.re[n]);
        FloatVector byIm = FloatVector.broadcast(FLOATS, factors.im[n]);
        FloatVector uRe = re.mul(byRe).sub(im.mul(byIm));
        FloatVector uIm = re.fma(byIm, im.mul(byRe));
        i = (last - n) * in.stride + column + lane;
        re = FloatVector.fromArray(FLOATS, in.re, i);
        im = FloatVector.fromArray(FLOATS, in.im, i);
        byRe = FloatVector.broadcast(FLOATS, factors.re[last - n]);
        byIm = FloatVector.broadcast(FLOATS, factors.im[last - n]);
        FloatVector vRe = re.mul(byRe).sub(im.mul(byIm));
        FloatVector vIm = re.fma(byIm, im.mul(byRe));
        uRe.add(vRe).intoArray(even.re, n * WIDTH + lane);
        uIm.add(vIm).intoArray(even.im, n * WIDTH + lane);
        vIm.sub(uIm).intoArray(odd.re, n * WIDTH + lane);
        uRe.sub(vRe).intoArray(odd.im, n * WIDTH + lane);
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
    for (int lane = 0; lane < width; lane += LANES) {
      for (int k = 0; k < turns.rows; k += 2) {
        multiplyPair(
            turns,
            k,
            Math.min(k + 1, turns.rows - 1),
            even,
            odd,
            lane,
            count - 1,
            out,
            column + lane);
      }
    }
  }

  /** Two rows by one vector: eight accumulators, enough to hide the multiply-add's latency. */
  private static void multiplyPair(
      ComplexMatrix turns,
      int k0,
      int k1,
      ComplexMatrix even,
      ComplexMatrix odd,
      int lane,
      int last,
      ComplexMatrix out,
      int column) {
    FloatVector cRe0 = FloatVector.zero(FLOATS);
    FloatVector cIm0 = cRe0,
        sRe0 = cRe0,
        sIm0 = cRe0,
        cRe1 = cRe0,
        cIm1 = cRe0,
        sRe1 = cRe0,
        sIm1 = cRe0;
    int t0 = k0 * turns.stride, t1 = k1 * turns.stride;
    for (int n = 0; n < turns.columns; n++) {
      FloatVector re = FloatVector.fromArray(FLOATS, even.re, n * WIDTH + lane);
      FloatVector im = FloatVector.fromArray(FLOATS, even.im, n * WIDTH + lane);
      FloatVector by = FloatVector.broadcast(FLOATS, turns.re[t0 + n]);
      cRe0 = by.fma(re, cRe0);
      cIm0 = by.fma(im, cIm0);
      by = FloatVector.broadcast(FLOATS, turns.re[t1 + n]);
      cRe1 = by.fma(re, cRe1);
      cIm1 = by.fma(im, cIm1);
      re = FloatVector.fromArray(FLOATS, odd.re, n * WIDTH + lane);
      im = FloatVector.fromArray(FLOATS, odd.im, n * WIDTH + lane);
      by = FloatVector.broadcast(FLOATS, turns.im[t0 + n]);
      sRe0 = by.fma(re, sRe0);
      sIm0 = by.fma(im, sIm0);
      by = FloatVector.broadcast(FLOATS, turns.im[t1 + n]);
      sRe1 = by.fma(re, sRe1);
      sIm1 = by.fma(im, sIm1);
    }
    cRe0.add(sRe0).intoArray(out.re, k0 * out.stride + column);
    cRe0.sub(sRe0).intoArray(out.re, (last - k0) * out.stride + column);
    cIm0.add(sIm0).intoArray(out.im, k0 * out.stride + column);
    cIm0.sub(sIm0).intoArray(out.im, (last - k0) * out.stride + column);
    cRe1.add(sRe1).intoArray(out.re, k1 * out.stride + column);
    cRe1.sub(sRe1).intoArray(out.re, (last - k1) * out.stride + column);
    cIm1.add(sIm1).intoArray(out.im, k1 * out.stride + column);
    cIm1.sub(sIm1).intoArray(out.im, (last - k1) * out.stride + column);
  }
}
