package periscope.dsp;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The passes of {@link BatchKernels#butterflies}. */
final class VectorFftKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final int LANES = FLOATS.length();
  private static final int ROW = 2 * LANES;

  private VectorFftKernels() {}

  /** Joins single rows, which takes no twiddles. */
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

  /** The span is a power of two. */
  static void radix4(float[] v, int first, int end, int span, float[] twiddles) {
    int step = span * ROW;
    for (int i = 0; i < (end - first) / 4; i++) {
      int j = i & (span - 1);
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

  /** The span is a power of two. */
  static void radix2(float[] v, int first, int end, int span, float[] twiddles) {
    for (int i = 0; i < (end - first) / 2; i++) {
      int j = i & (span - 1);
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

  /** Joins one group. Mirrored inputs and mirrored bins share their products, by real factors. */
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
