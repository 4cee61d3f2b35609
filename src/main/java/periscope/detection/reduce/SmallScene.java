package periscope.detection.reduce;

import java.util.Arrays;
import java.util.List;
import periscope.dsp.ComplexMatrix;
import periscope.site.Radio;

/**
 * The predicted scene on the small CPI's subcarriers, and its way back into that CPI under each
 * symbol's own gain and delay.
 */
final class SmallScene {
  /** [channel][subcarrier]: the scene over the reference, under the CPI's mean gain and delay. */
  final ComplexMatrix mean;

  /** What each of the small CPI's symbols is to be turned by. */
  final ComplexMatrix turns;

  private final SubcarrierPass pass;

  /** The scene as the planes would hold it, which is before the whitening. */
  private final ComplexMatrix predicted;

  /** By column of the planes, the share of its window that lies within the band. */
  private final float[] covered;

  private final ComplexMatrix meanFit = new ComplexMatrix(1, 2);
  private final float[] re;
  private final float[] im;
  private final float[] windowedRe;
  private final float[] windowedIm;
  private final float[] filtered;
  private final int[] nearestLit;

  SmallScene(Reduction reduction, SubcarrierPass pass) {
    this.pass = pass;
    Radio radio = reduction.site().radio();
    mean = new ComplexMatrix(reduction.channels(), reduction.small().subcarriers());
    predicted = new ComplexMatrix(mean.rows, pass.overSubcarriers.window.outputs);
    turns = new ComplexMatrix(1, reduction.small().symbols());
    re = new float[Math.max(radio.subcarriers(), radio.symbols()) + 1];
    im = new float[re.length];
    windowedRe = new float[re.length];
    windowedIm = new float[re.length];
    filtered = new float[re.length];
    nearestLit = new int[radio.subcarriers()];
    covered = new float[predicted.columns];
    Arrays.fill(re, 1);
    pass.overSubcarriers.window.apply(re, covered);
  }

  /**
   * Leaves in the pass's residuals all that the mean scene does not hold.
   *
   * <p>The symbols stay turned to the scene while they are filtered, since the radio's phase may
   * run away from the filter. They are turned back after that, since the scene may have been a
   * mover, which only the steps behind can tell.
   */
  void restore(Prediction expected, ComplexMatrix mixing, List<Double> shares) {
    SymbolFits fits = pass.fits;
    fits.mean(true, meanFit);
    findNearestLit(expected);
    for (int c = 0; c < mean.rows; c++) {
      alongReference(expected, c, mixing, shares);
      decimateIntoMean(c);
      for (int m = 0; m < predicted.columns; m++) {
        predicted.set(c, m, windowedRe[m] / covered[m], windowedIm[m] / covered[m]);
      }
      for (int m = 0; m < mean.columns; m++) {
        mean.scale(
            c,
            m,
            meanFit.re[0] + meanFit.re[1] * place(m),
            meanFit.im[0] + meanFit.im[1] * place(m));
      }
    }
    boolean any = false;
    for (int n = 0; n < fits.symbols; n++) {
      any |= fits.fitted(n);
    }
    for (int n = 0; n < fits.symbols && any; n++) {
      for (int c = 0; c < mean.rows; c++) {
        restore(n, c);
      }
    }
    for (int n = 0; n < fits.symbols; n++) {
      re[n] = (float) fits.energy(n) * fits.turns.re[n];
      im[n] = (float) -fits.energy(n) * fits.turns.im[n];
    }
    // The whitening rings, and would flip the phase beside a gap.
    pass.overSymbols.window.apply(re, windowedRe);
    pass.overSymbols.window.apply(im, windowedIm);
    for (int n = 0, i = pass.overSymbols.margin; n < turns.columns; n++, i++) {
      turns.setPolar(0, n, 1, Math.atan2(windowedIm[i], windowedRe[i]));
    }
  }

