package periscope.signal.detect;

import java.util.Arrays;
import periscope.signal.condition.Dwell;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Fft;
import periscope.signal.dsp.RowSums;
import periscope.signal.dsp.Taper;

/**
 * Fits a point echo to a dwell, and takes it out or puts it back.
 *
 * <p>One pass over the samples, a probe, gives the spectrum over the subcarriers at one Doppler,
 * with its first three derivatives. Newton's steps then run on that Taylor series, and not on the
 * samples.
 */
final class EchoFit {

  /** The spectrum and its first three derivatives. */
  private static final int ORDERS = 4;

  /** A start half a cell off takes three steps to come within a thousandth. */
  private static final int MOST_STEPS = 6;

  /** In units of the noise in a cell: a fit that is off by less leaves nothing that shows. */
  private static final double NEGLIGIBLE = 0.1;

  /**
   * At a phase error x on the outermost symbol, the series leaves x⁶ over this of the echo's power.
   */
  private static final double SERIES_QUALITY = 300;

  /** A peak elsewhere on an axis is taken for the true one if it is this much stronger. */
  private static final double STRONGER = 2;

  /** One linear step is exact enough up to here; it leaves 40 dB less than it corrects. */
  private static final double LINEAR_CELLS = 0.01;

  private final Dwell dwell;
  private final int symbols;
  private final int subcarriers;
  private final double[] symbolWeights;
  private final double[] subcarrierWeights;

  /**
   * Row k matches a Doppler shift, times the k-th power of the symbol's distance from the middle.
   */
  private final ComplexMatrix probes;

  private final ComplexMatrix probed;
  private final ComplexMatrix ones;
  private final RowSums series;
  private final RowSums weighted;
  private final RangeGate gate;
  private final ComplexMatrix symbolRamp;
  private final ComplexMatrix subcarrierRamp;
  private final Fft overSubcarriers;
  private final Fft overSymbols;
  private double probedRad;
  private long preparedFor = -1;

  // What a unit echo gives in its own cell, and how its weight spreads over each axis.
  private double response;
  private double symbolMean;
  private double symbolVariance;
  private double subcarrierMean;
  private double subcarrierVariance;

  // The correlation at the point that was last evaluated, and its first moments over each axis.
  private double re, im, byQRe, byQIm, byNRe, byNIm;

  EchoFit(Dwell dwell, Taper taper) {
    this.dwell = dwell;
    symbols = dwell.symbols;
    subcarriers = dwell.subcarriers;
    symbolWeights = taper.weights(symbols);
    subcarrierWeights = taper.weights(subcarriers);
    probes = new ComplexMatrix(ORDERS, symbols);
    probed = new ComplexMatrix(ORDERS, subcarriers);
    ones = new ComplexMatrix(ORDERS, subcarriers);
    Arrays.fill(ones.re, 1);
    series = new RowSums(dwell.kernels, ORDERS, subcarriers);
    weighted = new RowSums(dwell.kernels, symbols, subcarriers);
    for (int q = 0; q < subcarriers; q++) {
      weighted.byColumn.set(0, q, subcarrierWeights[q], 0);
    }
    gate = new RangeGate(dwell, taper);
    symbolRamp = new ComplexMatrix(1, symbols);
    subcarrierRamp = new ComplexMatrix(1, subcarriers);
    overSubcarriers = Fft.oversampling(subcarriers);
    overSymbols = Fft.oversampling(symbols);
  }

  /** Returns what a unit echo gives in its own cell. */
  double response() {
    return response;
  }

