package periscope.signal.clutter;

import java.util.Arrays;
import java.util.BitSet;
import periscope.signal.dsp.ComplexMatrix;

/**
 * Finds the ranges of one beam at which what is left at zero Doppler is a fixed object that changes
 * faster than the scene is learned.
 *
 * <p>Two facts mark it. An object cannot change by much more than its own echo, so the scene must
 * be strong at that range. And it changes smoothly, so what is left keeps its phase from scan to
 * scan. A target in the clear is never taken for drift, whatever its phase does.
 */
public final class SceneDrift {
  // The mean cosine of the turn is kept over a few scans, for sudden changes, and over many, for a
  // creep. Each limit is about three standard deviations of its mean under noise.
  private static final float SHORT_MEMORY = 0.85f;
  private static final float SHORT_LIMIT = 0.55f;
  private static final float LONG_MEMORY = 0.975f;
  private static final float LONG_LIMIT = 0.24f;

  /** An echo that reverses its phase leaves four times its power. */
  private static final float MOST_CHANGE = 4;

  /** The scene's own error is below this, in units of the noise, so nothing weaker is an object. */
  private static final float FAINTEST_OBJECT = 2;

  /** An object this strong must show for about forty scans that it does not creep. */
  private static final float STRONG = 3000;

  /** At the long memory, this decays to its limit in forty scans. */
  private static final float UNPROVEN = 0.65f;

  /**
   * A leap of 20 dB at an object's range counts as that object's until its phase says otherwise.
   */
  private static final float LEAP = 100;

  /** After a pause, so does any change that noise makes in under 1% of the cells. */
  private static final float LEAP_IN_A_PAUSE = 5;

  private final float[] lastRe;
  private final float[] lastIm;
  private final float[] shortMean;
  private final float[] longMean;
  private final float[] recentPower;
  private final float[] drift;
  private boolean restarted;
  private boolean resumed;

  public SceneDrift(int ranges) {
    lastRe = new float[ranges];
    lastIm = new float[ranges];
    shortMean = new float[ranges];
    longMean = new float[ranges];
    recentPower = new float[ranges];
    drift = new float[ranges];
  }

  /** Says that the scene is new. */
  public void restart() {
    Arrays.fill(shortMean, 1);
    restarted = true;
  }

  /** Says that the scene may have changed unseen. Where it has, the next scan shows it. */
  public void resume() {
    resumed = true;
  }

  /**
   * Takes a scan's row at zero Doppler.
   *
   * @param scale takes its powers to units of the noise
   * @param scenePower by range, in those units
   * @param tracked the ranges at which a known mover is, whose echo says nothing of the scene
   */
  public void update(ComplexMatrix still, float scale, float[] scenePower, BitSet tracked) {
    for (int range = 0; range < drift.length; range++) {
      float power = still.re[range] * still.re[range] + still.im[range] * still.im[range];
      float inverse = 1 / (float) Math.sqrt(power + Float.MIN_NORMAL);
      float re = still.re[range] * inverse;
      float im = still.im[range] * inverse;
      float cosine = re * lastRe[range] + im * lastIm[range];
      lastRe[range] = re;
      lastIm[range] = im;
      power *= scale;
      drift[range] = 0;
      if (tracked.get(range)) {
        continue;
      }
      if (restarted) {
        longMean[range] = scenePower[range] > STRONG ? UNPROVEN : 0;
      }
      shortMean[range] =
          power > (resumed ? LEAP_IN_A_PAUSE : LEAP * Math.max(1, recentPower[range]))
              ? 1
              : SHORT_MEMORY * shortMean[range] + (1 - SHORT_MEMORY) * cosine;
      longMean[range] = LONG_MEMORY * longMean[range] + (1 - LONG_MEMORY) * cosine;
      recentPower[range] += (1 - SHORT_MEMORY) * (power - recentPower[range]);
      if ((shortMean[range] > SHORT_LIMIT || longMean[range] > LONG_LIMIT)
          && scenePower[range] > FAINTEST_OBJECT
          && power < MOST_CHANGE * scenePower[range] + LEAP / 10) {
        drift[range] = power;
      }
    }
    restarted = false;
    resumed = false;
  }

  /** Returns the power that drift puts at a range, in units of the noise; mostly 0. */
  public float at(int range) {
    return drift[range];
  }
}
