package periscope.sources.waveform;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import periscope.detection.Cpi;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.Samples;

/**
 * Rebuilds a noisy reference from decisions. Its noise comes back with the leak, so it only matters
 * where the leak is the cleaner copy of what was sent, and the decisions are taken on that.
 *
 * <p>An element that is near no point is left as the leak has it. It then cancels whole, and adds
 * neither noise nor echo to the map.
 */
final class ReferenceRebuilder {
  /** The channel is smoothed over so many subcarriers to each side while no decision is trusted. */
  private static final int SMOOTH = 12;

  private static final int BLIND_ROUNDS = 3;

  /** Times the median squared error, which noise passes in one element of 4000. */
  private static final double OUTLIER = 12;

  /** The channel is a mean over so many CPIs at most, as slow as the fixed scene. */
  private static final int MEMORY = 50;

  /** A symbol's fourth powers stand this far above noise, or do not give its delay. */
  private static final double STANDS_OUT = 14;

  private final int antenna;
  private final int subcarriers;

  /** The leak's channel, and what takes the leak to the reference's units. */
  private final ComplexMatrix channel;

  private final ComplexMatrix toReference;
  private final QamSymbol symbol;
  private final Fft fft;
  private final Samples rebuilt;
  private final float[] errors;

  /** The delays that the symbols' fourth powers show lie on this line. */
  private double firstStepRad;

  private double driftRad;
  private double limit = Double.POSITIVE_INFINITY;
  private int cpis;

  /** The median squared error of the last CPI's decisions, as a mean power against the signal's. */
  double noiseShare;

  ReferenceRebuilder(Cpi cpi, LeakFit fit) {
    antenna = fit.antenna;
    subcarriers = fit.sent.length;
    channel = new ComplexMatrix(1, subcarriers);
    toReference = new ComplexMatrix(1, subcarriers);
    symbol = new QamSymbol(subcarriers);
    fft = Fft.oversampling(2 * subcarriers);
    rebuilt = cpi.streams.copy();
    errors = new float[rebuilt.count()];
    for (int q = 0; q < subcarriers; q++) {
      double power =
          Math.pow(fit.transfer.re[q], 2) + Math.pow(fit.transfer.im[q], 2) + Double.MIN_NORMAL;
      toReference.set(0, q, fit.transfer.re[q] / power, -fit.transfer.im[q] / power);
      channel.set(
          0,
          q,
          fit.transfer.re[q] * Math.sqrt(fit.sentPower),
          fit.transfer.im[q] * Math.sqrt(fit.sentPower));
    }
    for (int round = 0; round < BLIND_ROUNDS; round++) {
      learnBlindly(cpi);
    }
    for (int round = 0; round < BLIND_ROUNDS; round++) {
      decide(cpi, 1);
    }
  }

  /**
   * Replaces the reference, if the decisions leave less than a share of its power as noise. Says
   * whether they do.
   */
  boolean rebuild(Cpi cpi, double mostNoiseShare) {
    decide(cpi, 1.0 / Math.min(MEMORY, ++cpis));
    boolean better = noiseShare < mostNoiseShare;
    if (better) {
      System.arraycopy(
          rebuilt.array(), 0, cpi.streams.array(), cpi.streams.offset(), rebuilt.lengthBytes());
    }
    return better;
  }

