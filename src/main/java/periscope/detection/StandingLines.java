package periscope.detection;

import periscope.detection.clutter.ClutterMap;
import periscope.dsp.Quantiles;

/**
 * The lone cells of one beam that stay loud although they show a clear Doppler: the lines of a fan,
 * a turbine or a rotor that stands in one place.
 *
 * <p>The clutter map keeps them from starting tracks. They are real echoes all the same, and are
 * reported as plots against the floor around them.
 */
final class StandingLines {
  private static final int MOST = 16;

  /** A cell this many times above its neighbourhood is no part of the floor. */
  private static final float LONE = 2;

  /** A neighbourhood reaches this many resolution cells each way, well past a main lobe. */
  private static final int REACH = 4;

  final int[] cells = new int[MOST];
  final float[] floors = new float[MOST];
  int count;

  private final float[] around = new float[2 * REACH + 1];
  private final float[] heights = new float[MOST];

  /** Keeps the lines that stand highest in a clutter map. */
  void find(MapGrid grid, ClutterMap clutter) {
    count = 0;
    int ranges = grid.rangeM().steps();
    for (int rate = grid.rateBorder(); rate < grid.rateMps().steps() - grid.rateBorder(); rate++) {
      if (Math.abs(grid.rateMps().at(rate)) < grid.rateResolutionMps()) {
        continue;
      }
      for (int range = grid.rangeBorder(); range < ranges - grid.rangeBorder(); range++) {
        int cell = rate * ranges + range;
        if (clutter.louder(cell, LONE) && isPeak(grid, clutter, cell)) {
          float floor = Math.max(1, floorAround(grid, clutter, cell));
          keep(cell, floor, clutter.level(cell) / floor);
        }
      }
    }
  }

  private static boolean isPeak(MapGrid grid, ClutterMap clutter, int cell) {
    float level = clutter.level(cell);
    int row = grid.rateBorder() * grid.rangeM().steps();
    return level
            >= Math.max(
                clutter.level(cell - grid.rangeBorder()), clutter.level(cell + grid.rangeBorder()))
        && level >= Math.max(clutter.level(cell - row), clutter.level(cell + row));
  }

  /** Returns the median level of a cell's neighbourhood in range. */
  private float floorAround(MapGrid grid, ClutterMap clutter, int cell) {
    int ranges = grid.rangeM().steps();
    int taken = 0;
    for (int away = -REACH * grid.rangeStride();
        away <= REACH * grid.rangeStride();
        away += grid.rangeStride()) {
      if (cell % ranges + away >= 0 && cell % ranges + away < ranges) {
        around[taken++] = clutter.level(cell + away);
      }
    }
    return Quantiles.of(around, taken, 0.5);
  }

  private void keep(int cell, float floor, float height) {
    int place = count;
    if (count == MOST) {
      place = 0;
      for (int i = 1; i < MOST; i++) {
        place = heights[i] < heights[place] ? i : place;
      }
    }
    if (height > (count == MOST ? heights[place] : LONE)) {
      cells[place] = cell;
      floors[place] = floor;
      heights[place] = height;
      count = Math.min(MOST, count + 1);
    }
  }
}
