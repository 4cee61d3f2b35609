package periscope.detection;

import periscope.detection.condition.Dwell;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.Kernels;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * The paper's statistic: z = (aᴴ y / ‖a‖) conj(c) / |c|, transformed with equal weights, over the
 * configured noise power.
 */
final class PaperCorrelator extends BeamByBeam {
  private final double noiseW;
  private final double noiseOfMapW;

  PaperCorrelator(Kernels kernels, Team team, Site site, MapGrid grid, BeamMap[] maps) {
    super(kernels, team, site, grid, Taper.NONE, maps);
    Radio radio = site.radio();
    noiseW = radio.noiseW();
    noiseOfMapW =
        noiseW * radio.symbols() * (radio.subcarriers() - radio.emptySubcarriers().size());
  }

  @Override
  void demodulate(int beam, Dwell.Channel channel) {
    dwell.kernels.keepPhase(dwell.reference);
    dwell.kernels.demodulate(channel.echo, dwell.reference, channel.demodulated);
  }

  @Override
  void normalise(BeamMap map) throws UnusableSamplesException {
    float scale =
        (float) (1 / (noiseOfMapW * dwell.receivedLevel.gain() * dwell.receivedLevel.gain()));
    boolean finite = true;
    for (int cell = 0; cell < grid.cells(); cell++) {
      map.power[cell] *= scale;
      finite &= map.power[cell] <= Float.MAX_VALUE;
    }
    if (!finite) {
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
}
