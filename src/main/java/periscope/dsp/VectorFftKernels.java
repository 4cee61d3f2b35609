package periscope.dsp;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The passes of {@link BatchKernels#butterflies}. A first pass joins single rows, which takes no
 * twiddles. Later ones run through their groups in one loop, since a span may be short.
 */
final class VectorFftKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final int LANES = FLOATS.length();
  private static final int ROW = 2 * LANES;

  // Of shares of a turn.
  private static final FloatVector COS_THIRD = FloatVector.broadcast(FLOATS, -0.5f);
  private static final FloatVector SIN_THIRD =
      FloatVector.broadcast(FLOATS, (float) Math.sin(2 * Math.PI / 3));
  private static final FloatVector COS_FIFTH =
      FloatVector.broadcast(FLOATS, (float) Math.cos(2 * Math.PI / 5));
  private static final FloatVector SIN_FIFTH =
      FloatVector.broadcast(FLOATS, (float) Math.sin(2 * Math.PI / 5));
  private static final FloatVector COS_TWO_FIFTHS =
      FloatVector.broadcast(FLOATS, (float) Math.cos(4 * Math.PI / 5));
  private static final FloatVector SIN_TWO_FIFTHS =
      FloatVector.broadcast(FLOATS, (float) Math.sin(4 * Math.PI / 5));

  private VectorFftKernels() {}

  static void firstRadix4(float[] v, int first, int end) {
    for (int a = first * ROW; a < end * ROW; a += 4 * ROW) {
      int b = a + ROW, c = b + ROW, d = c + ROW;
      FloatVector aRe = FloatVector.fromArray(FLOATS, v, a),
          aIm = FloatVector.fromArray(FLOATS, v, a + LANES);
      FloatVector cRe = FloatVector.fromArray(FLOATS, v, c),
          cIm = FloatVector.fromArray(FLOATS, v, c + LANES);
      FloatVector sumRe = aRe.add(cRe),
          sumIm = aIm.add(cIm),
          gapRe = aRe.sub(cRe),
          gapIm = aIm.sub(cIm);
      FloatVector bRe = FloatVector.fromArray(FLOATS, v, b),
          bIm = FloatVector.fromArray(FLOATS, v, b + LANES);
      FloatVector dRe = FloatVector.fromArray(FLOATS, v, d),
          dIm = FloatVector.fromArray(FLOATS, v, d + LANES);
      FloatVector otherRe = bRe.add(dRe),
          otherIm = bIm.add(dIm),
          turnedRe = bIm.sub(dIm),
          turnedIm = dRe.sub(bRe);
      sumRe.add(otherRe).intoArray(v, a);
      sumIm.add(otherIm).intoArray(v, a + LANES);
      gapRe.add(turnedRe).intoArray(v, b);
      gapIm.add(turnedIm).intoArray(v, b + LANES);
      sumRe.sub(otherRe).intoArray(v, c);
      sumIm.sub(otherIm).intoArray(v, c + LANES);
      gapRe.sub(turnedRe).intoArray(v, d);
      gapIm.sub(turnedIm).intoArray(v, d + LANES);
    }
  }

  static void radix4(float[] v, int first, int end, int span, float[] twiddles) {
    int step = span * ROW;
    for (int i = 0, j = 0; i < (end - first) / 4; i++, j = (j + 1) & ((j + 1 - span) >> 31)) {
      int a = (first + 4 * i - 3 * j) * ROW, b = a + step, c = b + step, d = c + step;
      FloatVector re = FloatVector.fromArray(FLOATS, v, c);
      FloatVector im = FloatVector.fromArray(FLOATS, v, c + LANES);
      FloatVector cos = FloatVector.broadcast(FLOATS, twiddles[6 * j + 2]);
      FloatVector sin = FloatVector.broadcast(FLOATS, twiddles[6 * j + 2 + 1]);
      FloatVector cRe = re.mul(cos).sub(im.mul(sin)), cIm = re.fma(sin, im.mul(cos));
      FloatVector aRe = FloatVector.fromArray(FLOATS, v, a),
          aIm = FloatVector.fromArray(FLOATS, v, a + LANES);
      FloatVector sumRe = aRe.add(cRe),
          sumIm = aIm.add(cIm),
          gapRe = aRe.sub(cRe),
          gapIm = aIm.sub(cIm);
      re = FloatVector.fromArray(FLOATS, v, b);
      im = FloatVector.fromArray(FLOATS, v, b + LANES);
      cos = FloatVector.broadcast(FLOATS, twiddles[6 * j]);
      sin = FloatVector.broadcast(FLOATS, twiddles[6 * j + 1]);
      FloatVector bRe = re.mul(cos).sub(im.mul(sin)), bIm = re.fma(sin, im.mul(cos));
      re = FloatVector.fromArray(FLOATS, v, d);
      im = FloatVector.fromArray(FLOATS, v, d + LANES);
      cos = FloatVector.broadcast(FLOATS, twiddles[6 * j + 4]);
      sin = FloatVector.broadcast(FLOATS, twiddles[6 * j + 4 + 1]);
      FloatVector dRe = re.mul(cos).sub(im.mul(sin)), dIm = re.fma(sin, im.mul(cos));
      FloatVector otherRe = bRe.add(dRe),
          otherIm = bIm.add(dIm),
          turnedRe = bIm.sub(dIm),
          turnedIm = dRe.sub(bRe);
      sumRe.add(otherRe).intoArray(v, a);
      sumIm.add(otherIm).intoArray(v, a + LANES);
      gapRe.add(turnedRe).intoArray(v, b);
      gapIm.add(turnedIm).intoArray(v, b + LANES);
      sumRe.sub(otherRe).intoArray(v, c);
      sumIm.sub(otherIm).intoArray(v, c + LANES);
      gapRe.sub(turnedRe).intoArray(v, d);
      gapIm.sub(turnedIm).intoArray(v, d + LANES);
    }
  }

  static void radix2(float[] v, int first, int end, int span, float[] twiddles) {
    for (int i = 0, j = 0; i < (end - first) / 2; i++, j = (j + 1) & ((j + 1 - span) >> 31)) {
      int a = (first + 2 * i - j) * ROW, b = a + span * ROW;
      FloatVector re = FloatVector.fromArray(FLOATS, v, b);
      FloatVector im = FloatVector.fromArray(FLOATS, v, b + LANES);
      FloatVector cos = FloatVector.broadcast(FLOATS, twiddles[2 * j]);
      FloatVector sin = FloatVector.broadcast(FLOATS, twiddles[2 * j + 1]);
      FloatVector bRe = re.mul(cos).sub(im.mul(sin)), bIm = re.fma(sin, im.mul(cos));
      FloatVector aRe = FloatVector.fromArray(FLOATS, v, a),
          aIm = FloatVector.fromArray(FLOATS, v, a + LANES);
      aRe.add(bRe).intoArray(v, a);
      aIm.add(bIm).intoArray(v, a + LANES);
      aRe.sub(bRe).intoArray(v, b);
      aIm.sub(bIm).intoArray(v, b + LANES);
    }
  }

  static void firstRadix3(float[] v, int first, int end) {
    for (int a = first * ROW; a < end * ROW; a += 3 * ROW) {
      int b = a + ROW, c = b + ROW;
      FloatVector bRe = FloatVector.fromArray(FLOATS, v, b),
          bIm = FloatVector.fromArray(FLOATS, v, b + LANES);
      FloatVector cRe = FloatVector.fromArray(FLOATS, v, c),
          cIm = FloatVector.fromArray(FLOATS, v, c + LANES);
      FloatVector aRe = FloatVector.fromArray(FLOATS, v, a),
          aIm = FloatVector.fromArray(FLOATS, v, a + LANES);
      FloatVector sumRe = bRe.add(cRe), sumIm = bIm.add(cIm);
      FloatVector evenRe = sumRe.fma(COS_THIRD, aRe), evenIm = sumIm.fma(COS_THIRD, aIm);
      FloatVector oddRe = bRe.sub(cRe).mul(SIN_THIRD), oddIm = bIm.sub(cIm).mul(SIN_THIRD);
      aRe.add(sumRe).intoArray(v, a);
      aIm.add(sumIm).intoArray(v, a + LANES);
      evenRe.add(oddIm).intoArray(v, b);
      evenIm.sub(oddRe).intoArray(v, b + LANES);
      evenRe.sub(oddIm).intoArray(v, c);
      evenIm.add(oddRe).intoArray(v, c + LANES);
    }
  }

  /** It takes two steps, since C2 stops making vector code of a method that is any larger. */
  static void firstRadix5(float[] v, int first, int end) {
    combineFifths(v, first * ROW, end * ROW);
    combineFifths(v, first * ROW + LANES, end * ROW);
    joinMirrored(v, (first + 1) * ROW, end * ROW, 3 * ROW);
    joinMirrored(v, (first + 2) * ROW, end * ROW, ROW);
  }

  /**
   * Leaves one part of bin 0, of the cosine sums of bins 1 and 2, and of their sine sums mirrored.
   */
  private static void combineFifths(float[] v, int from, int until) {
    for (int i = from; i < until; i += 5 * ROW) {
      FloatVector a = FloatVector.fromArray(FLOATS, v, i),
          b = FloatVector.fromArray(FLOATS, v, i + ROW),
          c = FloatVector.fromArray(FLOATS, v, i + 2 * ROW),
          d = FloatVector.fromArray(FLOATS, v, i + 3 * ROW),
          e = FloatVector.fromArray(FLOATS, v, i + 4 * ROW);
      FloatVector outer = b.add(e), wide = b.sub(e), inner = c.add(d), near = c.sub(d);
      a.add(outer).add(inner).intoArray(v, i);
      outer.fma(COS_FIFTH, inner.fma(COS_TWO_FIFTHS, a)).intoArray(v, i + ROW);
      outer.fma(COS_TWO_FIFTHS, inner.fma(COS_FIFTH, a)).intoArray(v, i + 2 * ROW);
      wide.mul(SIN_TWO_FIFTHS).sub(near.mul(SIN_FIFTH)).intoArray(v, i + 3 * ROW);
      wide.fma(SIN_FIFTH, near.mul(SIN_TWO_FIFTHS)).intoArray(v, i + 4 * ROW);
    }
  }

  private static void joinMirrored(float[] v, int from, int until, int apart) {
    for (int i = from; i < until; i += 5 * ROW) {
      FloatVector evenRe = FloatVector.fromArray(FLOATS, v, i),
          evenIm = FloatVector.fromArray(FLOATS, v, i + LANES),
          oddRe = FloatVector.fromArray(FLOATS, v, i + apart),
          oddIm = FloatVector.fromArray(FLOATS, v, i + apart + LANES);
      evenRe.add(oddIm).intoArray(v, i);
      evenIm.sub(oddRe).intoArray(v, i + LANES);
      evenRe.sub(oddIm).intoArray(v, i + apart);
      evenIm.add(oddRe).intoArray(v, i + apart + LANES);
    }
  }

  /**
   * Joins one group of any odd radix. Mirrored inputs and mirrored bins share their products, by
   * real factors.
   */
  static void oddRadix(
      float[] v, int first, int radix, int span, float[] twiddles, float[] scratch) {
    int step = span * ROW;
    int roots = 2 * span * (radix - 1);
    for (int j = 0, a = first * ROW; j < span; j++, a += ROW) {
      FloatVector aRe = FloatVector.fromArray(FLOATS, v, a),
          aIm = FloatVector.fromArray(FLOATS, v, a + LANES);
      FloatVector allRe = aRe, allIm = aIm;
      for (int k = 1; 2 * k < radix; k++) {
        int b = a + k * step, c = a + (radix - k) * step;
        int low = 2 * (j * (radix - 1) + k - 1), high = low + 2 * (radix - 2 * k);
        FloatVector re = FloatVector.fromArray(FLOATS, v, b);
        FloatVector im = FloatVector.fromArray(FLOATS, v, b + LANES);
        FloatVector cos = FloatVector.broadcast(FLOATS, twiddles[low]);
        FloatVector sin = FloatVector.broadcast(FLOATS, twiddles[low + 1]);
        FloatVector bRe = re.mul(cos).sub(im.mul(sin)), bIm = re.fma(sin, im.mul(cos));
        re = FloatVector.fromArray(FLOATS, v, c);
        im = FloatVector.fromArray(FLOATS, v, c + LANES);
        cos = FloatVector.broadcast(FLOATS, twiddles[high]);
        sin = FloatVector.broadcast(FLOATS, twiddles[high + 1]);
        FloatVector cRe = re.mul(cos).sub(im.mul(sin)), cIm = re.fma(sin, im.mul(cos));
        re = bRe.add(cRe);
        im = bIm.add(cIm);
        allRe = re.add(allRe);
        allIm = im.add(allIm);
        re.intoArray(scratch, 2 * (k - 1) * ROW);
        im.intoArray(scratch, 2 * (k - 1) * ROW + LANES);
        bRe.sub(cRe).intoArray(scratch, (2 * k - 1) * ROW);
        bIm.sub(cIm).intoArray(scratch, (2 * k - 1) * ROW + LANES);
      }
      allRe.intoArray(v, a);
      allIm.intoArray(v, a + LANES);
      for (int bin = 1; 2 * bin < radix; bin++) {
        FloatVector evenRe = aRe, evenIm = aIm, oddRe = FloatVector.zero(FLOATS), oddIm = oddRe;
        for (int at = 0, root = bin; at < (radix - 1) * ROW; at += 2 * ROW) {
          FloatVector cos = FloatVector.broadcast(FLOATS, twiddles[roots + 2 * root]);
          FloatVector sin = FloatVector.broadcast(FLOATS, twiddles[roots + 2 * root + 1]);
          evenRe = FloatVector.fromArray(FLOATS, scratch, at).fma(cos, evenRe);
          evenIm = FloatVector.fromArray(FLOATS, scratch, at + LANES).fma(cos, evenIm);
          oddRe = FloatVector.fromArray(FLOATS, scratch, at + ROW).fma(sin, oddRe);
          oddIm = FloatVector.fromArray(FLOATS, scratch, at + ROW + LANES).fma(sin, oddIm);
          root += bin - radix;
          root += root >> 31 & radix;
        }
        evenRe.sub(oddIm).intoArray(v, a + bin * step);
        evenIm.add(oddRe).intoArray(v, a + bin * step + LANES);
        evenRe.add(oddIm).intoArray(v, a + (radix - bin) * step);
        evenIm.sub(oddRe).intoArray(v, a + (radix - bin) * step + LANES);
      }
    }
  }
}
