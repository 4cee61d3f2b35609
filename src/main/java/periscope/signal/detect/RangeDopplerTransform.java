package periscope.signal.detect;

import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.Taper;
import periscope.signal.dsp.Team;
import periscope.signal.dsp.Zoom;
import periscope.signal.dsp.ZoomTransform;
import periscope.site.Radio;

/**
 * Σ_q Σ_n z_q(n) exp(+i2π q Δf τ) exp(+i2π ν nT) on a grid, tapered.
 *
 * <p>Each axis is a matrix product where its grid is small and a chirp-z transform where it is
 * large, and the axes go in the cheaper order. Phases count from the middle symbol and subcarrier.
 */
final class RangeDopplerTransform {
  private final ZoomTransform overSymbols;
  private final ZoomTransform overSubcarriers;
  private final boolean dopplerFirst;
  private final ComplexMatrix halfway;
  private final ComplexMatrix map;

  RangeDopplerTransform(Kernels kernels, Team team, Radio radio, MapGrid grid, Taper taper) {
    int ranges = grid.rangeM().steps();
    int rates = grid.rateMps().steps();
    var doppler =
        new Zoom(
            taper.weights(radio.symbols()),
            radio.dopplerStepRad(grid.rateMps().from()),
            radio.dopplerStepRad(grid.rateMps().step()),
            rates);
    var delay =
        new Zoom(
            taper.weights(radio.subcarriers()),
            radio.delayStepRad(grid.rangeM().from()),
            radio.delayStepRad(grid.rangeM().step()),
            ranges);
    overSymbols = new ZoomTransform(kernels, team, doppler, doppler.cheapest());
    overSubcarriers = new ZoomTransform(kernels, team, delay, delay.cheapest());
    dopplerFirst =
        doppler.cycles() * radio.subcarriers() + delay.cycles() * rates
            <= delay.cycles() * radio.symbols() + doppler.cycles() * ranges;
    halfway =
        dopplerFirst
            ? new ComplexMatrix(rates, radio.subcarriers())
            : new ComplexMatrix(radio.symbols(), ranges);
    map = new ComplexMatrix(rates, ranges);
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
