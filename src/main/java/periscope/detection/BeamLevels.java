package periscope.detection;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.detection.clutter.ClutterMap;
import periscope.detection.clutter.SceneCanceller;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Quantiles;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * Sets one beam's maps against their noise and their clutter, which is the CFAR step of the chain.
 */
final class BeamLevels {
  /** The clutter map's first block. */
  private static final int YOUNG_SCANS = 4;

  /** Less than this share of the noise is not worth a pass over a row. */
  private static final double NEGLIGIBLE = 0.002;

  private final MapGrid grid;
  private final NoiseLevel noise;
  private final ClutterMap clutter;

  /** For each range rate, how much of a fixed return's power it sees. */
  private final float[] stillResponse;

  private final float[] column;
  private double noiseW;

  BeamLevels(Site site, MapGrid grid, Taper taper, Team team) {
    this.grid = grid;
    Radio radio = site.radio();
    noise = new NoiseLevel(radio, grid);
    clutter = new ClutterMap(grid.rateMps().steps(), grid.rangeM().steps(), site.scanS(), team);
    stillResponse = new float[grid.rateMps().steps()];
    column = new float[stillResponse.length];
    var turns = new ComplexMatrix(1, radio.symbols());
    double[] weights = taper.weights(radio.symbols());
    for (int rate = 0; rate < stillResponse.length; rate++) {
      turns.setCentredRamp(0, radio.dopplerStepRad(grid.rateMps().at(rate)), weights);
      stillResponse[rate] =
          (float)
              Math.pow(
                  IntStream.range(0, weights.length)
                      .mapToDouble(n -> turns.re[n])
                      .average()
                      .orElseThrow(),
                  2);
    }
  }

  /** Returns the noise in one sample, or 0 until there has been a measurement. */
  double sampleNoise() {
    return noise.perSample();
  }

  /** Returns the noise and clutter at a range's index, in watts on a subcarrier and antenna. */
  double noiseW(int range) {
    for (int rate = 0; rate < column.length; rate++) {
      column[rate] = clutter.level(rate * grid.rangeM().steps() + range);
    }
    return noiseW * Quantiles.of(column, column.length, 0.5);
  }

  /**
   * Takes a map's powers to units of the noise, sets its contrast, and learns from it.
   *
   * @param energy that of the demodulated dwell, without its scene and its strong echoes
   * @param floor an energy below which nothing is believed
   */
  void normalise(
      BeamMap map,
      Dwell dwell,
      SceneCanceller scene,
      boolean cancels,
      double energy,
      double floor) {
    if (scene.wasVoid()) {
      clutter.restart();
    }
    // A fit to very few symbols leaves no noise to measure, and then no map.
    if (scene.noiseFactor() == 0) {
      map.scale = 0;
      Arrays.fill(map.power, 0);
      Arrays.fill(map.contrast, 0);
      return;
    }
    levelSceneError(map.power, scene.relativeError());
    double sent = dwell.referenceEnergy();
    noise.follow(map.power, energy / scene.noiseFactor() + floor, floor, sent, clutter.uneven());
    map.scale = (float) (1 / (noise.perSample() * sent));
    // A CPI that is fully used, and nowhere weighed down, has a reference of power 1 before its
    // gain.
    double used =
        sent
            / (dwell.streamsLevel.gain()
                * dwell.streamsLevel.gain()
                * dwell.symbols
                * dwell.subcarriers);
    noiseW = noise.perSample() / (dwell.receivedLevel.gain() * dwell.receivedLevel.gain() * used);
    clutter.normalise(map.power, map.scale, map.contrast);
    if (!cancels) {
      return;
    }
    map.young = scene.age() < YOUNG_SCANS;
    map.mature = clutter.mature();
    map.restless = clutter.uneven() || map.young;
    if (clutter.learn(map.moverRanges, map.dopplerRanges, map.rotorRanges)) {
      map.lines.find(grid, clutter);
    }
  }

  /** The error of a learned scene raises the noise around zero Doppler; this levels it again. */
  private void levelSceneError(float[] power, double relativeError) {
    int ranges = grid.rangeM().steps();
    for (int rate = 0; rate < stillResponse.length; rate++) {
      if (relativeError * stillResponse[rate] > NEGLIGIBLE) {
        float weight = (float) (1 / (1 + relativeError * stillResponse[rate]));
        for (int cell = rate * ranges; cell < (rate + 1) * ranges; cell++) {
          power[cell] *= weight;
        }
      }
    }
  }
}
