package periscope.signal.detect;

import java.util.function.Supplier;
import periscope.signal.condition.BeamWeights;
import periscope.signal.condition.Dwell;
import periscope.signal.condition.Nulls;
import periscope.signal.condition.UnusableSamplesException;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.Samples;
import periscope.signal.dsp.Taper;
import periscope.signal.dsp.Team;
import periscope.site.Radio;

/**
 * The paper's statistic: z = (aᴴ y / ‖a‖) conj(c) / |c|, transformed with equal weights, over the
 * configured noise power.
 */
final class PaperCorrelator implements Correlator {
  private final Dwell dwell;
  private final RangeDopplerTransform transform;
  private final int cells;
  private final double noiseW;
  private final double noiseOfMapW;

  PaperCorrelator(Kernels kernels, Team team, Radio radio, MapGrid grid) {
    dwell = new Dwell(kernels.sharedBy(team), radio);
    cells = grid.cells();
    noiseW = radio.noiseW();
    transform = new RangeDopplerTransform(kernels, team, radio, grid, Taper.NONE);

    noiseOfMapW =
        radio.noiseW() * radio.symbols() * (radio.subcarriers() - radio.emptySubcarriers().size());
  }

  @Override
  public void correlate(
      Samples received, Samples streams, int beam, BeamWeights weights, long timeNs, BeamMap map)
      throws UnusableSamplesException {
    dwell.load(received, streams, weights);
    dwell.kernels.keepPhase(dwell.reference);
    dwell.kernels.demodulate(dwell.echo, dwell.reference, dwell.demodulated);
    transform.scaleBy(
        (float) (1 / (noiseOfMapW * dwell.receivedLevel.gain() * dwell.receivedLevel.gain())));
    int highest = transform.power(dwell.demodulated, map.power);
    if (!Float.isFinite(map.power[highest])) {
      throw new UnusableSamplesException(
          UnusableSamplesException.Flaw.OUT_OF_RANGE,
          "received lies 380 dB or more above radio.noise_w; check its scale");
    }
    System.arraycopy(map.power, 0, map.contrast, 0, map.power.length);
  }

  @Override
  public double noiseW(int beam, int range) {
    return noiseW;
  }

  @Override
  public Nulls nulls(int beam) {
    return Nulls.NONE;
  }

  @Override
  public Supplier<float[]> fixedScene(int beam) {
    return () -> new float[cells];
  }
}