  private void decide(Cpi cpi, double gain) {
    findDelays(cpi);
    var sums = new double[3][subcarriers];
    int count = 0;
    for (int n = 0; n < rebuilt.symbols(); n++) {
      load(cpi, n);
      symbol.turnUpright(firstStepRad + n * driftRad, fft.pairs);
      symbol.decide();
      ComplexMatrix points = symbol.decided;
      for (int q = 0; q < subcarriers; q++) {
        float offRe = symbol.heard.re[q] - points.re[q];
        float offIm = symbol.heard.im[q] - points.im[q];
        float error = offRe * offRe + offIm * offIm;
        if (symbol.sent(q)) {
          errors[count++] = error;
        }
        if (error < limit) {
          sums[0][q] += offRe * points.re[q] + offIm * points.im[q];
          sums[1][q] += offIm * points.re[q] - offRe * points.im[q];
          sums[2][q] += points.re[q] * points.re[q] + points.im[q] * points.im[q];
        } else {
          points.set(0, q, symbol.heard.re[q], symbol.heard.im[q]);
        }
        points.scale(0, q, symbol.factors.re[q], symbol.factors.im[q]);
        points.scale(0, q, channel.re[q], channel.im[q]);
        points.scale(0, q, toReference.re[q], toReference.im[q]);
        rebuilt.setFloats(rebuilt.index(0, n, q), points.re[q], points.im[q]);
      }
    }
    Arrays.sort(errors, 0, count);
    limit = OUTLIER * errors[count / 2];
    noiseShare = errors[count / 2] / Math.log(2);
    for (int q = 0; q < subcarriers; q++) {
      double share = gain / Math.max(1, sums[2][q]);
      channel.scale(0, q, 1 + share * sums[0][q], share * sums[1][q]);
    }
  }

  /** The mean power gives the channel's size, and the fourth powers give its phase. */
  private void learnBlindly(Cpi cpi) {
    findDelays(cpi);
    var sums = new double[4][subcarriers];
    for (int n = 0; n < rebuilt.symbols(); n++) {
      load(cpi, n);
      symbol.turnUpright(firstStepRad + n * driftRad, fft.pairs);
      symbol.fourthPowers(fft.pairs);
      for (int q = 0; q < subcarriers; q++) {
        sums[0][q] += fft.pairs[2 * q];
        sums[1][q] += fft.pairs[2 * q + 1];
        sums[2][q] += Math.pow(symbol.heard.re[q], 2) + Math.pow(symbol.heard.im[q], 2);
        sums[3][q] += symbol.sent(q) ? 1 : 0;
      }
    }
    double phaseRad = 0;
    for (int q = 0; q < subcarriers; q++) {
      phaseRad +=
          Math.IEEEremainder(
              Math.atan2(around(sums[1], q), around(sums[0], q)) / 4 - phaseRad, Math.PI / 2);
      double size = Math.sqrt((around(sums[2], q) + 1) / (around(sums[3], q) + 1));
      channel.scale(0, q, size * Math.cos(phaseRad), size * Math.sin(phaseRad));
    }
  }

  private double around(double[] values, int q) {
    return Arrays.stream(values, Math.max(0, q - SMOOTH), Math.min(subcarriers, q + SMOOTH + 1))
        .sum();
  }

  /**
   * A sample clock that is off moves the delay steadily. The line is Theil and Sen's, which strays
   * do not sway.
   */
  private void findDelays(Cpi cpi) {
    var found = new ArrayList<double[]>();
    for (int n = 0; n < rebuilt.symbols(); n++) {
      load(cpi, n);
      fft.clear();
      symbol.fourthPowers(fft.pairs);
      double energy = IntStream.range(0, subcarriers).mapToDouble(fft::power).sum();
      fft.forward();
      int peak = fft.strongestBin();
      if (fft.power(peak) > STANDS_OUT * energy) {
        found.add(new double[] {n, fft.turnRad(fft.peakNear(peak)) / 4});
      }
    }
    int half = found.size() / 2;
    if (half > 0) {
      driftRad =
          median(
              IntStream.range(0, half)
                  .mapToDouble(
                      i ->
                          (found.get(i + half)[1] - found.get(i)[1])
                              / (found.get(i + half)[0] - found.get(i)[0])));
      firstStepRad = median(found.stream().mapToDouble(point -> point[1] - driftRad * point[0]));
    }
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted[sorted.length / 2];
  }

  private void load(Cpi cpi, int n) {
    for (int q = 0, i = cpi.received.index(antenna, n, 0); q < subcarriers; q++, i++) {
      double power = channel.power(0, q);
      double scale = power > 0 && cpi.streams.power(n * subcarriers + q) > 0 ? 1 / power : 0;
      symbol.heard.set(0, q, cpi.received.re(i), cpi.received.im(i));
      symbol.heard.scale(0, q, scale * channel.re[q], -scale * channel.im[q]);
    }
  }
}
