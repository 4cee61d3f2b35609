package periscope.detection.reduce;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.dsp.Batch;
import periscope.dsp.BatchKernels;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Taps;

/**
 * One signal halfway through the reduction: every symbol, on the small CPI's subcarriers. Those lie
 * in the lanes, so that the filter over the symbols works down the rows.
 */
final class Plane {
  private static final int[] ROW_STARTS =
      IntStream.range(0, Batch.LANES).map(lane -> lane * Batch.ROW).toArray();

  private final BatchKernels kernels;
  private final Decimator overSymbols;
  private final Batch[] blocks;
  private final Batch turned;
  private final Batch windowed;
  private final Batch filtered;

  Plane(BatchKernels kernels, Reduction reduction, Decimator overSymbols) {
    this.kernels = kernels;
    this.overSymbols = overSymbols;
    int symbols = reduction.site().radio().symbols();
    blocks =
        Stream.generate(() -> new Batch(symbols))
            .limit((reduction.small().subcarriers() + Batch.LANES - 1) / Batch.LANES)
            .toArray(Batch[]::new);
    turned = new Batch(symbols);
    windowed = new Batch(overSymbols.window.outputs);
    filtered = new Batch(overSymbols.whitening.outputs);
  }

  /** Takes the batch that starts at a symbol. Threads may put different batches at once. */
  void put(int first, Batch batch) {
    for (int block = 0; block < blocks.length; block++) {
      for (int part = 0; part < Batch.ROW; part += Batch.LANES) {
        kernels.transpose(
            batch.values,
            ROW_STARTS,
            block * Batch.LANES * Batch.ROW + part,
            1,
            Batch.LANES,
            blocks[block].values,
            first * Batch.ROW + part,
            Batch.ROW);
      }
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

  /** Filters over the symbols, with one of the decimator's second stages. */
  void decimate(Taps second, ComplexMatrix out) {
    for (int block = 0; block < blocks.length; block++) {
      filter(blocks[block], second, out, block);
    }
  }

  /** Does the same to the signal times a factor for each symbol. */
  void decimate(ComplexMatrix bySymbol, ComplexMatrix out) {
    for (int block = 0; block < blocks.length; block++) {
      kernels.scale(blocks[block], bySymbol, 0, false, turned);
      filter(turned, overSymbols.whitening, out, block);
    }
  }

  private void filter(Batch in, Taps second, ComplexMatrix out, int block) {
    kernels.filter(in, 0, overSymbols.window, windowed, 0);
    kernels.filter(windowed, 0, second, filtered, 0);
    for (int n = 0, to = block * Batch.LANES; n < out.rows; n++, to += out.stride) {
      System.arraycopy(filtered.values, n * Batch.ROW, out.re, to, Batch.LANES);
      System.arraycopy(filtered.values, n * Batch.ROW + Batch.LANES, out.im, to, Batch.LANES);
    }
  }
}
