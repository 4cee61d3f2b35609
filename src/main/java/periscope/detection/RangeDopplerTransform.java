package periscope.detection;

import java.util.ArrayList;
import java.util.function.BiConsumer;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.SlantedZoom;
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
 * <p>An echo walks in range because its Doppler shift grows with the frequency. Where that matters
 * and the symbols go first, each band of subcarriers is searched at its own shifts, which is the
 * keystone transform. Where the ranges go first, each group of range rates follows its own walk.
 */
final class RangeDopplerTransform {
  /** In cells: the walk that is left within a band or a group, which loses 0.1 dB. */
  private static final double WALK_LEFT = 0.25;

  /** Each band has working memory of its own. So many follow a walk of 64 cells within 1.2 dB. */
  private static final int MOST_BANDS = 64;

  private final BiConsumer<ComplexMatrix, ComplexMatrix> first;
  private final BiConsumer<ComplexMatrix, ComplexMatrix> second;
  private final ComplexMatrix halfway;
  private final ComplexMatrix map;

  RangeDopplerTransform(Kernels kernels, Team team, Radio radio, MapGrid grid, Taper taper) {
    int ranges = grid.rangeM().steps();
    int rates = grid.rateMps().steps();
    map = new ComplexMatrix(rates, ranges);
    Zoom doppler = doppler(radio, grid, taper, 0, rates, 1);
    int groups =
        grid.keystone()
            ? (int)
                Math.min(
                    rates, Math.ceil(radio.walkInCells(grid.rateMps().span()) / (2 * WALK_LEFT)))
            : 0;
    var zooms = new ArrayList<Zoom>();
    var slants = new double[groups];
    for (int group = 0; group < groups; group++) {
      int from = rates * group / groups;
      int until = rates * (group + 1) / groups;
      zooms.add(doppler(radio, grid, taper, from, until - from, 1));
      slants[group] =
          grid.rateMps().at((from + until - 1) / 2.0) * radio.symbolS() / grid.rangeM().step();
    }
    Zoom delay = delay(radio, grid, taper, 0);
    double rangesFirst =
        delay.cycles() * radio.symbols()
            + (groups == 0 ? doppler.cycles() : SlantedZoom.cycles(zooms)) * ranges;
    // A lone range has no neighbours to walk to.
    if (doppler.cycles() * radio.subcarriers() + delay.cycles() * rates <= rangesFirst
        || (groups > 0 && ranges == 1)) {
      halfway = new ComplexMatrix(rates, radio.subcarriers());
      first = overBands(kernels, team, radio, grid, taper)::columns;
      second = new ZoomTransform(kernels, team, delay, delay.cheapest())::rows;
    } else {
      Zoom wider =
          delay(radio, grid, taper, groups == 0 ? 0 : SlantedZoom.margin(radio.symbols(), slants));
      halfway = new ComplexMatrix(radio.symbols(), wider.outputs());
      first = new ZoomTransform(kernels, team, wider, wider.cheapest())::rows;
      second =
          groups == 0
              ? new ZoomTransform(kernels, team, doppler, doppler.cheapest())::columns
              : new SlantedZoom(kernels, team, zooms, slants)::columns;
    }
  }

  private static ZoomTransform overBands(
      Kernels kernels, Team team, Radio radio, MapGrid grid, Taper taper) {
    int bandColumns = grid.keystone() ? bandColumns(radio, grid) : radio.subcarriers();
    var bands = new ArrayList<Zoom>();
    for (int first = 0; first < radio.subcarriers(); first += bandColumns) {
      double middleHz =
          radio.frequencyHz((first + Math.min(first + bandColumns, radio.subcarriers()) - 1) / 2.0);
      bands.add(
          doppler(radio, grid, taper, 0, grid.rateMps().steps(), middleHz / radio.carrierHz()));
    }
    return new ZoomTransform(kernels, team, bands, bandColumns, bands.get(0).cheapest());
  }

  private static int bandColumns(Radio radio, MapGrid grid) {
    double walk = radio.walkInCells(Math.max(-grid.rateMps().from(), grid.rateMps().to()));
    double columns = radio.subcarriers() / Math.min(MOST_BANDS, walk / WALK_LEFT);
    return ComplexMatrix.WIDEST_VECTOR * (int) Math.ceil(columns / ComplexMatrix.WIDEST_VECTOR);
  }

  /** Returns the zoom to so many range rates from one on, at a multiple of the carrier. */
  private static Zoom doppler(
      Radio radio, MapGrid grid, Taper taper, int from, int rates, double scale) {
    return new Zoom(
        taper.weights(radio.symbols()),
        radio.dopplerStepRad(grid.rateMps().at(from)) * scale,
        radio.dopplerStepRad(grid.rateMps().step()) * scale,
        rates);
  }

  /** Returns the zoom to the ranges, and to so many more on each side. */
  private static Zoom delay(Radio radio, MapGrid grid, Taper taper, int margin) {
    return new Zoom(
        taper.weights(radio.subcarriers()),
        radio.delayStepRad(grid.rangeM().at(-margin)),
        radio.delayStepRad(grid.rangeM().step()),
        grid.rangeM().steps() + 2 * margin);
  }

  /** Writes the map into one row of a matrix, as [range rate][range]. */
  void apply(ComplexMatrix demodulated, ComplexMatrix cells, int row) {
    first.accept(demodulated, halfway);
    second.accept(halfway, map);
    for (int rate = 0, to = row * cells.stride; rate < map.rows; rate++, to += map.columns) {
      System.arraycopy(map.re, rate * map.stride, cells.re, to, map.columns);
      System.arraycopy(map.im, rate * map.stride, cells.im, to, map.columns);
    }
  }
}
