package periscope.detection;

import java.util.Arrays;
import java.util.function.Supplier;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Site;

/**
 * Makes one beam's map of samples that the chain does not transform itself. Each method copies what
 * it needs, and leaves the transform to whichever thread asks for the map.
 *
 * @param weights [beam][channel]
 * @param scale takes the powers to units of the noise
 */
record DwellPictures(
    Kernels kernels,
    Site site,
    MapGrid grid,
    Taper taper,
    ComplexMatrix weights,
    int beam,
    float scale) {
  /** Takes each channel's demodulated samples. */
  Supplier<float[]> of(ComplexMatrix[] channels) {
    var sum = new ComplexMatrix(channels[0].rows, channels[0].columns);
    ComplexMatrix ones = ComplexMatrix.row(sum.rows, n -> 1);
    var weight = new ComplexMatrix(1, sum.columns);
    for (int channel = 0; channel < channels.length; channel++) {
      Arrays.fill(weight.re, 0, sum.columns, weights.re(beam, channel));
      Arrays.fill(weight.im, 0, sum.columns, weights.im(beam, channel));
      kernels.modulate(channels[channel], ones, weight, true, sum);
    }
    return () -> map(sum);
  }

  /** Takes what stands still, summed over the symbols: [channel][subcarrier]. */
  Supplier<float[]> ofStill(ComplexMatrix sums) {
    var beams = new ComplexMatrix(weights.rows, sums.columns);
    kernels.multiply(weights, sums, beams);
    return () -> {
      var symbols = new ComplexMatrix(site.radio().symbols(), sums.columns);
      for (int i = 0; i < symbols.rows * symbols.columns; i++) {
        int q = i % symbols.columns;
        symbols.set(
            i / symbols.columns,
            q,
            beams.re(beam, q) / symbols.rows,
            beams.im(beam, q) / symbols.rows);
      }
      return map(symbols);
    };
  }

  private float[] map(ComplexMatrix demodulated) {
    var cells = new ComplexMatrix(1, grid.cells());
    new RangeDopplerTransform(kernels, Team.ALONE, site.radio(), grid, taper)
        .apply(demodulated, cells, 0);
    var power = new float[grid.cells()];
    for (int cell = 0; cell < power.length; cell++) {
      power[cell] = (float) (cells.power(0, cell) * scale);
    }
    return power;
  }
}
