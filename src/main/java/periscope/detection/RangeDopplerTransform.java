package periscope.detection;

import java.util.ArrayList;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.dsp.Zoom;
import periscope.dsp.ZoomTransform;
import periscope.site.Radio;

/**
 * Σ_q Σ_n z_q(n) exp(+i2π q Δf τ) exp(+i2π ν nT) on a grid, tapered.
 *
 * <p>Each axis is a matrix product where its grid is small and a chirp-z transform where it is
 * large, and the axes go in the cheaper order. Phases count from the middle symbol and subcarrier.
 *
 * <p>An echo walks in range because its Doppler shift grows with the frequency. Where that matters,
 * each band of subcarriers is searched at its own shifts, which is the keystone transform.
 */
final class RangeDopplerTransform {
  /** In cells: the walk that is left within a band, which loses 0.1 dB. */
  private static final double WALK_IN_BAND = 0.25;

  /** Each band has working memory of its own. So many follow a walk of 64 cells within 1.2 dB. */
  private static final int MOST_BANDS = 64;

  private final ZoomTransform overSymbols;
  private final ZoomTransform overSubcarriers;
  private final boolean dopplerFirst;
  private final ComplexMatrix halfway;
  private final ComplexMatrix map;

  RangeDopplerTransform(Kernels kernels, Team team, Radio radio, MapGrid grid, Taper taper) {
    int ranges = grid.rangeM().steps();
    int rates = grid.rateMps().steps();
    int bandColumns = grid.keystone() ? bandColumns(radio, grid) : radio.subcarriers();
    var bands = new ArrayList<Zoom>();
    for (int first = 0; first < radio.subcarriers(); first += bandColumns) {
      double scale =
          radio.frequencyHz((first + Math.min(first + bandColumns, radio.subcarriers()) - 1) / 2.0)
              / radio.carrierHz();
      bands.add(
          new Zoom(
              taper.weights(radio.symbols()),
              radio.dopplerStepRad(grid.rateMps().from()) * scale,
              radio.dopplerStepRad(grid.rateMps().step()) * scale,
              rates));
    }
    Zoom doppler = bands.get(0);
    var delay =
        new Zoom(
            taper.weights(radio.subcarriers()),
            radio.delayStepRad(grid.rangeM().from()),
            radio.delayStepRad(grid.rangeM().step()),
            ranges);
    overSymbols = new ZoomTransform(kernels, team, bands, bandColumns, doppler.cheapest());
    overSubcarriers = new ZoomTransform(kernels, team, delay, delay.cheapest());
    dopplerFirst =
        bands.size() > 1
            || doppler.cycles() * radio.subcarriers() + delay.cycles() * rates
                <= delay.cycles() * radio.symbols() + doppler.cycles() * ranges;
    halfway =
        dopplerFirst
            ? new ComplexMatrix(rates, radio.subcarriers())
            : new ComplexMatrix(radio.symbols(), ranges);
    map = new ComplexMatrix(rates, ranges);
  }

  private static int bandColumns(Radio radio, MapGrid grid) {
    double walk = radio.walkInCells(Math.max(-grid.rateMps().from(), grid.rateMps().to()));
    double columns = radio.subcarriers() / Math.min(MOST_BANDS, walk / WALK_IN_BAND);
    return ComplexMatrix.WIDEST_VECTOR * (int) Math.ceil(columns / ComplexMatrix.WIDEST_VECTOR);
  }

  /** Writes the map into one row of a matrix, as [range rate][range]. */
  void apply(ComplexMatrix demodulated, ComplexMatrix cells, int row) {
    if (dopplerFirst) {
      overSymbols.columns(demodulated, halfway);
      overSubcarriers.rows(halfway, map);
    } else {
      overSubcarriers.rows(demodulated, halfway);
      overSymbols.columns(halfway, map);
    }
    for (int rate = 0, to = row * cells.stride; rate < map.rows; rate++, to += map.columns) {
      System.arraycopy(map.re, rate * map.stride, cells.re, to, map.columns);
      System.arraycopy(map.im, rate * map.stride, cells.im, to, map.columns);
    }
  }
}