  /** Moves the echo off a sidelobe, to a main lobe that lies outside the map's grid. */
  void findMainLobe(PointEcho echo) {
    probe(echo.dopplerRad);
    overSubcarriers.clear();
    for (int q = 0; q < subcarriers; q++) {
      overSubcarriers.pairs[2 * q] = probed.re[q] * (float) subcarrierWeights[q];
      overSubcarriers.pairs[2 * q + 1] = probed.im[q] * (float) subcarrierWeights[q];
    }
    echo.delayRad = strongest(overSubcarriers, echo.delayRad, echo);
    RowSums bySymbol = gate.compress(echo.delayRad);
    overSymbols.clear();
    for (int n = 0; n < symbols; n++) {
      overSymbols.pairs[2 * n] = (float) (bySymbol.re[n] * symbolWeights[n]);
      overSymbols.pairs[2 * n + 1] = (float) (bySymbol.im[n] * symbolWeights[n]);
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

  /**
   * Climbs to the top of the echo's peak, and sets its amplitude. The dwell must still hold it.
   *
   * @param cellNoise the noise in a cell of the map, which says how exact the fit must be
   */
  void refine(PointEcho echo, double cellNoise) {
    prepare();
    probe(echo.dopplerRad);
    evaluate(echo);
    for (int step = 0; step < MOST_STEPS && echo.power > 0; step++) {
      double delayStep =
          newtonStep((byQIm * re - byQRe * im) / echo.power, subcarrierVariance, subcarriers);
      double dopplerStep =
          newtonStep((byNIm * re - byNRe * im) / echo.power, symbolVariance, symbols);
      if (echo.power * misfit(delayStep, dopplerStep) < NEGLIGIBLE * cellNoise / MOST_STEPS) {
        break;
      }
      echo.delayRad -= delayStep;
      echo.dopplerRad -= dopplerStep;
      double edgeRad = (echo.dopplerRad - probedRad) * symbols / 2;
      double squared = edgeRad * edgeRad;
      if (squared > 1
          || echo.power * squared * squared * squared > SERIES_QUALITY * NEGLIGIBLE * cellNoise) {
        probe(echo.dopplerRad);
      }
      evaluate(echo);
    }
    echo.re = re / response;
    echo.im = im / response;
  }

  /** Sets the echo's amplitude, where it is. */
  void measure(PointEcho echo) {
    prepare();
    probe(echo.dopplerRad);
    evaluate(echo);
    echo.re = re / response;
    echo.im = im / response;
  }

  /**
   * Fits an echo again that is out of the dwell, by what is left along it. Says whether that
   * changed the dwell.
   */
  boolean refit(PointEcho echo, double cellNoise) {
    prepare();
    double size = echo.re * echo.re + echo.im * echo.im + Double.MIN_NORMAL;
    probe(echo.dopplerRad);
    evaluate(echo);
    double left = echo.power;
    echo.power = size * response * response;
    double delayStep =
        newtonStep(
            ((byQIm - subcarrierMean * im) * echo.re - (byQRe - subcarrierMean * re) * echo.im)
                / (size * response),
            subcarrierVariance,
            subcarriers);
    double dopplerStep =
        newtonStep(
            ((byNIm - symbolMean * im) * echo.re - (byNRe - symbolMean * re) * echo.im)
                / (size * response),
            symbolVariance,
            symbols);
    if (left + echo.power * misfit(delayStep, dopplerStep) < NEGLIGIBLE * ORDERS * cellNoise) {
      return false;
    }
    add(echo, 1);
    if (Math.max(Math.abs(delayStep) * subcarriers, Math.abs(dopplerStep) * symbols)
        > 2 * Math.PI * LINEAR_CELLS) {
      refine(echo, cellNoise);
    } else {
      double turnRad = -delayStep * subcarrierMean - dopplerStep * symbolMean;
      double nextRe = echo.re + re / response - turnRad * echo.im;
      echo.im += im / response + turnRad * echo.re;
      echo.re = nextRe;
      echo.delayRad -= delayStep;
      echo.dopplerRad -= dopplerStep;
      echo.power = (echo.re * echo.re + echo.im * echo.im) * response * response;
    }
    add(echo, -1);
    return true;
  }

  /** Adds the echo to the dwell's residual, times a sign, and demodulates again. */
  void add(PointEcho echo, int sign) {
    symbolRamp.setCentredRamp(0, -echo.dopplerRad);
    subcarrierRamp.setCentredRamp(0, -echo.delayRad);
    for (int n = 0; n < symbols; n++) {
      symbolRamp.scale(0, n, sign * echo.re, sign * echo.im);
    }
    dwell.kernels.addEcho(
        dwell.reference, symbolRamp, subcarrierRamp, dwell.residual, dwell.demodulated);
  }

  /** Measures the reference, unless it is as it was. */
  private void prepare() {
    if (preparedFor == dwell.edition()) {
      return;
    }
    preparedFor = dwell.edition();
    weighted.moments(dwell.reference);
    double total = Double.MIN_NORMAL, byN = 0, byNn = 0, byQ = 0, byQq = 0;
    for (int n = 0; n < symbols; n++) {
      double row = weighted.energy[n] * symbolWeights[n];
      double fromMiddle = n - (symbols - 1) / 2.0;
      total += row;
      byN += row * fromMiddle;
      byNn += row * fromMiddle * fromMiddle;
      byQ += weighted.first[n] * symbolWeights[n];
      byQq += weighted.second[n] * symbolWeights[n];
    }
    response = total;
    symbolMean = byN / total;
    symbolVariance = byNn / total - symbolMean * symbolMean;
    subcarrierMean = byQ / total;
    subcarrierVariance = byQq / total - subcarrierMean * subcarrierMean;
  }

  /** Returns the share of an echo's power that a fit leaves if it is off by so much. */
  private double misfit(double delayRad, double dopplerRad) {
    return delayRad * delayRad * subcarrierVariance + dopplerRad * dopplerRad * symbolVariance;
  }

  private static double newtonStep(double slope, double variance, int length) {
    double halfCell = Math.PI / length;
    return variance > 0.01 ? Math.max(-halfCell, Math.min(halfCell, slope / variance)) : 0;
  }

  private void probe(double dopplerRad) {
    probedRad = dopplerRad;
    probes.setCentredRamp(0, dopplerRad);
    for (int n = 0; n < symbols; n++) {
      float fromMiddle = n - (symbols - 1) / 2f;
      float rowRe = probes.re[n] * (float) symbolWeights[n];
      float rowIm = probes.im[n] * (float) symbolWeights[n];
      for (int i = n;
          i < ORDERS * probes.stride;
          i += probes.stride, rowRe *= fromMiddle, rowIm *= fromMiddle) {
        probes.re[i] = rowRe;
        probes.im[i] = rowIm;
      }
    }
    dwell.kernels.multiply(probes, dwell.demodulated, probed);
  }

  /** Sums the series at the echo's place, by Horner's rule, and sets its power. */
  private void evaluate(PointEcho echo) {
    series.byColumn.setCentredRamp(0, echo.delayRad, subcarrierWeights);
    series.productsAndSlopes(probed, ones);
    double offRad = echo.dopplerRad - probedRad;
    re = im = byQRe = byQIm = byNRe = byNIm = 0;
    for (int k = ORDERS - 1; k >= 0; k--) {
      double by = offRad / (k + 1);
      double next = series.re[k] - by * im;
      im = series.im[k] + by * re;
      re = next;
      next = series.slopeRe[k] - by * byQIm;
      byQIm = series.slopeIm[k] + by * byQRe;
      byQRe = next;
      if (k > 0) {
        next = series.re[k] - offRad / k * byNIm;
        byNIm = series.im[k] + offRad / k * byNRe;
        byNRe = next;
      }
    }
    echo.power = re * re + im * im;
  }
}
