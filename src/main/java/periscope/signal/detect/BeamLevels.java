package periscope.signal.detect;

import periscope.signal.clutter.SceneCanceller;
import periscope.signal.condition.Dwell;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Team;
import periscope.site.Site;

/**
 * Sets one beam's maps against their noise and their clutter, which is the CFAR step of the chain.
 */
final class BeamLevels {
  final NoiseLevel noise;
  final LocalLevels local;

  /** The mean noise in a cell of the newest map, before it was scaled. */
  double cellNoise;

  private double noiseW;

  BeamLevels(Site site, MapGrid grid, Team team) {
    noise = new NoiseLevel(site.radio(), grid);
    local = new LocalLevels(grid, site.scanS(), team);
  }

  /** Returns the noise and clutter at a range's index, in watts on a subcarrier and antenna. */
  double noiseW(int range) {
    return noiseW * local.floorAt(range);
  }

  /**
   * Follows the noise, and returns what takes the map to units of it.
   *
   * @param noiseEnergy that of the demodulated dwell, without its scene and its strong echoes
   */
  float measure(Dwell dwell, BeamMap map, double noiseEnergy) {
    double referenceEnergy = dwell.referenceEnergy();
    if (local.clutter.uneven()) {
      noise.followMap(
          local.clutter.ratio(map.power, 1 / (noise.perSample() * referenceEnergy)),
          noiseEnergy / referenceEnergy);
    } else {
      noise.follow(noiseEnergy / referenceEnergy);
    }
    cellNoise = noise.perSample() * referenceEnergy;
    // A CPI that is fully used, and nowhere weighed down, has a reference of power 1 before its
    // gain.
    double used =
        referenceEnergy
            / (dwell.streamsLevel.gain()
                * dwell.streamsLevel.gain()
                * dwell.symbols
                * dwell.subcarriers);
    noiseW = noise.perSample() / (dwell.receivedLevel.gain() * dwell.receivedLevel.gain() * used);
    return (float) (1 / cellNoise);
  }

  /** Divides each cell of a scaled map by its own level. */
  void setContrast(
      SceneCanceller canceller,
      int beam,
      BeamMap map,
      float scale,
      ComplexMatrix still,
      RangeProfile profile) {
    ComplexMatrix response = canceller.response(beam);
    if (canceller.justFitted()) {
      local.restartScene();
    } else if (canceller.stale()) {
      local.resumeScene();
    }
    if (response == null || scale == 0) {
      System.arraycopy(map.power, 0, map.contrast, 0, map.power.length);
    } else {
      local.normalise(map, still, scale, profile, response);
    }
  }
}
