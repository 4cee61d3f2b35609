package periscope.signal.detect;

import periscope.site.Radio;

/**
 * Follows one beam's noise in a sample. Each CPI measures it, so it holds in any units and under a
 * jammer. Small CPIs are averaged, unless the noise has jumped.
 */
final class NoiseLevel {
  /** From this many samples one CPI knows its noise to 2%; smaller CPIs are averaged up to it. */
  private static final double SAMPLES_TO_AVERAGE = 2000;

  /** Noise alone jumps this far in about one CPI of 16,000. */
  private static final double JUMP_SIGMAS = 4;

  /** The map gives only changes; this slight pull to the energy keeps the scale from wandering. */
  private static final double ANCHOR = 0.002;

  private final double samples;
  private final double cells;
  private double noise;

  NoiseLevel(Radio radio, MapGrid grid) {
    samples = (double) radio.symbols() * radio.subcarriers();
    cells = Math.min(samples, grid.cells() / (double) (grid.rangeStride() * grid.rateStride()));
  }

  /** Returns 0 until there has been a measurement. */
  double perSample() {
    return noise;
  }

  /** Takes the residual's energy, which is the best measure where the floor is even. */
  void follow(double measured) {
    follow(measured, samples);
  }

  /**
   * Takes how many times the map lies above its usual levels. Where the floor is uneven the energy
   * is that of the loudest few cells, and says little of the rest.
   */
  void followMap(double ratio, double measured) {
    follow(noise * ratio, cells);
    noise *= Math.pow(measured / noise, ANCHOR);
  }

  private void follow(double measured, double count) {
    boolean jumped = !(Math.abs(Math.log(measured / noise)) < JUMP_SIGMAS / Math.sqrt(count));
    noise += (measured - noise) * (jumped ? 1 : Math.min(1, count / SAMPLES_TO_AVERAGE));
  }
}
