package periscope.sources.waveform;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * One channel's mean spectrum over some symbols, and where in it a cell lies. Bins count from the
 * tuning, with a sign.
 */
final class CellBand {
  /** A reference's fades and a lightly used block stay within 25 dB of its strong subcarriers. */
  private static final double DEEPEST = 300;

  /**
   * Pilots alone leave gaps of five subcarriers, and neighbouring carriers are further apart than
   * two blocks.
   */
  private static final int WIDEST_GAP = 24;

  /** The noise is read this far outside the band, where a receiver's filter is still flat. */
  private static final int MARGIN = 3;

  private static final int NOISE_BINS = 12;

  /** A receiver passes about this share of its sample rate. */
  static final double FLAT_SHARE = 0.94;

  private final double capturedBins;
  private final double[] powers;
  private final double least;

  /** Takes the mean powers of so many symbols. A resampled capture fills only some of its bins. */
  CellBand(double[] powers, int symbols, double capturedBins) {
    this.capturedBins = capturedBins;
    this.powers = powers;
    double[] sorted = Arrays.stream(powers).sorted().toArray();
    double top = sorted[sorted.length * 49 / 50];
    double floor = sorted[(int) Math.max(0, sorted.length - capturedBins) + sorted.length / 50];
    // That floor is two deviations under the noise, and no bin of noise is five above it. A
    // receiver's filter ripples by 2 dB.
    least = Math.max(floor * (1.6 + 9 / Math.sqrt(symbols)), top / DEEPEST);
  }

  /** Returns the noise in a bin of an antenna's channel, or of the reference for −1. */
  static double noiseOf(Demodulator demodulator, int antenna, int[] starts, double capturedBins) {
    return new CellBand(
            demodulator.powers(demodulator.channelOf(antenna), starts), starts.length, capturedBins)
        .noise(demodulator.subcarriers());
  }

  /**
   * Returns the centre of a band of so many subcarriers that covers the cell, or lies within it.
   * Where that leaves a choice, as at part load, it is the nearest to the expected one.
   */
  int centre(int subcarriers, int expected) {
    int[] edges = edges(subcarriers, expected);
    int low = edges[0] + subcarriers / 2;
    int high = edges[1] - (subcarriers - 1 - subcarriers / 2);
    return Math.max(Math.min(low, high), Math.min(Math.max(low, high), expected));
  }

  /**
   * Returns the lowest and highest bin of the cell that is at the expected place, or else fills
   * such a band best.
   */
  int[] edges(int subcarriers, int expected) {
    int room = Math.max(0, (powers.length - subcarriers) / 2);
    int best =
        IntStream.rangeClosed(-room, room)
            .boxed()
            .max(Comparator.comparingInt(centre -> filled(subcarriers, centre)))
            .orElseThrow();
    int centre =
        10 * filled(subcarriers, expected) >= 9 * filled(subcarriers, best) ? expected : best;
    return new int[] {
      edge(centre - subcarriers / 2, -1, subcarriers),
      edge(centre + (subcarriers - 1) / 2, 1, subcarriers)
    };
  }

  /**
   * Returns the noise in a bin, from the quieter side of a centred band; NaN if there is no room
   * beside it.
   */
  private double noise(int subcarriers) {
    int from = subcarriers / 2 + MARGIN;
    return 2 * (from + NOISE_BINS) > capturedBins
        ? Double.NaN
        : IntStream.of(-1, 1)
            .mapToDouble(
                side ->
                    IntStream.range(from, from + NOISE_BINS)
                        .mapToDouble(bin -> power(side * bin))
                        .average()
                        .orElseThrow())
            .min()
            .orElseThrow();
  }

  private int filled(int subcarriers, int centre) {
    int count = 0;
    for (int bin = centre - subcarriers / 2; bin <= centre + (subcarriers - 1) / 2; bin++) {
      count += power(bin) > least ? 1 : 0;
    }
    return count;
  }

  /** Goes inwards to the first bin in use, and from there outwards for as long as the cell does. */
  private int edge(int from, int outwards, int subcarriers) {
    int edge = from;
    for (int i = 0; i < subcarriers && !(power(edge) > least); i++) {
      edge -= outwards;
    }
    for (int bin = edge;
        Math.abs(bin - edge) <= WIDEST_GAP && 2 * Math.abs(bin) < powers.length;
        bin += outwards) {
      edge = power(bin) > least ? bin : edge;
    }
    return edge;
  }

  private double power(int bin) {
    return powers[Math.floorMod(bin, powers.length)];
  }
}
