package periscope.detection;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import periscope.detection.clutter.PointEcho;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.RowSums;
import periscope.dsp.Taper;
import periscope.dsp.Twist;

/**
 * Fits a point echo to a dwell, and takes it out or puts it back.
 *
 * <p>One pass over the samples, a probe, gives the spectrum over the subcarriers at one Doppler,
 * with its first three derivatives. Newton's steps then run on that Taylor series, and not on the
 * samples. The walk in range is fitted apart from the Doppler, which may be an alias.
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

  /**
   * A walk costs further passes, so it must explain this many times the noise in a cell to be taken
   * up, and half that to be kept.
   */
  private static final double TELLING_WALK = 8;

  private final Dwell dwell;
  private final double mostWalkRad;
  private @Nullable Twist twist;
  private @Nullable ComplexMatrix twisted;

  private final int symbols;
  private final int subcarriers;
  private final double[] symbolWeights;
  private final double[] subcarrierWeights;

  /**
   * Row k matches a Doppler shift, times the k-th power of the symbol's distance from the middle.
   */
  private final ComplexMatrix probes;

  private final ComplexMatrix[] probed;
  private final ComplexMatrix ones;
  private final RowSums series;
  private final RowSums weighted;
  private final RangeGate gate;
  private final ComplexMatrix turns;
  private final ComplexMatrix symbolRamp;
  private final ComplexMatrix subcarrierRamp;
  private final Fft overSubcarriers;
  private final Fft overSymbols;
  private double probedRad;
  private long preparedFor = -1;

  // What a unit echo gives in its own cell, and how its weight spreads over each axis.
  private double response;

  private double symbolVariance;

  private double subcarrierVariance;

  // At the point that was last evaluated: half the power's slope over each axis.
  private double delaySlope;
  private double dopplerSlope;
  private double walkSlope;

  EchoFit(Dwell dwell, Taper taper, double mostWalkRad) {
    this.mostWalkRad = mostWalkRad;
    this.dwell = dwell;
    symbols = dwell.symbols;
    subcarriers = dwell.subcarriers;
    symbolWeights = taper.weights(symbols);
    subcarrierWeights = taper.weights(subcarriers);
    probes = new ComplexMatrix(ORDERS, symbols);
    probed = new ComplexMatrix[dwell.channels.length];
    Arrays.setAll(probed, channel -> new ComplexMatrix(ORDERS, subcarriers));
    ones = new ComplexMatrix(ORDERS, subcarriers);
    Arrays.fill(ones.re, 1);
    series = new RowSums(dwell.kernels, ORDERS, subcarriers);
    weighted = new RowSums(dwell.kernels, symbols, subcarriers);
    for (int q = 0; q < subcarriers; q++) {
      weighted.byColumn.set(0, q, subcarrierWeights[q], 0);
    }
    gate = new RangeGate(dwell, taper);
    turns = new ComplexMatrix(1, symbols);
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
    probe(echo);
    ComplexMatrix loudest = probed[dwell.receivedLevel.loudest()];
    overSubcarriers.clear();
    for (int q = 0; q < subcarriers; q++) {
      overSubcarriers.pairs[2 * q] = loudest.re[q] * (float) subcarrierWeights[q];
      overSubcarriers.pairs[2 * q + 1] = loudest.im[q] * (float) subcarrierWeights[q];
    }
    echo.delayRad = strongest(overSubcarriers, echo.delayRad, echo);
    RowSums bySymbol = gate.compress(dwell.loudest(), echo.delayRad);
    overSymbols.clear();
    for (int n = 0; n < symbols; n++) {
      overSymbols.pairs[2 * n] = (float) (bySymbol.re[n] * symbolWeights[n]);
      overSymbols.pairs[2 * n + 1] = (float) (bySymbol.im[n] * symbolWeights[n]);
    }
    echo.dopplerRad = strongest(overSymbols, echo.dopplerRad, echo);
  }

  /** One channel stands for all. */
  private double strongest(Fft fft, double nowRad, PointEcho echo) {
    fft.backward();
    int bin = fft.strongestBin();
    if (fft.power(bin) * probed.length < STRONGER * echo.power) {
      return nowRad;
    }
    echo.power = fft.power(bin) * probed.length;
    return 2 * Math.PI * bin / fft.length();
  }

  /**
   * Climbs to the top of the echo's peak, and sets its amplitude. The dwell must still hold it.
   *
   * @param cellNoise the noise in a cell of the map, which says how exact the fit must be
   */
  void refine(PointEcho echo, double cellNoise) {
    prepare();
    probe(echo);
    evaluate(echo);
    for (int step = 0; step < MOST_STEPS && echo.power > 0; step++) {
      double delayStep = newtonStep(delaySlope / echo.power, subcarrierVariance, subcarriers);
      double dopplerStep = newtonStep(dopplerSlope / echo.power, symbolVariance, symbols);
      double walkStep = walkStep(echo, cellNoise);
      if (walkStep == 0
          && echo.power * misfit(delayStep, dopplerStep) < NEGLIGIBLE * cellNoise / MOST_STEPS) {
        break;
      }
      echo.walkRad -= walkStep;
      echo.delayRad -= delayStep;
      echo.dopplerRad -= dopplerStep;
      double edgeRad = (echo.dopplerRad - probedRad) * symbols / 2;
      double squared = edgeRad * edgeRad;
      if (walkStep != 0
          || squared > 1
          || echo.power * squared * squared * squared > SERIES_QUALITY * NEGLIGIBLE * cellNoise) {
        probe(echo);
      }
      evaluate(echo);
    }
    if (echo.walkRad != 0
        && echo.power * echo.walkRad * echo.walkRad * symbolVariance * subcarrierVariance
            < TELLING_WALK / 2 * cellNoise) {
      echo.walkRad = 0;
      probe(echo);
      evaluate(echo);
    }
  }

  /** Adds the echo to the dwell's residuals, times a sign, and demodulates again. */
  void add(PointEcho echo, int sign) {
    turns.setCentredRamp(0, -echo.dopplerRad);
    subcarrierRamp.setCentredRamp(0, -echo.delayRad);
    for (int c = 0; c < probed.length; c++) {
      float re = (float) (sign * echo.re[c]);
      float im = (float) (sign * echo.im[c]);
      for (int n = 0; n < symbols; n++) {
        symbolRamp.re[n] = turns.re[n] * re - turns.im[n] * im;
        symbolRamp.im[n] = turns.re[n] * im + turns.im[n] * re;
      }
      Dwell.Channel channel = dwell.channels[c];
      if (echo.walkRad == 0) {
        dwell.kernels.addEcho(
            dwell.reference, symbolRamp, subcarrierRamp, channel.residual, channel.demodulated);
      } else {
        dwell.kernels.modulate(
            twisted(dwell.reference, -echo.walkRad),
            symbolRamp,
            subcarrierRamp,
            true,
            channel.residual);
        dwell.kernels.demodulate(channel.residual, dwell.reference, channel.demodulated);
      }
    }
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
    symbolVariance = byNn / total - Math.pow(byN / total, 2);
    subcarrierVariance = byQq / total - Math.pow(byQ / total, 2);
  }

  /** Returns the share of an echo's power that a fit leaves if it is off by so much. */
  private double misfit(double delayRad, double dopplerRad) {
    return delayRad * delayRad * subcarrierVariance + dopplerRad * dopplerRad * symbolVariance;
  }

  private static double newtonStep(double slope, double variance, int length) {
    double halfCell = Math.PI / length;
    return variance > 0.01 ? Math.max(-halfCell, Math.min(halfCell, slope / variance)) : 0;
  }

  private double walkStep(PointEcho echo, double cellNoise) {
    double variance = symbolVariance * subcarrierVariance;
    double stepRad = newtonStep(walkSlope / echo.power, variance, symbols * subcarriers / 2);
    stepRad = echo.walkRad - Math.max(-mostWalkRad, Math.min(mostWalkRad, echo.walkRad - stepRad));
    return echo.power * stepRad * stepRad * variance > TELLING_WALK * cellNoise ? stepRad : 0;
  }

  /**
   * Returns a signal times exp(i q n step), until the next call. Most sites never need the room.
   */
  private ComplexMatrix twisted(ComplexMatrix signal, double stepRad) {
    if (stepRad == 0) {
      return signal;
    }
    if (twist == null || twisted == null) {
      twist = new Twist(dwell.kernels, symbols, subcarriers);
      twisted = new ComplexMatrix(symbols, subcarriers);
    }
    dwell.kernels.demodulate(signal, twist.of(-stepRad), twisted);
    return twisted;
  }

  private void probe(PointEcho echo) {
    probedRad = echo.dopplerRad;
    probes.setCentredRamp(0, probedRad);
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
    for (int c = 0; c < probed.length; c++) {
      dwell.kernels.multiply(
          probes, twisted(dwell.channels[c].demodulated, echo.walkRad), probed[c]);
    }
  }

  /** Sets the echo's amplitudes and its power, where it is. */
  private void evaluate(PointEcho echo) {
    series.byColumn.setCentredRamp(0, echo.delayRad, subcarrierWeights);
    echo.power = delaySlope = dopplerSlope = walkSlope = 0;
    for (int channel = 0; channel < probed.length; channel++) {
      sumSeries(echo, channel);
    }
  }

  /** Horner's rule gives the correlation, and its first moments over each axis. */
  private void sumSeries(PointEcho echo, int channel) {
    series.productsAndSlopes(probed[channel], ones);
    double offRad = echo.dopplerRad - probedRad;
    double re = 0, im = 0, byQRe = 0, byQIm = 0, byNRe = 0, byNIm = 0, byBothRe = 0, byBothIm = 0;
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
        next = series.slopeRe[k] - offRad / k * byBothIm;
        byBothIm = series.slopeIm[k] + offRad / k * byBothRe;
        byBothRe = next;
      }
    }
    echo.re[channel] = re / response;
    echo.im[channel] = im / response;
    echo.power += re * re + im * im;
    delaySlope += byQIm * re - byQRe * im;
    dopplerSlope += byNIm * re - byNRe * im;
    walkSlope += byBothIm * re - byBothRe * im;
  }
}
