package periscope.dsp;

import java.util.Arrays;

/**
 * Finds clipping by spot checks, whatever the converter's width and the samples' scale.
 *
 * <p>A converter that clips returns its highest or lowest value far more often than those beside
 * it. No signal with noise on it does. It belongs to one thread.
 */
public final class Rails {

  /** Enough spot checks to see a few percent of clipping, at a fraction of one pass's cost. */
  public static final int PROBES = 128;

  /** A few percent of the probes; less may be peaks that do no harm. */
  private static final int MOST_AT_FULL_SCALE = 3;

  /** A noiseless sine, which lingers at its crests, reaches about half of this. */
  private static final int PILED_UP = 4;

  /** With fewer values than a converter of three bits, it is a constellation or a test pattern. */
  private static final int FEWEST_INNER_VALUES = 6;

  private final float[] parts = new float[4 * PROBES];
  private int count;

  public boolean clipped(Samples samples) {
    count = 0;
    int fullScale = 0;
    int stride = (samples.count() / PROBES) | 1;
    for (int i = 0; i < samples.count() && count < parts.length - 1; i += stride) {
      add(samples.re(i));
      add(samples.im(i));
      fullScale +=
          Math.max(Math.abs(samples.re(i)), Math.abs(samples.im(i))) >= Short.MAX_VALUE ? 1 : 0;
    }
    return (samples.format() == SampleFormat.CI16 && fullScale > MOST_AT_FULL_SCALE) || piledUp();
  }

  /** Looks at so many floats, which may be pairs. */
  public boolean clipped(float[] values, int from, int length) {
    count = 0;
    for (int i = 0; i < length && count < parts.length; i += (length / (2 * PROBES)) | 1) {
      add(values[from + i]);
    }
    return piledUp();
  }

  /** Zeros are padding more often than they are measured. */
  private void add(float part) {
    if (part != 0 && Float.isFinite(part)) {
      parts[count++] = part;
    }
  }

  private boolean piledUp() {
    float low = Float.MAX_VALUE;
    float high = -Float.MAX_VALUE;
    for (int i = 0; i < count; i++) {
      low = parts[i] < low ? parts[i] : low;
      high = parts[i] > high ? parts[i] : high;
    }
    int atRails = 0;
    for (int i = 0; i < count; i++) {
      atRails += parts[i] == low || parts[i] == high ? 1 : 0;
    }
    // Any signal has one highest and one lowest value.
    int beyondTheExtremes = atRails - 2;
    return beyondTheExtremes > PILED_UP && beyondTheExtremes > PILED_UP * usualRepeats(low, high);
  }

  /**
   * Returns how often the commonest value near a rail comes; infinite if there are too few values.
   */
  private double usualRepeats(float low, float high) {
    Arrays.sort(parts, 0, count);
    int values = 0;
    int most = 1;
    for (int from = 0, to = 0; from < count; from = to) {
      while (to < count && parts[to] == parts[from]) {
        to++;
      }
      if (parts[from] > low && parts[from] < high) {
        values++;
        boolean outer = Math.min(parts[from] - low, high - parts[from]) < (high - low) / 4;
        most = outer ? Math.max(most, to - from) : most;
      }
    }
    return values < FEWEST_INNER_VALUES ? Double.POSITIVE_INFINITY : most;
  }
}
