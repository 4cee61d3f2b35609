package periscope.detection;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import periscope.detection.clutter.PointEcho;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Axis;
import periscope.site.Site;

/** Lists the strong echoes of samples that are demodulated already, with {@link StrongEchoes}. */
public final class EchoFinder {
  /** Nothing this far below the residual's power is believed. */
  private static final double DYNAMIC_RANGE = 1e-7;

  private final Dwell dwell;
  private final ChannelMaps maps;
  private final StrongEchoes echoes;
  private final ExpectedEchoes expected = new ExpectedEchoes();
  private final List<PointEcho> found = new ArrayList<>();

  /** Searches the scan's range rates, and as many ranges as the scan has on both sides of zero. */
  public EchoFinder(Kernels kernels, Site site, int channels) {
    double reachM = site.radio().unambiguousRangeM() / 4;
    var settings =
        new DetectorSettings(
            DetectorSettings.Method.ADAPTIVE,
            0,
            0,
            false,
            false,
            Taper.NONE,
            OptionalDouble.of(0),
            0,
            0);
    Axis rates = site.scan().rateMps();
    var coarse =
        new Site(
            site.radio(),
            site.station(),
            site.surface(),
            site.scan()
                .over(
                    new Axis(-reachM, reachM, 2),
                    new Axis(rates.from(), rates.to(), Math.min(2, rates.steps()))));
    MapGrid grid = MapGrid.of(coarse, settings);
    dwell = new Dwell(kernels, site.radio(), channels);
    maps = new ChannelMaps(kernels, Team.ALONE, coarse, grid, Taper.NONE, channels);
    echoes = new StrongEchoes(dwell, maps, site.radio(), grid, settings);
  }

  /**
   * Returns the echoes, with turns within ±π, until the next call. One channel's map finds them.
   *
   * @param weights the power of what was sent
   * @param noise in a sample
   */
  public List<PointEcho> find(
      ComplexMatrix[] demodulated, ComplexMatrix weights, int channel, double noise) {
    dwell.load(demodulated, weights);
    maps.cells.clear();
    echoes.removeExpected(expected, DYNAMIC_RANGE * noise * dwell.referenceEnergy(), noise);
    do {
      echoes.refit(false);
      maps.transform(dwell.channels[channel].demodulated, channel);
    } while (echoes.removeFound());
    expected.remember(echoes.removed());
    found.clear();
    for (int i = 0; i < echoes.removed().size(); i++) {
      PointEcho echo = echoes.removed().get(i);
      echo.wrap(dwell.symbols, dwell.subcarriers);
      found.add(echo);
    }
    return found;
  }
}
