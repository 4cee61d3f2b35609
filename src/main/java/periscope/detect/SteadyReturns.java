package periscope.detect;

import java.util.Arrays;

/**
 * Finds the ranges of one beam where what is left at zero Doppler keeps its phase from scan to
 * scan.
 *
 * <p>That is clutter which the background has not caught up with. A target's echo, like noise, has
 * a new phase in each scan. Every range starts under suspicion, which lifts after four scans.
 */
final class SteadyReturns {
  private static final float MEMORY = 0.85f;

  /** About three standard deviations of the mean cosine under noise. */
  private static final float STEADY = 0.55f;

  private final float[] lastRe;
  private final float[] lastIm;
  private final float[] meanCosine;

  SteadyReturns(int ranges) {
    lastRe = new float[ranges];
    lastIm = new float[ranges];
    meanCosine = new float[ranges];
    Arrays.fill(meanCosine, 1);
  }

  /** Marks the steady ranges; all of them if the CPI is blind to what stands still. */
  void update(RangeDopplerTransform transform, boolean blind, boolean[] steady) {
    for (int range = 0; range < steady.length; range++) {
      float re = transform.stillRe(range);
      float im = transform.stillIm(range);
      float inverse = 1 / (float) Math.sqrt(re * re + im * im + Float.MIN_NORMAL);
      re *= inverse;
      im *= inverse;
      meanCosine[range] =
          MEMORY * meanCosine[range] + (1 - MEMORY) * (re * lastRe[range] + im * lastIm[range]);
      lastRe[range] = re;
      lastIm[range] = im;
      steady[range] = blind || meanCosine[range] > STEADY;
    }
  }
}
