package periscope.dsp;

import java.util.stream.IntStream;

/**
 * A {@link Zoom} as a matrix product. About their middles, inputs and outputs both come in mirrored
 * pairs that share a cosine and a sine, which leaves a quarter of the work.
 */
final class MirroredProduct implements Zoom.Block {
  // Cycles for a pair of inputs: to fold it, and for each pair of outputs. From TransformBenchmark.
  private static final double FOLD_CYCLES = 12;
  private static final double PAIR_CYCLES = 3;

  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  private final BlockKernels kernels;
  private final BatchKernels batches;
  private final int outputs;
  private final ComplexMatrix factors;
  private final ComplexMatrix turns;
  private final ComplexMatrix even;
  private final ComplexMatrix odd;

  // Rows go through as columns.
  private final ComplexMatrix asColumns;
  private final ComplexMatrix transformed;
  private final int[] byColumn;
  private final int[] byLane = new int[Batch.LANES];

  MirroredProduct(Kernels kernels, Zoom zoom) {
    this.kernels = kernels.blocks();
    batches = kernels.batches();
    asColumns = new ComplexMatrix(zoom.inputs() + 1, WIDTH);
    transformed = new ComplexMatrix(zoom.outputs() + WIDTH, WIDTH);
    byColumn =
        IntStream.rangeClosed(0, Math.max(WIDTH, zoom.inputs())).map(n -> n * WIDTH).toArray();
    outputs = zoom.outputs();
    double half = (outputs - 1) / 2.0;
    factors = new ComplexMatrix(1, zoom.inputs());
    for (int n = 0; n < zoom.inputs(); n++) {
      // The middle input is its own mirror image, and is counted twice.
      factors.setPolar(
          0,
          n,
          zoom.weights()[n] / (2 * n == zoom.inputs() - 1 ? 2 : 1),
          (zoom.firstRad() + half * zoom.stepRad()) * (n - zoom.middle()));
    }
    turns = new ComplexMatrix((outputs + 1) / 2, (zoom.inputs() + 1) / 2);
    for (int k = 0; k < turns.rows; k++) {
      turns.setRamp(k, -(k - half) * zoom.stepRad() * zoom.middle(), (k - half) * zoom.stepRad());
    }
    even = new ComplexMatrix(turns.columns, ComplexMatrix.WIDEST_VECTOR);
    odd = new ComplexMatrix(turns.columns, ComplexMatrix.WIDEST_VECTOR);
  }

  static double cycles(Zoom zoom) {
    return zoom.inputs() / 2.0 * (FOLD_CYCLES + PAIR_CYCLES * (zoom.outputs() + 1) / 2);
  }

  @Override
  public void columns(ComplexMatrix in, int inColumn, int width, ComplexMatrix out, int outColumn) {
    kernels.foldMirrored(in, inColumn, width, factors, even, odd);
    kernels.multiplyMirrored(turns, even, odd, outputs, out, outColumn, width);
  }

  @Override
  public void rows(ComplexMatrix in, int first, int count, ComplexMatrix out) {
    for (int lane = 0; lane < count; lane += Batch.LANES) {
      Lanes.startsOf(in, first + lane, byLane);
      batches.transpose(in.re, byLane, 0, byColumn, 0, factors.columns, asColumns.re, lane);
      batches.transpose(in.im, byLane, 0, byColumn, 0, factors.columns, asColumns.im, lane);
    }
    columns(asColumns, 0, count, transformed, 0);
    for (int lane = 0; lane < count; lane += Batch.LANES) {
      Lanes.startsOf(out, first + lane, byLane);
      int rows = Math.min(Batch.LANES, count - lane);
      for (int k = 0; k < outputs; k += Batch.LANES) {
        batches.transpose(transformed.re, byColumn, k * WIDTH + lane, byLane, 0, rows, out.re, k);
        batches.transpose(transformed.im, byColumn, k * WIDTH + lane, byLane, 0, rows, out.im, k);
      }
    }
  }
}