  private void restore(int n, int channel) {
    SymbolFits fits = pass.fits;
    // The residual is turned already, and the fit is not.
    float byRe = fits.turns.re[n], byIm = fits.turns.im[n];
    float gainRe = fits.gains.re[n] * byRe - fits.gains.im[n] * byIm - meanFit.re[0];
    float gainIm = fits.gains.re[n] * byIm + fits.gains.im[n] * byRe - meanFit.im[0];
    float slopeRe = fits.slopes.re[n] * byRe - fits.slopes.im[n] * byIm - meanFit.re[1];
    float slopeIm = fits.slopes.re[n] * byIm + fits.slopes.im[n] * byRe - meanFit.im[1];
    Plane residual = pass.residuals[channel];
    for (int m = 0, i = channel * predicted.stride; m < predicted.columns; m++, i++) {
      float weight = pass.responses[0].re(n, m);
      float x = place(m - pass.overSubcarriers.margin);
      float offRe = weight * (gainRe + slopeRe * x);
      float offIm = weight * (gainIm + slopeIm * x);
      float leftRe = residual.re(n, m), leftIm = residual.im(n, m);
      residual.set(
          n,
          m,
          leftRe + offRe * predicted.re[i] - offIm * predicted.im[i],
          leftIm + offRe * predicted.im[i] + offIm * predicted.re[i]);
    }
  }

  private float place(int column) {
    return (2 * column + 1f) / mean.columns - 1;
  }

  private void findNearestLit(Prediction expected) {
    int last = -nearestLit.length;
    for (int q = 0; q < nearestLit.length; q++) {
      last = expected.lit(q) ? q : last;
      nearestLit[q] = last;
    }
    for (int q = nearestLit.length - 1, next = 2 * nearestLit.length; q >= 0; q--) {
      next = expected.lit(q) ? q : next;
      int nearest = next - q < q - nearestLit[q] ? next : nearestLit[q];
      nearestLit[q] = nearest >= 0 && nearest < nearestLit.length ? nearest : q;
    }
  }

  /**
   * Writes the part of a scene that follows the reference. A subcarrier that has carried nothing
   * takes its neighbour's, as a leak would have it, so that little changes when it does.
   */
  private void alongReference(
      Prediction expected, int channel, ComplexMatrix mixing, List<Double> shares) {
    ComplexMatrix scene = expected.scenes[channel];
    for (int q = 0; q < nearestLit.length; q++) {
      re[q] = scene.re[q];
      im[q] = scene.im[q];
      if (scene.rows > 1) {
        float sumRe = 0, sumIm = 0, power = Float.MIN_NORMAL;
        for (int k = 0, i = q; k < scene.rows; k++, i += scene.stride) {
          float share = shares.get(k).floatValue();
          sumRe += share * (scene.re[i] * mixing.re[i] + scene.im[i] * mixing.im[i]);
          sumIm += share * (scene.im[i] * mixing.re[i] - scene.re[i] * mixing.im[i]);
          power += share * (mixing.re[i] * mixing.re[i] + mixing.im[i] * mixing.im[i]);
        }
        re[q] = sumRe / power;
        im[q] = sumIm / power;
      }
    }
    ComplexMatrix ramp = expected.ramp;
    for (int q = 0; q < nearestLit.length; q++) {
      int lit = nearestLit[q];
      if (lit != q) {
        float cos = ramp.re[lit] * ramp.re[q] + ramp.im[lit] * ramp.im[q];
        float sin = ramp.im[lit] * ramp.re[q] - ramp.re[lit] * ramp.im[q];
        re[q] = re[lit] * cos - im[lit] * sin;
        im[q] = re[lit] * sin + im[lit] * cos;
      }
    }
  }

  private void decimateIntoMean(int channel) {
    Decimator decimator = pass.overSubcarriers;
    decimator.window.apply(re, windowedRe);
    decimator.whitening.matrix.apply(windowedRe, filtered);
    System.arraycopy(filtered, 0, mean.re, channel * mean.stride, mean.columns);
    decimator.window.apply(im, windowedIm);
    decimator.whitening.matrix.apply(windowedIm, filtered);
    System.arraycopy(filtered, 0, mean.im, channel * mean.stride, mean.columns);
  }
}
