package periscope.signal.detect;

import periscope.signal.clutter.ClutterMap;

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

  final int[] cells = new int[MOST];
  final float[] floors = new float[MOST];
  int count;

  private final float[] heights = new float[MOST];

  /** Keeps the lines that stand highest in a clutter map with these levels. */
  void find(MapGrid grid, ClutterMap clutter, float[] level) {
    count = 0;
    int ranges = grid.rangeM().steps();
    for (int rate = grid.rateBorder(); rate < grid.rateMps().steps() - grid.rateBorder(); rate++) {
      if (Math.abs(grid.rateMps().at(rate)) < grid.rateResolutionMps()) {
        continue;
      }
      for (int range = grid.rangeBorder(); range < ranges - grid.rangeBorder(); range++) {
        int cell = rate * ranges + range;
        if (level[cell] > LONE && grid.isPeak(level, cell)) {
          float floor = Math.max(1, clutter.floorAround(cell));
          keep(cell, floor, level[cell] / floor);
        }
      }
    }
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
