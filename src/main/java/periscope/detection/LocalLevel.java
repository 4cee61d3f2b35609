package periscope.detection;

/**
 * Estimates the level around a peak from its neighbours (cell-averaging CFAR).
 *
 * <p>It works on the contrast, so it only has to find what the clutter map cannot know: a level
 * that comes and goes, such as the multipath behind a mover. A body must not raise its own
 * threshold. So its own skirts are taken off the neighbours in range, and its highest cell is not
 * held against those in range rate. Nor does any neighbour count for more than the peak itself.
 * Where the scene is at rest and the neighbours look like noise the level is 1, so clean air pays
 * no CFAR loss. The results are in fields.
 */
final class LocalLevel {
  // The training cells lie so many resolution cells to each side; the nearer ones hold the main
  // lobe.
  private static final int NEAREST = 2;
  private static final int FARTHEST = 12;

  /** With fewer, a second target would set the level. */
  private static final int FEWEST_CELLS = 6;

  /**
   * An echo's skirts are this share of it over the square of the cells: twice the sidelobes of a
   * point.
   */
  private static final float SKIRTS = 0.2f;

  /**
   * Noise has most of six cells above this at one peak in 100, and most of twenty at one in 10,000.
   */
  private static final float RAISED = 1.8f;

  /** The level, against the clutter map's. */
  double level;

  /** How many cells it rests on; 0 where it is known to be 1. */
  double cells;

  private final MapGrid grid;

  LocalLevel(MapGrid grid) {
    this.grid = grid;
  }

  void estimate(BeamMap map, int cell) {
    int ranges = grid.rangeM().steps();
    int range = cell % ranges;
    level = 1;
    cells = 0;
    along(map.contrast, cell, range, ranges, grid.rangeStride(), 1, SKIRTS, map.restless);
    // A rotor's lines are no level.
    if (!map.rotorRanges.get(range) && !highestAtItsRange(map.contrast, cell, ranges)) {
      along(
          map.contrast,
          cell,
          cell / ranges,
          grid.rateMps().steps(),
          grid.rateStride(),
          ranges,
          0,
          map.restless);
    }
  }

  /**
   * Returns the statistic that would be as rare in known noise as this one is over the estimate.
   */
  double asIfKnown(double statistic) {
    return cells == 0 ? statistic : cells * Math.log1p(statistic / cells);
  }

  private boolean highestAtItsRange(float[] contrast, int cell, int ranges) {
    for (int other = cell % ranges, end = grid.cells(); other < end; other += ranges) {
      if (contrast[other] > contrast[cell]) {
        return false;
      }
    }
    return true;
  }

  /**
   * Takes the peak's index on an axis, that axis's length, and its steps: per resolution cell, and
   * in the array.
   */
  private void along(
      float[] contrast,
      int cell,
      int index,
      int length,
      int stride,
      int pitch,
      float skirts,
      boolean restless) {
    int below = Math.min(FARTHEST, index / stride);
    int above = Math.min(FARTHEST, (length - 1 - index) / stride);
    int count = Math.max(0, below - NEAREST + 1) + Math.max(0, above - NEAREST + 1);
    int raised = 0;
    for (int away = -below; away <= above; away = away == -NEAREST ? NEAREST : away + 1) {
      raised +=
          Math.abs(away) < NEAREST
              ? 0
              : Float.floatToRawIntBits(RAISED - contrast[cell + away * stride * pitch]) >>> 31;
    }
    if (count < FEWEST_CELLS || !(restless || 2 * raised > count)) {
      return;
    }
    float own = contrast[cell];
    float sum = 0;
    for (int away = -below; away <= above; away++) {
      if (Math.abs(away) >= NEAREST) {
        sum +=
            Math.max(
                0,
                Math.min(
                    own, contrast[cell + away * stride * pitch] - skirts * own / (away * away)));
      }
    }
    if (cells == 0 || sum / count > level) {
      level = Math.max(1, sum / count);
      cells = count;
    }
  }
}
