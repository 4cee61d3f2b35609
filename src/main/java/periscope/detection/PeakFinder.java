package periscope.detection;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.site.ScanGrid;

/**
 * Finds the cells above a threshold that no neighbour in elevation, azimuth, range rate and range
 * exceeds, diagonals included. Within a beam the powers are compared, since they have the echo's
 * shape, and another beam must be higher in contrast too, or it may be clutter. A lost beam has no
 * cells and is nobody's neighbour.
 */
final class PeakFinder {
  private final MapGrid grid;
  private final BeamMap[] maps;
  private final int[][] neighbours;
  private final int ranges;
  private final int rates;

  /** A peak's power in the upper half, whose bits sort as the number does, and its place below. */
  private long[] peaks = new long[256];

  private int count;

  /** The contrast above which the last scans had a few more peaks than enough. */
  private float usualCut;

  PeakFinder(ScanGrid scan, MapGrid grid, BeamMap[] maps) {
    this.grid = grid;
    this.maps = maps;
    ranges = grid.rangeM().steps();
    rates = grid.rateMps().steps();
    int columns = scan.azimuthsDeg().size();
    neighbours =
        IntStream.range(0, maps.length)
            .mapToObj(
                beam ->
                    IntStream.range(0, maps.length)
                        .filter(
                            other ->
                                other != beam
                                    && Math.abs(other % columns - beam % columns) <= 1
                                    && Math.abs(other / columns - beam / columns) <= 1)
                        .toArray())
            .toArray(int[][]::new);
  }

  /**
   * Searches the maps, and returns the number of peaks. They are then numbered, strongest first.
   * Where there are more than enough, the weakest may be left out, since a large map has thousands.
   */
  int find(float threshold, int enough) {
    if (search(threshold, usualCut) < enough && usualCut > threshold) {
      search(threshold, 0);
    }
    int cut = count - enough - enough / 4;
    usualCut =
        cut >= 0 ? Float.intBitsToFloat((int) (peaks[cut] >> 32)) : count >= enough ? usualCut : 0;
    return count;
  }

  private int search(float threshold, float cut) {
    count = 0;
    for (int beam = 0; beam < maps.length; beam++) {
      for (int rate = grid.rateBorder();
          maps[beam].inThisScan && rate < rates - grid.rateBorder();
          rate++) {
        searchRow(beam, rate, Math.max(cut, threshold * maps[beam].floor));
      }
    }
    Arrays.sort(peaks, 0, count);
    return count;
  }

  int beam(int peak) {
    return (int) peaks[count - 1 - peak] / grid.cells();
  }

  int cell(int peak) {
    return (int) peaks[count - 1 - peak] % grid.cells();
  }

  boolean adjacent(int beam, int other) {
    return Arrays.binarySearch(neighbours[beam], other) >= 0;
  }

  /** Says whether no neighbouring beam has more power in a cell. */
  boolean strongestBeam(int beam, int cell) {
    for (int other : neighbours[beam]) {
      if (maps[other].inThisScan && maps[other].power[cell] > maps[beam].power[cell]) {
        return false;
      }
    }
    return true;
  }

  private void searchRow(int beam, int rate, float threshold) {
    float[] power = maps[beam].power;
    float[] contrast = maps[beam].contrast;
    int row = rate * ranges;
    int end = row + ranges - grid.rangeBorder();
    for (int cell = nextAbove(contrast, threshold, row + grid.rangeBorder(), end);
        cell < end;
        cell = nextAbove(contrast, threshold, cell + 1, end)) {
      int range = cell - row;
      float value = contrast[cell];
      // Most cells lie on a slope, which their own row shows.
      if (power[Math.max(row, cell - 1)] <= power[cell]
          && power[Math.min(row + ranges - 1, cell + 1)] <= power[cell]
          && highestAround(power, rate, range) <= power[rate * ranges + range]
          && topsNeighbours(beam, rate, range, value)) {
        if (count == peaks.length) {
          peaks = Arrays.copyOf(peaks, 2 * count);
        }
        peaks[count++] =
            (long) Float.floatToRawIntBits(value) << 32
                | (beam * grid.cells() + rate * ranges + range);
      }
    }
  }

  private static int nextAbove(float[] values, float threshold, int from, int end) {
    for (int i = from; i < end; i++) {
      if (values[i] > threshold) {
        return i;
      }
    }
    return end;
  }

  private boolean topsNeighbours(int beam, int rate, int range, float value) {
    for (int other : neighbours[beam]) {
      if (maps[other].inThisScan
          && highestAround(maps[other].contrast, rate, range) > value
          && highestAround(maps[other].power, rate, range)
              > maps[beam].power[rate * ranges + range]) {
        return false;
      }
    }
    return true;
  }

  /** Powers are never negative, so their bits compare as integers, which needs no branches. */
  private float highestAround(float[] power, int rate, int range) {
    int left = Math.max(range - 1, 0);
    int right = Math.min(range + 1, ranges - 1);
    int highest = 0;
    for (int row = -1; row <= 1; row++) {
      int from = Math.max(0, Math.min(rate + row, rates - 1)) * ranges;
      highest =
          Math.max(
              highest,
              Math.max(
                  Float.floatToRawIntBits(power[from + range]),
                  Math.max(
                      Float.floatToRawIntBits(power[from + left]),
                      Float.floatToRawIntBits(power[from + right]))));
    }
    return Float.intBitsToFloat(highest);
  }
}
