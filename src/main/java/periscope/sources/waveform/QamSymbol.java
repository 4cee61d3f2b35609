package periscope.sources.waveform;

import periscope.dsp.ComplexMatrix;

/**
 * One OFDM symbol of square QAM at a mean power of 1, whose gain, delay and modulation are not
 * known.
 */
final class QamSymbol {
  /** Levels on each axis, from QPSK to 256-QAM. */
  private static final int[] LEVELS = {2, 4, 8, 16};

  private static final int BLOCK = 12;

  /**
   * The mean squared error, in squared steps, of a block that is trusted. Points that lie anywhere
   * give 1/6.
   */
  private static final double FITS = 0.07;

  private static final int ROUNDS = 4;

  /**
   * What was heard, turned as far as the gain and the delay are known; 0 where nothing was sent.
   */
  final ComplexMatrix heard;

  /** The nearest points. */
  final ComplexMatrix decided;

  /** What takes those back to the symbol as it was heard. */
  final ComplexMatrix factors;

  private final int subcarriers;
  private final ComplexMatrix ramp;

  QamSymbol(int subcarriers) {
    this.subcarriers = subcarriers;
    heard = new ComplexMatrix(1, subcarriers);
    decided = new ComplexMatrix(1, subcarriers);
    factors = new ComplexMatrix(1, subcarriers);
    ramp = new ComplexMatrix(1, subcarriers);
  }

  boolean sent(int q) {
    return heard.re[q] != 0 || heard.im[q] != 0;
  }

  /**
   * Writes minus the fourth powers as pairs. For any square QAM their mean is real and positive.
   */
  void fourthPowers(float[] pairs) {
    for (int q = 0; q < subcarriers; q++) {
      float re = heard.re[q] * heard.re[q] - heard.im[q] * heard.im[q];
      float im = 2 * heard.re[q] * heard.im[q];
      pairs[2 * q] = im * im - re * re;
      pairs[2 * q + 1] = -2 * re * im;
    }
  }

  /**
   * Undoes a delay, and the phase that the fourth powers then show. They are written to the pairs.
   */
  void turnUpright(double stepRad, float[] pairs) {
    factors.setRamp(0, 0, 0);
    undo(1, 0, stepRad);
    fourthPowers(pairs);
    double re = 0;
    double im = 0;
    for (int q = 0; q < subcarriers; q++) {
      re += pairs[2 * q];
      im += pairs[2 * q + 1];
    }
    undo(1, Math.atan2(im, re) / 4, 0);
  }

  /** Decides, and fits the gain and the delay to the decisions, in turns. */
  void decide() {
    for (int round = 0; round <= ROUNDS; round++) {
      // The sums of a weighted line through the errors' phases.
      double weight = Double.MIN_NORMAL, first = 0, second = 0, along = 0, across = 0, tilt = 0;
      for (int from = 0; from < subcarriers; from += BLOCK) {
        int until = Math.min(subcarriers, from + BLOCK);
        boolean fits = decideBlock(from, until);
        for (int q = from; q < until && fits; q++) {
          double power = decided.re[q] * decided.re[q] + decided.im[q] * decided.im[q];
          double turned = heard.im[q] * decided.re[q] - heard.re[q] * decided.im[q];
          weight += power;
          first += power * q;
          second += power * q * q;
          along += heard.re[q] * decided.re[q] + heard.im[q] * decided.im[q];
          across += turned;
          tilt += turned * q;
        }
      }
      double spread = second - first * first / weight;
      if (round == ROUNDS || !(along > 0 && spread > weight)) {
        return;
      }
      double stepRad = (tilt - across * first / weight) / spread;
      undo(along / weight, (across - stepRad * first) / weight, stepRad);
    }
  }

  private void undo(double gain, double phaseRad, double stepRad) {
    ramp.setRamp(0, phaseRad, stepRad);
    for (int q = 0; q < subcarriers; q++) {
      heard.scale(0, q, ramp.re[q] / gain, -ramp.im[q] / gain);
      factors.scale(0, q, ramp.re[q] * gain, ramp.im[q] * gain);
    }
  }

  private boolean decideBlock(int from, int until) {
    int best = LEVELS[0];
    double least = Double.POSITIVE_INFINITY;
    for (int levels : LEVELS) {
      double misfit = slice(from, until, levels);
      best = misfit < least ? levels : best;
      least = Math.min(least, misfit);
    }
    return slice(from, until, best) < FITS;
  }

  /** Sets the nearest points, and returns their mean squared error in squared steps. */
  private double slice(int from, int until, int levels) {
    float step = (float) Math.sqrt(6.0 / (levels * levels - 1));
    float most = (levels - 1) / 2f;
    double sum = 0;
    int count = 0;
    for (int q = from; q < until; q++) {
      float re = heard.re[q] / step;
      float im = heard.im[q] / step;
      float nearRe = sent(q) ? Math.max(-most, Math.min(most, (float) Math.floor(re) + 0.5f)) : 0;
      float nearIm = sent(q) ? Math.max(-most, Math.min(most, (float) Math.floor(im) + 0.5f)) : 0;
      decided.re[q] = nearRe * step;
      decided.im[q] = nearIm * step;
      sum += (re - nearRe) * (re - nearRe) + (im - nearIm) * (im - nearIm);
      count += sent(q) ? 1 : 0;
    }
    return count == 0 ? 1 : sum / count;
  }
}
