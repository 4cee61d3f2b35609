package periscope.detection;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import periscope.detection.condition.BeamWeights;
import periscope.detection.condition.Dwell;
import periscope.detection.condition.Nulls;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/** A correlator that combines the antennas along each beam in turn, and learns nothing. */
abstract class BeamByBeam implements Correlator {
  final Dwell dwell;
  final MapGrid grid;
  private final Site site;
  private final BeamMap[] maps;
  private final ChannelMaps transform;
  private final @Nullable BeamWeights[] weights;

  BeamByBeam(Kernels kernels, Team team, Site site, MapGrid grid, Taper taper, BeamMap[] maps) {
    this.site = site;
    this.grid = grid;
    this.maps = maps;
    dwell = new Dwell(kernels.sharedBy(team), site.radio(), 1);
    transform = new ChannelMaps(kernels, team, site, grid, taper, 1);
    weights = new BeamWeights[maps.length];
  }

  /** Makes what is to be transformed, from the dwell that was just loaded. */
  abstract void demodulate(int beam, Dwell.Channel channel);

  /** Takes the map's powers to units of the noise, and sets its contrast. */
  abstract void normalise(BeamMap map) throws UnusableSamplesException;

  @Override
  public final void correlate(Cpi cpi, Samples streams, BeamPlan plan, double rangeOffsetM)
      throws UnusableSamplesException {
    for (int beam = site.plain() ? 0 : cpi.beam;
        beam < (site.plain() ? maps.length : cpi.beam + 1);
        beam++) {
      BeamWeights now =
          BeamWeights.renewed(
              weights[beam],
              site.radio(),
              plan.beams().get(beam),
              plan.shares(),
              Nulls.NONE,
              rangeOffsetM);
      weights[beam] = now;
      dwell.load(cpi.received, streams, now);
      demodulate(beam, dwell.channels[0]);
      transform.transform(dwell.channels[0].demodulated, 0);
      transform.power(beam, maps[beam].power);
      normalise(maps[beam]);
    }
  }

  @Override
  public final Supplier<float[]> picture(int beam, MapView view) {
    float[] power = view == MapView.FIXED ? new float[grid.cells()] : maps[beam].copy();
    return () -> power;
  }
}
