package periscope.sources.waveform;

import java.io.IOException;
import java.util.BitSet;
import periscope.dsp.Rails;

/**
 * Takes each channel's mean out, which is the spike at a receiver's tuning, and conjugates if asked
 * to.
 */
final class DcBlock extends IqFilter {
  /** A mean over so many samples is good to 66 dB, and follows a receiver that warms up. */
  private static final long MEMORY = 1 << 22;

  /** Once it is known, a few of the samples keep it up. */
  private static final int SPARSE = 17;

  private final float imaginarySign;
  private final double[][] means;
  private final Rails rails = new Rails();
  private final BitSet clipped = new BitSet();
  private long seen;

  DcBlock(IqStream source, int channels, boolean conjugate) {
    super(source);
    imaginarySign = conjugate ? -1 : 1;
    means = new double[channels][2];
  }

  @Override
  public int read(float[][] channels, int at, int most) throws IOException {
    int count = source.read(channels, at, most);
    int stride = seen < MEMORY ? 1 : SPARSE;
    int taken = (count + stride - 1) / stride;
    seen += Math.max(0, count);
    for (int c = 0; c < channels.length && count > 0; c++) {
      float[] pairs = channels[c];
      // Nothing after this shows the converter's rails.
      clipped.set(c, rails.clipped(pairs, 2 * at, 2 * count));
      double sumRe = 0;
      double sumIm = 0;
      for (int i = 2 * at; i < 2 * (at + count); i += 2 * stride) {
        sumRe += pairs[i];
        sumIm += pairs[i + 1];
      }
      if (Double.isFinite(sumRe + sumIm)) {
        double gain = Math.min(1, (double) taken / Math.min(seen, MEMORY));
        means[c][0] += gain * (sumRe / taken - means[c][0]);
        means[c][1] += gain * (sumIm / taken - means[c][1]);
      }
      float re = (float) means[c][0];
      float im = (float) means[c][1];
      for (int i = 2 * at; i < 2 * (at + count); i += 2) {
        pairs[i] -= re;
        pairs[i + 1] = imaginarySign * (pairs[i + 1] - im);
      }
    }
    return count;
  }

  /** Says whether a channel was clipped in the last read. */
  boolean clipped(int channel) {
    return clipped.get(channel);
  }
}
