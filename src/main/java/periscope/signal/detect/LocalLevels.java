package periscope.signal.detect;

import java.util.Arrays;
import periscope.signal.clutter.ClutterMap;
import periscope.signal.clutter.SceneDrift;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Quantiles;
import periscope.signal.dsp.Team;

/** One beam's level in each cell: that of its clutter map, and of the fixed objects that drift. */
final class LocalLevels {
  /** A scene changes slowly, so its profile is made anew only so often, once it has settled. */
  private static final int SCANS_BETWEEN_PROFILES = 8;

  private final MapGrid grid;
  final ClutterMap clutter;
  private final SceneDrift drift;
  private final float[] level;
  private final float[] scenePower;

  /** For each range rate, how much of a fixed object's main lobe it sees. */
  private final float[] stillLobe;

  private int scansOfScene;

  LocalLevels(MapGrid grid, double scanS, Team team) {
    this.grid = grid;
    int ranges = grid.rangeM().steps();
    clutter = new ClutterMap(grid.rateMps().steps(), ranges, grid.rangeStride(), scanS, team);
    drift = new SceneDrift(ranges);
    level = new float[grid.cells()];
    scenePower = new float[ranges];
    stillLobe = new float[grid.rateMps().steps()];
    for (int rate = 0; rate < stillLobe.length; rate++) {
      stillLobe[rate] = MapGrid.mainLobe(grid.rateMps().at(rate) / grid.rateResolutionMps());
    }
    Arrays.fill(level, 1);
  }

  /** Says that the scene is new. */
  void restartScene() {
    drift.restart();
    scansOfScene = 0;
  }

  /** Says that the scene may have changed unseen. */
  void resumeScene() {
    drift.resume();
  }

  /**
   * Sets a map's contrast, and learns from its power.
   *
   * @param still the row at zero Doppler, before strong echoes were taken out
   * @param scale takes the powers of that row, and of the scene, to units of the noise
   */
  void normalise(
      BeamMap map,
      ComplexMatrix still,
      float scale,
      RangeProfile profile,
      ComplexMatrix sceneResponse) {
    if (scansOfScene < SCANS_BETWEEN_PROFILES || scansOfScene % SCANS_BETWEEN_PROFILES == 0) {
      profile.of(sceneResponse, scale, scenePower);
    }
    scansOfScene = scansOfScene == Integer.MAX_VALUE ? SCANS_BETWEEN_PROFILES : scansOfScene + 1;
    drift.update(still, scale, scenePower, map.moverRanges);
    clutter.levels(level);
    for (int range = 0; range < scenePower.length; range++) {
      for (int rate = 0; drift.at(range) > 0 && rate < stillLobe.length; rate++) {
        level[rate * scenePower.length + range] += drift.at(range) * stillLobe[rate];
      }
    }
    for (int cell = 0; cell < level.length; cell++) {
      map.contrast[cell] = map.power[cell] / level[cell];
    }
    map.young = scansOfScene <= ClutterMap.FEWEST_SCANS_IN_BLOCK;
    map.mature = clutter.mature();
    map.restless = clutter.uneven() || map.young;
    if (map.restless) {
      System.arraycopy(scenePower, 0, map.scenePower, 0, scenePower.length);
    }
    if (clutter.learn(map.power, map.moverRanges, map.dopplerRanges)) {
      map.lines.find(grid, clutter, level);
    }
  }

  /** Returns the level of the last map at zero Doppler, or as near to that as the grid comes. */
  float stillLevel(int range) {
    return Math.max(drift.at(range), level[grid.rateMps().nearest(0) * scenePower.length + range]);
  }

  /** Returns the median level at a range, over the range rates. */
  float floorAt(int range) {
    var levels = new float[stillLobe.length];
    for (int rate = 0; rate < levels.length; rate++) {
      levels[rate] = level[rate * scenePower.length + range];
    }
    return Quantiles.of(levels, levels.length, 0.5);
  }
}
