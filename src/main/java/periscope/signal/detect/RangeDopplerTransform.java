package periscope.signal.detect;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.Taper;
import periscope.signal.dsp.Team;
import periscope.signal.dsp.Zoom;
import periscope.signal.dsp.ZoomTransform;
import periscope.site.Radio;

/**
 * Σ_q Σ_n z_q(n) exp(+i2π q Δf τ) exp(+i2π ν nT) on a grid, tapered.
 *
 * <p>Each axis is a matrix product where its grid is small and a chirp-z transform where it is
 * large, and the axes go in the cheaper order. Phases count from the middle symbol and subcarrier.
 */
final class RangeDopplerTransform {
  private final Kernels kernels;
  private final Team team;
  private final int ranges;
  private final int rates;
  private final ZoomTransform overSymbols;
  private final ZoomTransform overSubcarriers;
  private final boolean dopplerFirst;

  /**
   * After the first axis. If that is Doppler, this and the map have one more row, for what stands
   * still.
   */
  private final ComplexMatrix halfway;

  private final ComplexMatrix map;
  private final ComplexMatrix symbolWeights;
  private final ComplexMatrix stillBySubcarrier;

  /** For each range rate, how much of a fixed return's power it sees. */
  private final float[] stillResponse;

  private final float[] rateWeights;
  private final int[] highestInRow;
  private final Team.Task rowTask = this::powerOfRow;
  private float[] powers = {};

  RangeDopplerTransform(Kernels kernels, Team team, Radio radio, MapGrid grid, Taper taper) {
    this.team = team;
    this.kernels = kernels.sharedBy(team);
    ranges = grid.rangeM().steps();
    rates = grid.rateMps().steps();
    double[] weights = taper.weights(radio.symbols());
    var doppler =
        new Zoom(
            weights,
            radio.dopplerStepRad(grid.rateMps().from()),
            radio.dopplerStepRad(grid.rateMps().step()),
            rates);
    var delay =
        new Zoom(
            taper.weights(radio.subcarriers()),
            radio.delayStepRad(grid.rangeM().from()),
            radio.delayStepRad(grid.rangeM().step()),
            ranges);
    overSymbols = new ZoomTransform(kernels, team, doppler, doppler.cheapest());
    overSubcarriers = new ZoomTransform(kernels, team, delay, delay.cheapest());
    dopplerFirst =
        doppler.cycles() * radio.subcarriers() + delay.cycles() * rates
            <= delay.cycles() * radio.symbols() + doppler.cycles() * ranges;
    halfway =
        dopplerFirst
            ? new ComplexMatrix(rates + 1, radio.subcarriers())
            : new ComplexMatrix(radio.symbols(), ranges);
    map = new ComplexMatrix(rates + 1, ranges);
    symbolWeights = ComplexMatrix.row(weights.length, n -> weights[n]);
    stillBySubcarrier = new ComplexMatrix(1, radio.subcarriers());
    stillResponse = new float[rates];
    var turns = new ComplexMatrix(1, weights.length);
    for (int rate = 0; rate < rates; rate++) {
      turns.setCentredRamp(0, radio.dopplerStepRad(grid.rateMps().at(rate)));
      stillResponse[rate] =
          (float)
              Math.pow(
                  IntStream.range(0, weights.length)
                      .mapToDouble(n -> weights[n] * turns.re[n])
                      .average()
                      .orElseThrow(),
                  2);
    }
    rateWeights = new float[rates];
    highestInRow = new int[rates];
  }

  /** Multiplies every power from now on. */
  void scaleBy(float weight) {
    Arrays.fill(rateWeights, weight);
  }

  /** The error of a learned scene raises the noise around zero Doppler; this levels it again. */
  void allowForSceneError(double relativeError) {
    for (int rate = 0; rate < rates; rate++) {
      rateWeights[rate] = (float) (1 / (1 + relativeError * stillResponse[rate]));
    }
  }

  float weight(int rate) {
    return rateWeights[rate];
  }

  /** Writes each cell's power, times the weight for its range rate. Returns the highest cell. */
  int power(ComplexMatrix demodulated, float[] out) {
    if (dopplerFirst) {
      overSymbols.columns(demodulated, halfway);
      overSubcarriers.rows(halfway, map);
    } else {
      overSubcarriers.rows(demodulated, halfway);
      overSymbols.columns(halfway, map);
    }
    powers = out;
    team.run(rates, rowTask);
    int highest = 0;
    for (int cell : highestInRow) {
      highest = Float.compare(out[cell], out[highest]) > 0 ? cell : highest;
    }
    return highest;
  }

  private void powerOfRow(int rate, int member) {
    int from = rate * map.stride;
    int to = rate * ranges;
    float weight = rateWeights[rate];
    int highest = 0;
    float highestPower = 0;
    for (int range = 0; range < ranges; range++) {
      float power =
          (map.re[from + range] * map.re[from + range]
                  + map.im[from + range] * map.im[from + range])
              * weight;
      powers[to + range] = power;
      if (power > highestPower) {
        highestPower = power;
        highest = range;
      }
    }
    highestInRow[rate] = to + highest;
  }

  /** Keeps what stands still in a dwell, for {@link #stillRow}. */
  void noteStill(ComplexMatrix demodulated) {
    kernels.multiply(symbolWeights, demodulated, stillBySubcarrier);
    if (dopplerFirst) {
      System.arraycopy(stillBySubcarrier.re, 0, halfway.re, rates * halfway.stride, halfway.stride);
      System.arraycopy(stillBySubcarrier.im, 0, halfway.im, rates * halfway.stride, halfway.stride);
    }
  }

  /** Writes the row at zero Doppler of the dwell that was noted before the last {@link #power}. */
  void stillRow(ComplexMatrix into) {
    if (dopplerFirst) {
      System.arraycopy(map.re, rates * map.stride, into.re, 0, ranges);
      System.arraycopy(map.im, rates * map.stride, into.im, 0, ranges);
    } else {
      overRange(stillBySubcarrier, into);
    }
  }

  /** Transforms rows of subcarriers into rows of ranges. */
  void overRange(ComplexMatrix bySubcarrier, ComplexMatrix byRange) {
    overSubcarriers.rows(bySubcarrier, byRange);
  }

  /** Returns the map of what stands still, given its sum over the symbols. */
  float[] stillPower(ComplexMatrix bySubcarrier, float scale) {
    var byRange = new ComplexMatrix(1, ranges);
    overRange(bySubcarrier, byRange);
    var out = new float[rates * ranges];
    for (int cell = 0; cell < out.length; cell++) {
      out[cell] = (float) byRange.power(0, cell % ranges) * stillResponse[cell / ranges] * scale;
    }
    return out;
  }
}
