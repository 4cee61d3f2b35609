package periscope.detect;

import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.Taper;

/** Fits a point echo to a dwell, and takes it out or puts it back. */
final class EchoFit {
  private static final int NEWTON_STEPS = 3;

  /** A peak elsewhere on an axis is taken for the true one if it is this much stronger. */
  private static final double STRONGER = 2;

  private final Dwell dwell;
  private final int symbols;
  private final int subcarriers;
  private final double[] symbolWeights;
  private final double[] subcarrierWeights;

  /**
   * Row 0 matches a Doppler shift, and row 1 is that times the symbol's distance from the middle.
   */
  private final ComplexMatrix probes;

  private final ComplexMatrix probed;
  private final ComplexMatrix symbolRamp;
  private final ComplexMatrix subcarrierRamp;
  private final Fft overSubcarriers;
  private final Fft overSymbols;

  // What a unit echo gives in its own cell, and how its weight spreads over each axis.
  private double response;
  private double symbolVariance;
  private double subcarrierVariance;

  EchoFit(Dwell dwell, Taper taper) {
    this.dwell = dwell;
    symbols = dwell.echo.rows;
    subcarriers = dwell.echo.columns;
    symbolWeights = taper.weights(symbols);
    subcarrierWeights = taper.weights(subcarriers);
    probes = new ComplexMatrix(2, symbols);
    probed = new ComplexMatrix(2, subcarriers);
    symbolRamp = new ComplexMatrix(1, symbols);
    subcarrierRamp = new ComplexMatrix(1, subcarriers);
    overSubcarriers = Fft.oversampling(subcarriers);
    overSymbols = Fft.oversampling(symbols);
  }

  /** Measures the dwell's reference. Call it once for a dwell, before refining. */
  void prepare() {
    ComplexMatrix reference = dwell.reference;
    double total = 0;
    double byN = 0;
    double byNn = 0;
    double byQ = 0;
    double byQq = 0;
    for (int n = 0; n < symbols; n++) {
      double row = 0;
      for (int q = 0; q < subcarriers; q++) {
        double weight = reference.power(n, q) * symbolWeights[n] / subcarrierWeights[q];
        row += weight;
        byQ += weight * q;
        byQq += weight * q * q;
      }
      total += row;
      byN += row * n;
      byNn += row * n * n;
    }
    response = total;
    symbolVariance = byNn / total - Math.pow(byN / total, 2);
    subcarrierVariance = byQq / total - Math.pow(byQ / total, 2);
  }

  /** Moves the echo off a sidelobe, to a main lobe that lies outside the map's grid. */
  void findMainLobe(PointEcho echo) {
    probe(echo.dopplerRad);
    overSubcarriers.clear();
    for (int q = 0; q < subcarriers; q++) {
      overSubcarriers.pairs[2 * q] = probed.re[q];
      overSubcarriers.pairs[2 * q + 1] = probed.im[q];
    }
    echo.delayRad = strongest(overSubcarriers, echo.delayRad, echo);
    centredRamp(subcarrierRamp, echo.delayRad);
    ComplexMatrix z = dwell.demodulated;
    overSymbols.clear();
    for (int n = 0; n < symbols; n++) {
      float re = 0;
      float im = 0;
      for (int q = 0, i = n * z.stride; q < subcarriers; q++, i++) {
        re += z.re[i] * subcarrierRamp.re[q] - z.im[i] * subcarrierRamp.im[q];
        im += z.re[i] * subcarrierRamp.im[q] + z.im[i] * subcarrierRamp.re[q];
      }
      overSymbols.pairs[2 * n] = re * (float) symbolWeights[n];
      overSymbols.pairs[2 * n + 1] = im * (float) symbolWeights[n];
    }
    echo.dopplerRad = strongest(overSymbols, echo.dopplerRad, echo);
  }

  private static double strongest(Fft fft, double nowRad, PointEcho echo) {
    fft.backward();
    int bin = fft.strongestBin();
    if (fft.power(bin) < STRONGER * echo.power) {
      return nowRad;
    }
    echo.power = fft.power(bin);
    return 2 * Math.PI * bin / fft.length();
  }

  /** Climbs to the top of the echo's peak, and sets its amplitude. The dwell must still hold it. */
  void refine(PointEcho echo) {
    for (int step = 0; ; step++) {
      probe(echo.dopplerRad);
      centredRamp(subcarrierRamp, echo.delayRad);
      double re = 0, im = 0, byQRe = 0, byQIm = 0, byNRe = 0, byNIm = 0;
      for (int q = 0; q < subcarriers; q++) {
        double rampRe = subcarrierRamp.re[q];
        double rampIm = subcarrierRamp.im[q];
        double termRe = probed.re(0, q) * rampRe - probed.im(0, q) * rampIm;
        double termIm = probed.re(0, q) * rampIm + probed.im(0, q) * rampRe;
        re += termRe;
        im += termIm;
        byQRe += termRe * q;
        byQIm += termIm * q;
        byNRe += probed.re(1, q) * rampRe - probed.im(1, q) * rampIm;
        byNIm += probed.re(1, q) * rampIm + probed.im(1, q) * rampRe;
      }
      echo.power = re * re + im * im;
      if (step == NEWTON_STEPS || echo.power == 0) {
        echo.re = re / response;
        echo.im = im / response;
        return;
      }
      echo.delayRad -=
          newtonStep((byQIm * re - byQRe * im) / echo.power, subcarrierVariance, subcarriers);
      echo.dopplerRad -=
          newtonStep((byNIm * re - byNRe * im) / echo.power, symbolVariance, symbols);
    }
  }

  private static double newtonStep(double slope, double variance, int length) {
    double halfCell = Math.PI / length;
    return variance > 0.01 ? Math.max(-halfCell, Math.min(halfCell, slope / variance)) : 0;
  }

  /** Adds the echo to the dwell's own, times a sign, and demodulates again. */
  void add(PointEcho echo, int sign) {
    centredRamp(symbolRamp, -echo.dopplerRad);
    centredRamp(subcarrierRamp, -echo.delayRad);
    for (int q = 0; q < subcarriers; q++) {
      // The reference is tapered and the echo is not.
      subcarrierRamp.scale(
          0, q, sign * echo.re / subcarrierWeights[q], sign * echo.im / subcarrierWeights[q]);
    }
    ComplexMatrix sum = dwell.echo;
    ComplexMatrix reference = dwell.reference;
    for (int n = 0; n < symbols; n++) {
      float turnRe = symbolRamp.re[n];
      float turnIm = symbolRamp.im[n];
      for (int q = 0, i = n * sum.stride; q < subcarriers; q++, i++) {
        float re = turnRe * subcarrierRamp.re[q] - turnIm * subcarrierRamp.im[q];
        float im = turnRe * subcarrierRamp.im[q] + turnIm * subcarrierRamp.re[q];
        sum.re[i] += re * reference.re[i] - im * reference.im[i];
        sum.im[i] += re * reference.im[i] + im * reference.re[i];
      }
    }
    dwell.demodulate();
  }

  private void probe(double dopplerRad) {
    centredRamp(probes, dopplerRad);
    for (int n = 0; n < symbols; n++) {
      probes.scale(0, n, symbolWeights[n], 0);
      float fromMiddle = n - (symbols - 1) / 2f;
      probes.set(1, n, probes.re[n] * fromMiddle, probes.im[n] * fromMiddle);
    }
    dwell.kernels.multiply(probes, dwell.demodulated, probed);
  }

  private static void centredRamp(ComplexMatrix into, double stepRad) {
    into.setRamp(0, -stepRad * (into.columns - 1) / 2, stepRad);
  }
}
