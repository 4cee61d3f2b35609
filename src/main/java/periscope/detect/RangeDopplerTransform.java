package periscope.detect;

import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.site.Radio;

/**
 * Σ_q Σ_n z_q(n) exp(+i2π q Δf τ) exp(+i2π ν nT) on a grid, as two matrix products.
 *
 * <p>Doppler goes first, since it shrinks the data most. Grids are small and arbitrary, so this
 * beats FFTs, which would compute every unambiguous cell. Phases count from the middle symbol and
 * subcarrier.
 */
final class RangeDopplerTransform {
  private final Kernels kernels;
  private final int ranges;
  private final int rates;
  private final ComplexMatrix doppler;
  private final ComplexMatrix delay;
  private final ComplexMatrix byRate;

  /** [rate][range], and one more row for a range rate of exactly zero. */
  private final ComplexMatrix map;

  RangeDopplerTransform(Kernels kernels, Radio radio, MapGrid grid, double[] symbolWeights) {
    this.kernels = kernels;
    ranges = grid.rangeM().steps();
    rates = grid.rateMps().steps();
    doppler = new ComplexMatrix(rates + 1, radio.symbols());
    for (int rate = 0; rate <= rates; rate++) {
      double step = rate == rates ? 0 : radio.dopplerStepRad(grid.rateMps().at(rate));
      for (int n = 0; n < radio.symbols(); n++) {
        doppler.setPolar(rate, n, symbolWeights[n], step * (n - (radio.symbols() - 1) / 2.0));
      }
    }
    delay = new ComplexMatrix(radio.subcarriers(), ranges);
    for (int q = 0; q < radio.subcarriers(); q++) {
      double fromMiddle = q - (radio.subcarriers() - 1) / 2.0;
      delay.setRamp(
          q,
          fromMiddle * radio.delayStepRad(grid.rangeM().from()),
          fromMiddle * radio.delayStepRad(grid.rangeM().step()));
    }
    byRate = new ComplexMatrix(rates + 1, radio.subcarriers());
    map = new ComplexMatrix(rates + 1, ranges);
  }

  /** Writes each cell's power, times a weight for its range rate. Returns the highest cell. */
  int power(ComplexMatrix demodulated, float[] rateWeights, float[] out) {
    kernels.multiply(doppler, demodulated, byRate);
    kernels.multiply(byRate, delay, map);
    int highest = 0;
    float highestPower = 0;
    for (int rate = 0; rate < rates; rate++) {
      int from = rate * map.stride;
      int to = rate * ranges;
      float weight = rateWeights[rate];
      for (int range = 0; range < ranges; range++) {
        float re = map.re[from + range];
        float im = map.im[from + range];
        float power = (re * re + im * im) * weight;
        out[to + range] = power;
        if (power > highestPower) {
          highestPower = power;
          highest = to + range;
        }
      }
    }
    return highest;
  }

  /** Returns the real part of the last transform at zero Doppler. */
  float stillRe(int range) {
    return map.re(rates, range);
  }

  float stillIm(int range) {
    return map.im(rates, range);
  }
}
