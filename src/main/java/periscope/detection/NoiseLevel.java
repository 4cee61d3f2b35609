package periscope.detection;

import java.util.stream.IntStream;
import periscope.dsp.Quantiles;
import periscope.site.Radio;

/**
 * Follows one beam's noise in a sample. Each CPI measures it, so it holds in any units and under a
 * jammer.
 *
 * <p>The residual's energy is the most exact measure, but it counts bodies and clutter too. So it
 * is used only while the quieter cells of the map bear it out, and those are the measure otherwise.
 * Small CPIs are averaged, unless the noise has jumped.
 */
final class NoiseLevel {
  /** A body with all its reflections may cover two thirds of a map. */
  private static final double QUIET_SHARE = 1 / 3.0;

  private static final double QUANTILE = -Math.log1p(-QUIET_SHARE);

  /** From this many samples one CPI knows its noise to 2%; smaller CPIs are averaged up to it. */
  private static final double SAMPLES_TO_AVERAGE = 2000;

  /** An uneven floor also changes, so its cells are averaged only until they give 5%. */
  private static final double CELLS_TO_AVERAGE = 400;

  /** Noise alone is this far off in about one CPI of 16,000. */
  private static final double SIGMAS = 4;

  private static final int MOST_CELLS = 4096;

  private final double samples;

  /** Cells that lie a resolution cell apart, or further. */
  private final int[] cells;

  private final float[] powers;
  private double noise;

  NoiseLevel(Radio radio, MapGrid grid) {
    samples = (double) radio.symbols() * radio.subcarriers();
    int ranges = grid.rangeM().steps();
    int[] apart =
        IntStream.range(0, grid.cells())
            .filter(
                cell ->
                    cell % ranges % grid.rangeStride() == 0
                        && cell / ranges % grid.rateStride() == 0)
            .toArray();
    cells =
        IntStream.range(0, Math.min(MOST_CELLS, apart.length))
            .map(i -> apart[(int) ((long) i * apart.length / Math.min(MOST_CELLS, apart.length))])
            .toArray();
    powers = new float[cells.length];
  }

  /** Returns 0 until there has been a measurement. */
  double perSample() {
    return noise;
  }

  /**
   * Takes a map whose cells would have a mean of the given energy, were it all white noise.
   *
   * @param sent the reference's energy
   * @param uneven whether the map is known not to be white
   */
  void follow(float[] map, double energy, double floor, double sent, boolean uneven) {
    float expected = (float) (QUANTILE * energy);
    int quiet = 0;
    for (int i = 0; i < cells.length; i++) {
      powers[i] = map[cells[i]];
      quiet += Float.floatToRawIntBits(powers[i] - expected) >>> 31;
    }
    double spread = Math.sqrt(cells.length * QUIET_SHARE * (1 - QUIET_SHARE));
    if (!uneven && Math.abs(quiet - QUIET_SHARE * cells.length) < SIGMAS * spread) {
      average(energy / sent, samples, SAMPLES_TO_AVERAGE);
    } else {
      // What a quantile is worth, as a mean of so many cells.
      double worth = cells.length * QUANTILE * QUANTILE * (1 - QUIET_SHARE) / QUIET_SHARE;
      average(
          (Quantiles.of(powers, cells.length, QUIET_SHARE) / QUANTILE + floor) / sent,
          worth,
          CELLS_TO_AVERAGE);
    }
  }

  private void average(double measured, double count, double wanted) {
    boolean jumped = !(Math.abs(Math.log(measured / noise)) < SIGMAS / Math.sqrt(count));
    noise += (measured - noise) * (jumped ? 1 : Math.min(1, count / wanted));
  }
}
