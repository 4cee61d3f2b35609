package periscope.service.control;

import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * Steadies the noise that a goal goes by: a rise counts at once, a fall only when it has lasted,
 * and a glitch not at all. It belongs to one thread.
 */
public final class NoiseWatch {
  /** Half a second at the default site. */
  private static final int SCANS_IN_A_BLOCK = 8;

  /** A neighbour that pauses for a second must not pull the share down and up. */
  private static final int BLOCKS_TO_FALL = 4;

  private final double[] block = new double[SCANS_IN_A_BLOCK];
  private final double[] medians = new double[BLOCKS_TO_FALL];
  private long scans;

  /**
   * Takes a scan's noise, or 0 if it has none, and returns the steadied one at the end of each
   * block.
   */
  public OptionalDouble add(double noiseW) {
    if (!(noiseW > 0)) {
      return OptionalDouble.empty();
    }
    block[(int) (scans++ % block.length)] = noiseW;
    if (scans % block.length != 0) {
      return OptionalDouble.empty();
    }
    Arrays.sort(block);
    medians[(int) (scans / block.length % medians.length)] = block[block.length / 2];
    return Arrays.stream(medians).max();
  }
}
