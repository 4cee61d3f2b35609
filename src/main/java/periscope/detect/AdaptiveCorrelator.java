package periscope.detect;

import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * The matched filter, for real air: z = (aᴴ y − clutter − strong targets) conj(c).
 *
 * <p>The noise in every cell of the map is Σ |z|², so each CPI measures its own. That holds in any
 * units, under a jammer in one beam, and at the edges of the grid, since it uses no neighbours.
 */
final class AdaptiveCorrelator implements Correlator {
  /**
   * Nothing this far below the received power is believed; it may be the arithmetic's own error.
   */
  private static final double DYNAMIC_RANGE = 1e-7;

  /** From this many samples one CPI knows its noise to 2%; smaller CPIs are averaged up to it. */
  private static final double SAMPLES_TO_AVERAGE = 2000;

  private final Radio radio;

  private final Dwell dwell;
  private final RangeDopplerTransform transform;
  private final StrongEchoes strongEchoes;
  private final @Nullable Background[] backgrounds;
  private final SteadyReturns[] steadyReturns;
  private final boolean removeClutter;
  private final double scanS;

  /** For each beam: the noise in one sample, and in one cell of the map. */
  private final double[] sampleNoise;

  private final double[] cellNoise;

  /** For each range rate, how much of a fixed return's power it sees. */
  private final float[] stillResponse;

  private final float[] rateWeights;
  private int levelChanges;

  AdaptiveCorrelator(Kernels kernels, Site site, MapGrid grid, DetectorSettings settings) {
    this.radio = site.radio();

    this.removeClutter = settings.removeClutter();
    this.scanS = site.scanS();
    int beams = site.scan().beams();
    double[] symbolWeights = settings.taper().weights(radio.symbols());
    dwell = new Dwell(kernels, radio);
    transform = new RangeDopplerTransform(kernels, radio, grid, symbolWeights);
    strongEchoes = new StrongEchoes(dwell, radio, grid, settings.taper());
    backgrounds = new Background[beams];
    steadyReturns =
        Stream.generate(() -> new SteadyReturns(grid.rangeM().steps()))
            .limit(beams)
            .toArray(SteadyReturns[]::new);
    sampleNoise = new double[beams];
    cellNoise = new double[beams];
    rateWeights = new float[grid.rateMps().steps()];
    stillResponse = new float[rateWeights.length];
    for (int rate = 0; rate < stillResponse.length; rate++) {
      double sum = 0;
      for (int n = 0; n < radio.symbols(); n++) {
        sum +=
            symbolWeights[n]
                * Math.cos(
                    radio.dopplerStepRad(grid.rateMps().at(rate))
                        * (n - (radio.symbols() - 1) / 2.0));
      }
      stillResponse[rate] = (float) Math.pow(sum / radio.symbols(), 2);
    }
  }

  @Override
  public void correlate(
      Samples received, Samples streams, int beam, BeamWeights weights, long timeNs, BeamMap map)
      throws UnusableSamplesException {
    dwell.load(received, streams, weights);
    double floor = DYNAMIC_RANGE * dwell.receivedLevel.energy();
    boolean known = backgrounds[beam] != null;
    Background background = removeClutter ? background(beam, streams.planes()) : null;
    if (background != null) {
      background.subtract(streams, weights, timeNs);
    }
    // What is left of the background's own error raises the noise around zero Doppler.
    double leftOver = background == null ? 0 : background.relativeError();
    for (int rate = 0; rate < rateWeights.length; rate++) {
      rateWeights[rate] = (float) (1 / (1 + leftOver * stillResponse[rate]));
    }
    dwell.demodulate();
    int highest = transform.power(dwell.demodulated, rateWeights, map.power);
    if (background != null) {
      steadyReturns[beam].update(transform, background.justFitted(), map.unsettled);
    }

    double energy = dwell.demodulatedEnergy();
    double referenceEnergy = dwell.streamsLevel.energy();
    strongEchoes.clear();
    while (strongEchoes.removeIfStrong(
        highest, map.power[highest], energy + floor, sampleNoise[beam] * referenceEnergy)) {
      highest = transform.power(dwell.demodulated, rateWeights, map.power);
      energy = dwell.demodulatedEnergy();
    }
    strongEchoes.restoreMainLobes(map.power, rateWeights);

    double kept = background == null ? 1 : background.shareOfNoiseKept();

    if (kept > 0) {
      followNoise(beam, (energy / kept + floor) / referenceEnergy);
    }
    cellNoise[beam] = sampleNoise[beam] * referenceEnergy + strongEchoes.leftOver();
    float scale = kept > 0 ? (float) (1 / cellNoise[beam]) : 0;
    for (int cell = 0; cell < map.power.length; cell++) {
      map.power[cell] *= scale;
    }

    if (background != null) {
      strongEchoes.putBackClutter(map.unsettled);
      background.learn(streams);
      if (!known && kept > 0) {
        fixedScene(beam, new float[map.power.length]);
        steadyReturns[beam].distrustStrong(transform, cellNoise[beam]);
      }
    }
  }

  private Background background(int beam, int streams) {
    int changes = dwell.receivedLevel.changes() + dwell.streamsLevel.changes();
    if (changes != levelChanges) {
      levelChanges = changes;
      Arrays.fill(backgrounds, null);
    }
    Background background = backgrounds[beam];
    if (background == null || background.streams() != streams) {
      background = new Background(dwell, streams, scanS);
      backgrounds[beam] = background;
    }
    return background;
  }

  private void followNoise(int beam, double measured) {
    double samples = (double) radio.symbols() * radio.subcarriers();
    boolean jumped = !(Math.abs(Math.log(measured / sampleNoise[beam])) < 4 / Math.sqrt(samples));
    sampleNoise[beam] +=
        (measured - sampleNoise[beam]) * (jumped ? 1 : Math.min(1, samples / SAMPLES_TO_AVERAGE));
  }

  @Override
  public void fixedScene(int beam, float[] out) {
    Background background = backgrounds[beam];
    if (background == null || cellNoise[beam] == 0) {
      Arrays.fill(out, 0);
      return;
    }
    background.demodulateInto(dwell.demodulated);
    Arrays.fill(rateWeights, (float) (1 / cellNoise[beam]));
    transform.power(dwell.demodulated, rateWeights, out);
  }
}
