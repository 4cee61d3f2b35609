package periscope.dsp;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;

import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API, using only calls that Java 17 and 25 both have.
 *
 * <p>A vector that crosses a call that was not inlined, or a branch, is allocated. So each sample
 * format has a loop of its own, and no helper takes or returns a vector: C2 stops inlining those
 * once a loop has itself been inlined into a large caller.
 */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() > ComplexMatrix.WIDEST_VECTOR
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Byte> BYTES =
      VectorSpecies.of(byte.class, VectorShape.forBitSize(FLOATS.vectorBitSize()));
  private static final int LANES = FLOATS.length();
  private static final VectorShuffle<Float> EVEN = VectorShuffle.fromOp(FLOATS, i -> 2 * i % LANES);
  private static final VectorShuffle<Float> ODD =
      VectorShuffle.fromOp(FLOATS, i -> (2 * i + 1) % LANES);
  private static final VectorMask<Float> UPPER_HALF =
      VectorMask.fromLong(FLOATS, -1L << (LANES / 2));

  /** About what one core's own cache holds. */
  private static final int CACHE_BYTES = 1 << 20;

  private static final int PLANES_TO_PREFETCH = 4;
  private static final int SYMBOLS_IN_CACHE = 8;

  /** So many rows stay in the first-level cache, a vector wide. */
  private static final int ROWS_IN_CACHE = 64;

  /** A row this long is a stream of its own, and the prefetcher follows only so many. */
  private static final int WIDE_ROW = 256;

  private static final int WIDE_ROWS_TO_PREFETCH = 8;

  @Override
  public void combine(
      Samples in, ComplexMatrix weights, float gain, boolean add, ComplexMatrix out) {
    if (!add) {
      out.clear();
    }
    // A CPI that outgrows the cache is read a few planes at a time, which the prefetcher can
    // follow.
    int planesAtOnce = in.lengthBytes() > CACHE_BYTES ? PLANES_TO_PREFETCH : in.planes;
    for (int first = 0; first < in.symbols; first += SYMBOLS_IN_CACHE) {
      for (int p = 0; p < in.planes; p += planesAtOnce) {
        int end = Math.min(p + planesAtOnce, in.planes);
        for (int n = first; n < Math.min(first + SYMBOLS_IN_CACHE, in.symbols); n++) {
          if (in.format == SampleFormat.CF32) {
            combineCf32(in, p, end, n, weights, gain, out);
          } else {
            combineCi16(in, p, end, n, weights, gain, out);
          }
        }
      }
    }
    out.clearPadding();
  }

  private static void combineCf32(
      Samples in,
      int firstPlane,
      int endPlane,
      int n,
      ComplexMatrix w,
      float gain,
      ComplexMatrix out) {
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
          .add(FloatVector.fromArray(FLOATS, out.re, to))
          .intoArray(out.re, to);
      im.mul(gain).add(FloatVector.fromArray(FLOATS, out.im, to)).intoArray(out.im, to);
    }
  }

  private static void combineCi16(
      Samples in,
      int firstPlane,
      int endPlane,
      int n,
      ComplexMatrix w,
      float gain,
      ComplexMatrix out) {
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
          .add(FloatVector.fromArray(FLOATS, out.re, to))
          .intoArray(out.re, to);
      im.mul(gain).add(FloatVector.fromArray(FLOATS, out.im, to)).intoArray(out.im, to);
    }
  }

  @Override
  public void project(
      ComplexMatrix signal, Samples in, float gain, ComplexMatrix sums, float[] energies) {
    sums.clear();
    Arrays.fill(energies, 0);
    int depth = rowsAtOnce(signal);
    for (int first = 0; first < in.symbols; first += depth) {
      int end = Math.min(first + depth, in.symbols);
      for (int p = 0; p < in.planes; p++) {
        for (int q = 0; q < in.subcarriers; q += LANES) {
          if (in.format == SampleFormat.CF32) {
            projectCf32(signal, in, p, first, end, q, gain, sums, energies);
          } else {
            projectCi16(signal, in, p, first, end, q, gain, sums, energies);
          }
        }
      }
    }
    sums.clearPadding();
  }

  /** Returns how many rows to take in one pass, for a kernel that walks down a matrix's columns. */
  private static int rowsAtOnce(ComplexMatrix matrix) {
    return matrix.stride > WIDE_ROW ? WIDE_ROWS_TO_PREFETCH : ROWS_IN_CACHE;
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

  @Override
  public void demodulate(ComplexMatrix signal, ComplexMatrix reference, ComplexMatrix out) {
    for (int i = 0; i < signal.rows * signal.stride; i += LANES) {
      FloatVector sRe = FloatVector.fromArray(FLOATS, signal.re, i);
      FloatVector sIm = FloatVector.fromArray(FLOATS, signal.im, i);
      FloatVector cRe = FloatVector.fromArray(FLOATS, reference.re, i);
      FloatVector cIm = FloatVector.fromArray(FLOATS, reference.im, i);
      sRe.fma(cRe, sIm.mul(cIm)).intoArray(out.re, i);
      sIm.mul(cRe).sub(sRe.mul(cIm)).intoArray(out.im, i);
    }
  }

  @Override
  public void keepPhase(ComplexMatrix values) {
    for (int i = 0; i < values.rows * values.stride; i += LANES) {
      FloatVector re = FloatVector.fromArray(FLOATS, values.re, i);
      FloatVector im = FloatVector.fromArray(FLOATS, values.im, i);
      FloatVector modulus = re.fma(re, im.mul(im)).add(ScalarKernels.LEAST_POWER).sqrt();
      FloatVector inverse = FloatVector.broadcast(FLOATS, 1f).div(modulus);
      re.mul(inverse).intoArray(values.re, i);
      im.mul(inverse).intoArray(values.im, i);
    }
  }

  @Override
  public void columnProducts(ComplexMatrix a, ComplexMatrix b, float[] out) {
    for (int column = 0; column < a.stride; column += LANES) {
      FloatVector re = FloatVector.zero(FLOATS);
      FloatVector im = re;
      for (int row = 0; row < a.rows; row++) {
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

  @Override
  public void multiply(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out) {
    out.clear();
    int depth = rowsAtOnce(b);
    for (int first = 0; first < a.columns; first += depth) {
      int end = Math.min(first + depth, a.columns);
      for (int column = 0; column < b.stride; column += LANES) {
        for (int row = 0; row < a.rows; row += ComplexMatrix.ROW_BLOCK) {
          multiplyBlock(a, row, first, end, b, column, out);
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

  @Override
  public String toString() {
    return FLOATS.vectorBitSize() + "-bit vector kernels";
  }
}
