package periscope.dsp;

import java.util.Arrays;

/**
 * A {@link Zoom} as a convolution with a chirp (Bluestein's algorithm), by radix-4 FFTs that take a
 * signal in each lane. Long inputs go in sections, so that the FFT's length can be a power of four.
 *
 * <p>The forward FFT leaves its bins in digit-reversed order and the backward one takes them so,
 * which spares all reordering.
 */
final class ChirpZ implements Zoom.Block {
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  // Cycles for a row: in one pass, and in the two products with chirps. From TransformBenchmark.
  private static final double PASS_CYCLES = 7;
  private static final double CHIRP_CYCLES = 12;

  private final BlockKernels kernels;
  private final int length;
  private final int section;
  private final Radix4 fft;
  private final ComplexMatrix before;
  private final ComplexMatrix after;

  /** The chirp's spectrum for each section. */
  private final ComplexMatrix filters;

  private final ComplexMatrix work;
  private final ComplexMatrix sum;

  ChirpZ(BlockKernels kernels, Zoom zoom) {
    this.kernels = kernels;
    length = bestLength(zoom);
    section = length - zoom.outputs() + 1;
    fft = new Radix4(kernels, length);
    work = new ComplexMatrix(length, WIDTH);
    sum = new ComplexMatrix(length, WIDTH);
    double half = zoom.stepRad() / 2;
    before = new ComplexMatrix(1, zoom.inputs());
    for (int n = 0; n < before.columns; n++) {
      before.setPolar(0, n, zoom.weights()[n], (zoom.firstRad() + half * n) * n);
    }
    after = new ComplexMatrix(1, zoom.outputs());
    for (int k = 0; k < after.columns; k++) {
      after.setPolar(
          0,
          k,
          1.0 / length,
          half * k * k - zoom.middle() * (zoom.firstRad() + k * zoom.stepRad()));
    }
    filters = new ComplexMatrix((zoom.inputs() + section - 1) / section, length);
    for (int part = 0; part < filters.rows; part++) {
      for (int lag = 1 - section; lag < after.columns; lag++) {
        work.setPolar(
            Math.floorMod(lag, length),
            0,
            1,
            -half * (lag - part * section) * (lag - part * section));
      }
      fft.forward(work, 0, length);
      for (int bin = 0; bin < length; bin++) {
        filters.set(part, bin, work.re(bin, 0), work.im(bin, 0));
      }
    }
  }

  static double cycles(Zoom zoom) {
    return cycles(zoom, bestLength(zoom));
  }

  private static int bestLength(Zoom zoom) {
    int length = 4;
    while (length <= zoom.outputs() || cycles(zoom, 4 * length) < cycles(zoom, length)) {
      length *= 4;
    }
    return length;
  }

  private static double cycles(Zoom zoom, int length) {
    double sections = Math.ceil((double) zoom.inputs() / (length - zoom.outputs() + 1));
    return length
        * ((sections + 1) * PASS_CYCLES * Integer.numberOfTrailingZeros(length) / 2
            + sections * CHIRP_CYCLES);
  }

  @Override
  public void apply(ComplexMatrix in, int inColumn, int width, ComplexMatrix out, int outColumn) {
    for (int part = 0; part < filters.rows; part++) {
      int first = part * section;
      int rows = Math.min(section, before.columns - first);
      kernels.scaleRows(
          in, first * in.stride + inColumn, before, first, rows, false, work, 0, WIDTH);
      Arrays.fill(work.re, rows * WIDTH, work.re.length, 0);
      Arrays.fill(work.im, rows * WIDTH, work.im.length, 0);
      fft.forward(work, 0, length);
      kernels.scaleRows(work, 0, filters, part * filters.stride, length, part > 0, sum, 0, WIDTH);
    }
    fft.backward(sum, 0, length);
    kernels.scaleRows(sum, 0, after, 0, after.columns, false, out, outColumn, out.stride);
  }
}
