package periscope.detect;

/**
 * Finds the ranges of one beam where what is left at zero Doppler keeps its phase from scan to
 * scan.
 *
 * <p>That is clutter which the background has not caught up with. A target's echo, like noise, has
 * a new phase in each scan. The mean cosine of the turn is kept over a few scans, for sudden
 * changes, and over many, for the faint and fitful remains of a scatterer that creeps.
 */
final class SteadyReturns {
  // Each limit is about three standard deviations of its mean under noise.
  private static final float SHORT_MEMORY = 0.85f;
  private static final float SHORT_LIMIT = 0.55f;
  private static final float LONG_MEMORY = 0.975f;
  private static final float LONG_LIMIT = 0.24f;

  /**
   * A scatterer this far above the noise must show for about forty scans that it does not creep.
   */
  private static final float STRONG = 3000;

  private static final float DISTRUST = 0.65f;

  private final float[] lastRe;
  private final float[] lastIm;
  private final float[] shortMean;
  private final float[] longMean;

  SteadyReturns(int ranges) {
    lastRe = new float[ranges];
    lastIm = new float[ranges];
    shortMean = new float[ranges];
    longMean = new float[ranges];
  }

  /**
   * Marks the steady ranges. A CPI that was fitted on its own marks all, for the next four scans
   * too.
   */
  void update(RangeDopplerTransform transform, boolean fitted, boolean[] steady) {
    for (int range = 0; range < steady.length; range++) {
      float re = transform.stillRe(range);
      float im = transform.stillIm(range);
      float inverse = 1 / (float) Math.sqrt(re * re + im * im + Float.MIN_NORMAL);
      re *= inverse;
      im *= inverse;
      float cosine = re * lastRe[range] + im * lastIm[range];
      shortMean[range] = fitted ? 1 : SHORT_MEMORY * shortMean[range] + (1 - SHORT_MEMORY) * cosine;
      longMean[range] =
          fitted ? longMean[range] : LONG_MEMORY * longMean[range] + (1 - LONG_MEMORY) * cosine;
      lastRe[range] = re;
      lastIm[range] = im;
      steady[range] = shortMean[range] > SHORT_LIMIT || longMean[range] > LONG_LIMIT;
    }
  }

  /** Takes the transform of a first background, and the noise in one of its cells. */
  void distrustStrong(RangeDopplerTransform background, double noise) {
    for (int range = 0; range < longMean.length; range++) {
      longMean[range] =
          Math.hypot(background.stillRe(range), background.stillIm(range))
                  > Math.sqrt(STRONG * noise)
              ? DISTRUST
              : 0;
    }
  }
}
