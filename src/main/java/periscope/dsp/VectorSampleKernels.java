package periscope.dsp;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The {@link VectorKernels} that read samples in their wire format; each format has its own loop.
 */
final class VectorSampleKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final VectorSpecies<Byte> BYTES =
      VectorSpecies.of(byte.class, VectorShape.forBitSize(FLOATS.vectorBitSize()));
  private static final int LANES = FLOATS.length();
  private static final VectorShuffle<Float> EVEN = VectorShuffle.fromOp(FLOATS, i -> 2 * i % LANES);
  private static final VectorShuffle<Float> ODD =
      VectorShuffle.fromOp(FLOATS, i -> (2 * i + 1) % LANES);
  private static final VectorMask<Float> UPPER_HALF =
      VectorMask.fromLong(FLOATS, -1L << (LANES / 2));

  // A CPI comes from another core or from memory. Runs of this length in so many planes at a time
  // suit the prefetcher, and took a quarter less time than all planes at once.
  private static final int PLANES_AT_ONCE = 5;
  private static final int SAMPLES_IN_A_RUN = 2048;
  private static final int FEWEST_SYMBOLS_IN_A_RUN = 8;

  /**
   * Added in place of what is to be overwritten: a branch would allocate, and clearing is a pass.
   */
  private static final ComplexMatrix ZEROS = new ComplexMatrix(1, ComplexMatrix.WIDEST_VECTOR);

  private VectorSampleKernels() {}

  /** Does the symbols from top to bottom. */
  static void combine(
      Samples in,
      ComplexMatrix weights,
      float gain,
      boolean add,
      ComplexMatrix out,
      int top,
      int bottom) {
    int run = Math.max(FEWEST_SYMBOLS_IN_A_RUN, SAMPLES_IN_A_RUN / in.subcarriers);
    for (int first = top; first < bottom; first += run) {
      int last = Math.min(first + run, bottom);
      for (int p = 0; p < in.planes; p += PLANES_AT_ONCE) {
        int end = Math.min(p + PLANES_AT_ONCE, in.planes);
        for (int n = first; n < last; n++) {
          if (in.format == SampleFormat.CF32) {
            combineCf32(in, p, end, n, weights, gain, add || p > 0, out);
          } else {
            combineCi16(in, p, end, n, weights, gain, add || p > 0, out);
          }
        }
      }
    }
  }

  private static void combineCf32(
      Samples in,
      int firstPlane,
      int endPlane,
      int n,
      ComplexMatrix w,
      float gain,
      boolean add,
      ComplexMatrix out) {
    ComplexMatrix base = add ? out : ZEROS;
    int mask = add ? -1 : 0;
    int planeBytes = 8 * in.symbols * in.subcarriers;
    for (int q = 0; q < in.subcarriers; q += LANES) {
      FloatVector re = FloatVector.zero(FLOATS);
      FloatVector minusRe = re;
      FloatVector im = re;
      int from = in.offset + 8 * in.index(firstPlane, n, q);
      for (int p = firstPlane; p < endPlane; p++, from += planeBytes) {
        FloatVector low = ByteVector.fromArray(BYTES, in.bytes, from).reinterpretAsFloats();
        FloatVector high =
            ByteVector.fromArray(BYTES, in.bytes, from + 4 * LANES).reinterpretAsFloats();
        FloatVector xRe = low.rearrange(EVEN).blend(high.rearrange(EVEN), UPPER_HALF);
        FloatVector xIm = low.rearrange(ODD).blend(high.rearrange(ODD), UPPER_HALF);
        FloatVector wRe = FloatVector.fromArray(FLOATS, w.re, p * w.stride + q);
        FloatVector wIm = FloatVector.fromArray(FLOATS, w.im, p * w.stride + q);
        re = xRe.fma(wRe, re);
        minusRe = xIm.fma(wIm, minusRe);
        im = xRe.fma(wIm, xIm.mul(wRe)).add(im);
      }
      int to = n * out.stride + q;
      re.sub(minusRe)
          .mul(gain)
          .add(FloatVector.fromArray(FLOATS, base.re, to & mask))
          .intoArray(out.re, to);
      im.mul(gain).add(FloatVector.fromArray(FLOATS, base.im, to & mask)).intoArray(out.im, to);
    }
  }

  private static void combineCi16(
      Samples in,
      int firstPlane,
      int endPlane,
      int n,
      ComplexMatrix w,
      float gain,
      boolean add,
      ComplexMatrix out) {
    ComplexMatrix base = add ? out : ZEROS;
    int mask = add ? -1 : 0;
    int planeBytes = 4 * in.symbols * in.subcarriers;
    for (int q = 0; q < in.subcarriers; q += LANES) {
      FloatVector re = FloatVector.zero(FLOATS);
      FloatVector minusRe = re;
      FloatVector im = re;
      int from = in.offset + 4 * in.index(firstPlane, n, q);
      for (int p = firstPlane; p < endPlane; p++, from += planeBytes) {
        IntVector pairs = ByteVector.fromArray(BYTES, in.bytes, from).reinterpretAsInts();
        FloatVector xRe =
            (FloatVector) pairs.lanewise(LSHL, 16).lanewise(ASHR, 16).convertShape(I2F, FLOATS, 0);
        FloatVector xIm = (FloatVector) pairs.lanewise(ASHR, 16).convertShape(I2F, FLOATS, 0);
        FloatVector wRe = FloatVector.fromArray(FLOATS, w.re, p * w.stride + q);
        FloatVector wIm = FloatVector.fromArray(FLOATS, w.im, p * w.stride + q);
        re = xRe.fma(wRe, re);
        minusRe = xIm.fma(wIm, minusRe);
        im = xRe.fma(wIm, xIm.mul(wRe)).add(im);
      }
      int to = n * out.stride + q;
      re.sub(minusRe)
          .mul(gain)
          .add(FloatVector.fromArray(FLOATS, base.re, to & mask))
          .intoArray(out.re, to);
      im.mul(gain).add(FloatVector.fromArray(FLOATS, base.im, to & mask)).intoArray(out.im, to);
    }
  }

  /** Adds the subcarriers from left to right to the sums and the energies. */
  static void project(
      ComplexMatrix signal,
      Samples in,
      float gain,
      ComplexMatrix sums,
      float[] energies,
      int left,
      int right) {
    int depth = VectorColumnKernels.rowsAtOnce(signal);
    for (int first = 0; first < in.symbols; first += depth) {
      int end = Math.min(first + depth, in.symbols);
      for (int p = 0; p < in.planes; p++) {
        for (int q = left; q < Math.min(right, in.subcarriers); q += LANES) {
          if (in.format == SampleFormat.CF32) {
            projectCf32(signal, in, p, first, end, q, gain, sums, energies);
          } else {
            projectCi16(signal, in, p, first, end, q, gain, sums, energies);
          }
        }
      }
    }
  }

  private static void projectCf32(
      ComplexMatrix signal,
      Samples in,
      int p,
      int first,
      int end,
      int q,
      float gain,
      ComplexMatrix sums,
      float[] energies) {
    int to = p * sums.stride + q;
    FloatVector re = FloatVector.fromArray(FLOATS, sums.re, to);
    FloatVector im = FloatVector.fromArray(FLOATS, sums.im, to);
    FloatVector energy = FloatVector.fromArray(FLOATS, energies, to);
    int from = in.offset + 8 * in.index(p, first, q);
    for (int n = first; n < end; n++, from += 8 * in.subcarriers) {
      FloatVector low = ByteVector.fromArray(BYTES, in.bytes, from).reinterpretAsFloats();
      FloatVector high =
          ByteVector.fromArray(BYTES, in.bytes, from + 4 * LANES).reinterpretAsFloats();
      FloatVector xRe = low.rearrange(EVEN).blend(high.rearrange(EVEN), UPPER_HALF).mul(gain);
      FloatVector xIm = low.rearrange(ODD).blend(high.rearrange(ODD), UPPER_HALF).mul(gain);
      FloatVector sRe = FloatVector.fromArray(FLOATS, signal.re, n * signal.stride + q);
      FloatVector sIm = FloatVector.fromArray(FLOATS, signal.im, n * signal.stride + q);
      re = sRe.fma(xRe, sIm.mul(xIm)).add(re);
      im = sIm.fma(xRe, im.sub(sRe.mul(xIm)));
      energy = xRe.fma(xRe, xIm.mul(xIm)).add(energy);
    }
    re.intoArray(sums.re, to);
    im.intoArray(sums.im, to);
    energy.intoArray(energies, to);
  }

  private static void projectCi16(
      ComplexMatrix signal,
      Samples in,
      int p,
      int first,
      int end,
      int q,
      float gain,
      ComplexMatrix sums,
      float[] energies) {
    int to = p * sums.stride + q;
    FloatVector re = FloatVector.fromArray(FLOATS, sums.re, to);
    FloatVector im = FloatVector.fromArray(FLOATS, sums.im, to);
    FloatVector energy = FloatVector.fromArray(FLOATS, energies, to);
    int from = in.offset + 4 * in.index(p, first, q);
    for (int n = first; n < end; n++, from += 4 * in.subcarriers) {
      IntVector pairs = ByteVector.fromArray(BYTES, in.bytes, from).reinterpretAsInts();
      FloatVector xRe =
          ((FloatVector) pairs.lanewise(LSHL, 16).lanewise(ASHR, 16).convertShape(I2F, FLOATS, 0))
              .mul(gain);
      FloatVector xIm =
          ((FloatVector) pairs.lanewise(ASHR, 16).convertShape(I2F, FLOATS, 0)).mul(gain);
      FloatVector sRe = FloatVector.fromArray(FLOATS, signal.re, n * signal.stride + q);
      FloatVector sIm = FloatVector.fromArray(FLOATS, signal.im, n * signal.stride + q);
      re = sRe.fma(xRe, sIm.mul(xIm)).add(re);
      im = sIm.fma(xRe, im.sub(sRe.mul(xIm)));
      energy = xRe.fma(xRe, xIm.mul(xIm)).add(energy);
    }
    re.intoArray(sums.re, to);
    im.intoArray(sums.im, to);
    energy.intoArray(energies, to);
  }
}
