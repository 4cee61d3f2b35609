package periscope.dsp;

/**
 * A {@link Zoom} as a matrix product. About their middles, inputs and outputs both come in mirrored
 * pairs that share a cosine and a sine, which leaves a quarter of the work.
 */
final class MirroredProduct implements Zoom.Block {
  // Cycles for a pair of inputs: to fold it, and for each pair of outputs. From TransformBenchmark.
  private static final double FOLD_CYCLES = 12;
  private static final double PAIR_CYCLES = 3;

  private final BlockKernels kernels;
  private final int outputs;
  private final ComplexMatrix factors;
  private final ComplexMatrix turns;
  private final ComplexMatrix even;
  private final ComplexMatrix odd;

  MirroredProduct(BlockKernels kernels, Zoom zoom) {
    this.kernels = kernels;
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
  public void apply(ComplexMatrix in, int inColumn, int width, ComplexMatrix out, int outColumn) {
    kernels.foldMirrored(in, inColumn, width, factors, even, odd);
    kernels.multiplyMirrored(turns, even, odd, outputs, out, outColumn, width);
  }
}
