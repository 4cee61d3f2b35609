package periscope.dsp;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LE;
import static jdk.incubator.vector.VectorOperators.LSHL;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The {@link BatchKernels} that bring samples into the lanes, and sums out of them.
 *
 * <p>Java 17 has no cheap shuffle of two vectors. A load that starts a few words early puts two
 * words into any pair of lanes instead, and a blend keeps them.
 */
final class VectorLaneKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final int LANES = FLOATS.length();
  private static final int ROW = 2 * LANES;
  private static final VectorSpecies<Byte> BYTES =
      VectorSpecies.of(byte.class, VectorShape.forBitSize(FLOATS.vectorBitSize()));
  private static final VectorShuffle<Float> SWAP = VectorShuffle.fromOp(FLOATS, lane -> lane ^ 1);
  private static final VectorShuffle<Integer> SWAP_WORDS =
      VectorShuffle.fromOp(FLOATS.withLanes(int.class), lane -> lane ^ 1);
  private static final VectorMask<Float> ODD = VectorMask.fromLong(FLOATS, 0xaaaa);
  private static final VectorMask<Float> SECOND_PAIR = VectorMask.fromLong(FLOATS, 0xcccc);
  private static final VectorMask<Float> SECOND_FOUR = VectorMask.fromLong(FLOATS, 0xf0f0);
  private static final VectorMask<Float> SECOND_EIGHT = VectorMask.fromLong(FLOATS, 0xff00);

  /** For each bit of a lane's number, a vector that is 0 where it is set. */
  private static final float[] LANE_BITS =
      ComplexMatrix.row(4 * LANES, i -> ~(i % LANES) >> (i / LANES) & 1).re;

  private VectorLaneKernels() {}

  static void transpose(
      byte[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to) {
    int s0 = starts[0], s1 = starts[1], s2 = starts[2] - 8, s3 = starts[3] - 8;
    int s4 = starts[4 % LANES] - 16,
        s5 = starts[5 % LANES] - 16,
        s6 = starts[6 % LANES] - 24,
        s7 = starts[7 % LANES] - 24;
    int s8 = starts[8 % LANES] - 32,
        s9 = starts[9 % LANES] - 32,
        s10 = starts[10 % LANES] - 40,
        s11 = starts[11 % LANES] - 40,
        s12 = starts[12 % LANES] - 48,
        s13 = starts[13 % LANES] - 48,
        s14 = starts[14 % LANES] - 56,
        s15 = starts[15 % LANES] - 56;
    for (int i = first, at = from; i < end; i += 2, at += 8) {
      FloatVector even =
          ByteVector.fromArray(BYTES, in, at + s0)
              .reinterpretAsFloats()
              .blend(ByteVector.fromArray(BYTES, in, at + s2).reinterpretAsFloats(), SECOND_PAIR);
      FloatVector odd =
          ByteVector.fromArray(BYTES, in, at + s1)
              .reinterpretAsFloats()
              .blend(ByteVector.fromArray(BYTES, in, at + s3).reinterpretAsFloats(), SECOND_PAIR);
      if (LANES > 4) {
        even =
            even.blend(
                ByteVector.fromArray(BYTES, in, at + s4)
                    .reinterpretAsFloats()
                    .blend(
                        ByteVector.fromArray(BYTES, in, at + s6).reinterpretAsFloats(),
                        SECOND_PAIR),
                SECOND_FOUR);
        odd =
            odd.blend(
                ByteVector.fromArray(BYTES, in, at + s5)
                    .reinterpretAsFloats()
                    .blend(
                        ByteVector.fromArray(BYTES, in, at + s7).reinterpretAsFloats(),
                        SECOND_PAIR),
                SECOND_FOUR);
      }
      if (LANES > 8) {
        even =
            even.blend(
                ByteVector.fromArray(BYTES, in, at + s8)
                    .reinterpretAsFloats()
                    .blend(
                        ByteVector.fromArray(BYTES, in, at + s10).reinterpretAsFloats(),
                        SECOND_PAIR)
                    .blend(
                        ByteVector.fromArray(BYTES, in, at + s12)
                            .reinterpretAsFloats()
                            .blend(
                                ByteVector.fromArray(BYTES, in, at + s14).reinterpretAsFloats(),
                                SECOND_PAIR),
                        SECOND_FOUR),
                SECOND_EIGHT);
        odd =
            odd.blend(
                ByteVector.fromArray(BYTES, in, at + s9)
                    .reinterpretAsFloats()
                    .blend(
                        ByteVector.fromArray(BYTES, in, at + s11).reinterpretAsFloats(),
                        SECOND_PAIR)
                    .blend(
                        ByteVector.fromArray(BYTES, in, at + s13)
                            .reinterpretAsFloats()
                            .blend(
                                ByteVector.fromArray(BYTES, in, at + s15).reinterpretAsFloats(),
                                SECOND_PAIR),
                        SECOND_FOUR),
                SECOND_EIGHT);
      }
      // A CI16 pair may have the bits of a NaN, which an uncompiled shuffle of floats does not
      // keep.
      even.blend(odd.reinterpretAsInts().rearrange(SWAP_WORDS).reinterpretAsFloats(), ODD)
          .intoArray(out, to + places[i]);
      even.reinterpretAsInts()
          .rearrange(SWAP_WORDS)
          .reinterpretAsFloats()
          .blend(odd, ODD)
          .intoArray(out, to + places[i + 1]);
    }
  }

  static void transpose(
      float[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to) {
    int s0 = starts[0], s1 = starts[1], s2 = starts[2] - 2, s3 = starts[3] - 2;
    int s4 = starts[4 % LANES] - 4,
        s5 = starts[5 % LANES] - 4,
        s6 = starts[6 % LANES] - 6,
        s7 = starts[7 % LANES] - 6;
    int s8 = starts[8 % LANES] - 8,
        s9 = starts[9 % LANES] - 8,
        s10 = starts[10 % LANES] - 10,
        s11 = starts[11 % LANES] - 10,
        s12 = starts[12 % LANES] - 12,
        s13 = starts[13 % LANES] - 12,
        s14 = starts[14 % LANES] - 14,
        s15 = starts[15 % LANES] - 14;
    for (int i = first, at = from; i < end; i += 2, at += 2) {
      FloatVector even =
          FloatVector.fromArray(FLOATS, in, at + s0)
              .blend(FloatVector.fromArray(FLOATS, in, at + s2), SECOND_PAIR);
      FloatVector odd =
          FloatVector.fromArray(FLOATS, in, at + s1)
              .blend(FloatVector.fromArray(FLOATS, in, at + s3), SECOND_PAIR);
      if (LANES > 4) {
        even =
            even.blend(
                FloatVector.fromArray(FLOATS, in, at + s4)
                    .blend(FloatVector.fromArray(FLOATS, in, at + s6), SECOND_PAIR),
                SECOND_FOUR);
        odd =
            odd.blend(
                FloatVector.fromArray(FLOATS, in, at + s5)
                    .blend(FloatVector.fromArray(FLOATS, in, at + s7), SECOND_PAIR),
                SECOND_FOUR);
      }
      if (LANES > 8) {
        even =
            even.blend(
                FloatVector.fromArray(FLOATS, in, at + s8)
                    .blend(FloatVector.fromArray(FLOATS, in, at + s10), SECOND_PAIR)
                    .blend(
                        FloatVector.fromArray(FLOATS, in, at + s12)
                            .blend(FloatVector.fromArray(FLOATS, in, at + s14), SECOND_PAIR),
                        SECOND_FOUR),
                SECOND_EIGHT);
        odd =
            odd.blend(
                FloatVector.fromArray(FLOATS, in, at + s9)
                    .blend(FloatVector.fromArray(FLOATS, in, at + s11), SECOND_PAIR)
                    .blend(
                        FloatVector.fromArray(FLOATS, in, at + s13)
                            .blend(FloatVector.fromArray(FLOATS, in, at + s15), SECOND_PAIR),
                        SECOND_FOUR),
                SECOND_EIGHT);
      }
      even.blend(odd.rearrange(SWAP), ODD).intoArray(out, to + places[i]);
      even.rearrange(SWAP).blend(odd, ODD).intoArray(out, to + places[i + 1]);
    }
  }

  static void convertCf32(
      float[] words,
      int from,
      int[] places,
      int first,
      int end,
      float meanRe,
      float meanIm,
      float imaginarySign,
      ComplexMatrix factors,
      float[] sums,
      float[] out) {
    FloatVector sumRe = FloatVector.fromArray(FLOATS, sums, 0);
    FloatVector sumIm = FloatVector.fromArray(FLOATS, sums, LANES);
    for (int row = first; row < end; row++) {
      FloatVector re = FloatVector.fromArray(FLOATS, words, from + places[row]);
      FloatVector im = FloatVector.fromArray(FLOATS, words, from + places[row] + LANES);
      sumRe = re.add(sumRe);
      sumIm = im.add(sumIm);
      re = re.sub(meanRe);
      im = im.sub(meanIm).mul(imaginarySign);
      FloatVector cos = FloatVector.broadcast(FLOATS, factors.re[row]);
      FloatVector sin = FloatVector.broadcast(FLOATS, factors.im[row]);
      re.mul(cos).sub(im.mul(sin)).intoArray(out, row * ROW);
      re.fma(sin, im.mul(cos)).intoArray(out, row * ROW + LANES);
    }
    sumRe.intoArray(sums, 0);
    sumIm.intoArray(sums, LANES);
  }

  static void convertCi16(
      float[] words,
      int from,
      int[] places,
      int first,
      int end,
      float meanRe,
      float meanIm,
      float imaginarySign,
      ComplexMatrix factors,
      float[] sums,
      float[] out) {
    FloatVector sumRe = FloatVector.fromArray(FLOATS, sums, 0);
    FloatVector sumIm = FloatVector.fromArray(FLOATS, sums, LANES);
    for (int row = first; row < end; row++) {
      IntVector pairs =
          FloatVector.fromArray(FLOATS, words, from + places[row]).reinterpretAsInts();
      FloatVector re =
          (FloatVector) pairs.lanewise(LSHL, 16).lanewise(ASHR, 16).convertShape(I2F, FLOATS, 0);
      FloatVector im = (FloatVector) pairs.lanewise(ASHR, 16).convertShape(I2F, FLOATS, 0);
      sumRe = re.add(sumRe);
      sumIm = im.add(sumIm);
      re = re.sub(meanRe);
      im = im.sub(meanIm).mul(imaginarySign);
      FloatVector cos = FloatVector.broadcast(FLOATS, factors.re[row]);
      FloatVector sin = FloatVector.broadcast(FLOATS, factors.im[row]);
      re.mul(cos).sub(im.mul(sin)).intoArray(out, row * ROW);
      re.fma(sin, im.mul(cos)).intoArray(out, row * ROW + LANES);
    }
    sumRe.intoArray(sums, 0);
    sumIm.intoArray(sums, LANES);
  }

  /** Each pass makes one vector of two, with the sums of their neighbouring groups of lanes. */
  static void fold(float[] values, int rows, float[] pairs) {
    int length = (2 * rows + LANES - 1) / LANES * LANES * LANES;
    for (int apart = 1; apart < LANES; apart *= 2) {
      length /= 2;
      halve(values, length, apart);
    }
    for (int i = 0; i < length; i += LANES) {
      FloatVector.fromArray(FLOATS, pairs, i)
          .add(FloatVector.fromArray(FLOATS, values, i))
          .intoArray(pairs, i);
    }
  }

  private static void halve(float[] values, int length, int apart) {
    VectorMask<Float> second =
        FloatVector.fromArray(FLOATS, LANE_BITS, Integer.numberOfTrailingZeros(apart) * LANES)
            .compare(LE, 0);
    for (int i = 0; i < length; i += LANES) {
      FloatVector.fromArray(FLOATS, values, 2 * i)
          .add(FloatVector.fromArray(FLOATS, values, 2 * i + apart))
          .blend(
              FloatVector.fromArray(FLOATS, values, 2 * i + LANES)
                  .add(FloatVector.fromArray(FLOATS, values, 2 * i + LANES - apart)),
              second)
          .intoArray(values, i);
    }
  }
}
