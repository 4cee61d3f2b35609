package periscope.detection.reduce;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Batch;
import periscope.dsp.BatchKernels;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Lanes;

/**
 * One signal halfway through the reduction: every symbol, after the window over the subcarriers.
 * Its columns lie in the lanes, so that the filter over the symbols works down the rows.
 */
final class Plane {
  /** Where the real and then the imaginary parts of a batch's row go. */
  private static final int[] PLACES =
      IntStream.range(0, Batch.ROW)
          .map(i -> i % Batch.LANES * Batch.ROW + i / Batch.LANES * Batch.LANES)
          .toArray();

  private final BatchKernels kernels;
  private final Decimator overSymbols;
  private final Decimator overSubcarriers;
  private final Batch[] blocks;
  private final Batch turned;
  private final Batch windowed;
  private final Batch filtered;

  /**
   * The small CPI's symbols before their whitening over the subcarriers, with zeros on both sides.
   */
  private final ComplexMatrix wide;

  private final int zeros;

  Plane(BatchKernels kernels, int symbols, Decimator overSymbols, Decimator overSubcarriers) {
    this.kernels = kernels;
    this.overSymbols = overSymbols;
    this.overSubcarriers = overSubcarriers;
    blocks =
        Stream.generate(() -> new Batch(symbols))
            .limit((overSubcarriers.window.outputs + Batch.LANES - 1) / Batch.LANES)
            .toArray(Batch[]::new);
    turned = new Batch(symbols);
    windowed = new Batch(overSymbols.window.outputs);
    filtered = new Batch(overSymbols.whitening.matrix.outputs);
    zeros = overSubcarriers.whitening.taps.length / 2 - overSubcarriers.margin;
    wide = new ComplexMatrix(filtered.rows, (blocks.length + 1) * Batch.LANES + 2 * zeros);
  }

  /** Takes the batch that starts at a symbol. Threads may put different batches at once. */
  void put(int first, Batch batch) {
    for (int block = 0; block < blocks.length; block++) {
      kernels.transpose(
          batch.values,
          Lanes.ROW_STARTS,
          block * Batch.LANES * Batch.ROW,
          PLACES,
          0,
          Batch.ROW,
          blocks[block].values,
          first * Batch.ROW);
    }
  }

  float re(int symbol, int column) {
    return blocks[column / Batch.LANES].re(symbol, column % Batch.LANES);
  }

  float im(int symbol, int column) {
    return blocks[column / Batch.LANES].im(symbol, column % Batch.LANES);
  }

  void set(int symbol, int column, float re, float im) {
    blocks[column / Batch.LANES].set(symbol, column % Batch.LANES, re, im);
  }

  /** Finishes the reduction. */
  void decimate(ComplexMatrix out) {
    finish(null, overSymbols.whitening, overSubcarriers.whitening, out);
  }

  /** Does the same to the signal times a factor for each symbol. */
  void decimate(ComplexMatrix bySymbol, ComplexMatrix out) {
    finish(bySymbol, overSymbols.whitening, overSubcarriers.whitening, out);
  }

  /** Takes the signal for the power of a noise, and writes that of the reduced noise. */
  void spread(ComplexMatrix out) {
    finish(null, overSymbols.spread, overSubcarriers.spread, out);
  }

  private void finish(
      @Nullable ComplexMatrix bySymbol,
      Decimator.Stage down,
      Decimator.Stage across,
      ComplexMatrix out) {
    for (int block = 0; block < blocks.length; block++) {
      if (bySymbol != null) {
        kernels.scale(blocks[block], bySymbol, 0, false, turned);
      }
      kernels.filter(bySymbol == null ? blocks[block] : turned, overSymbols.window, windowed);
      kernels.filter(windowed, down.matrix, filtered);
      filtered.copyColumns(wide.rows, wide, zeros + block * Batch.LANES);
    }
    for (int n = 0; n < out.rows; n++) {
      kernels.convolve(wide.re, n * wide.stride, across.taps, out.columns, out.re, n * out.stride);
      kernels.convolve(wide.im, n * wide.stride, across.taps, out.columns, out.im, n * out.stride);
    }
    out.clearPadding();
  }
}
