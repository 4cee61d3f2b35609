package periscope.dsp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Runs every kernel on small matrices until the JVM compiles it.
 *
 * <p>Vector code is a hundred times slower before that. A kernel that a real CPI is the first to
 * need, such as those that fit an echo, would make the reports of the next seconds late.
 */
public final class KernelRehearsal {
  /** Enough to pass the compiler's thresholds as the launcher sets them. */
  private static final int ROUNDS = 120;

  private static final int ROWS = 16;
  private static final int COLUMNS = 64;

  private KernelRehearsal() {}

  /** Does the same for the kernels that only wide CPIs and time samples need. */
  public static void runBatches(Kernels kernels) {
    BatchKernels batches = kernels.batches();
    var fft = new BatchFft(kernels, 2 * ROWS);
    var a = new Batch(fft.order.length);
    var b = new Batch(a.rows);
    var sums = new Batch(BatchKernels.MEASURES);
    var steady = new Batch(3);
    var row = new ComplexMatrix(1, a.rows);
    var taps = new Taps(a.rows, 4, m -> 4 * m, ROWS / 2.0, away -> 1);
    var bytes = new byte[4 * a.values.length];
    int[] starts = IntStream.range(0, Batch.LANES).map(lane -> 4 * lane).toArray();
    int[] places = IntStream.range(0, a.rows).toArray();
    for (int lane = 0; lane < Batch.LANES; lane++) {
      steady.set(0, lane, 1, 0);
      steady.set(1, lane, 1, 0);
    }
    for (int round = 0; round < ROUNDS; round++) {
      batches.transpose(bytes, starts, 0, places, 0, a.rows, a.values, 0);
      batches.transpose(b.values, starts, 0, places, 0, a.rows, a.values, 0);
      for (SampleFormat format : SampleFormat.values()) {
        fft.forward(
            a,
            (first, end) ->
                batches.convert(b.values, format, 0, places, first, end, 0, 0, 1, row, sums, a));
      }
      batches.gate(a, a.rows, 12, b.values, 1);
      batches.scale(a, row, 0, round % 2 == 0, b);
      batches.measure(a, b, row, 0, b, row, 1, sums);
      batches.cancel(a, b, row, 0, b, row, steady, a);
      batches.cancel(a, b, row, 0, b, row, sums, a);
      batches.powers(a, b.values, row, 1, b, a);
      batches.filter(a, taps, b);
      batches.convolve(a.values, 0, taps.weights, Batch.ROW, b.values, 0);
      batches.fold(a, Batch.LANES, b.values);
    }
  }

  public static void run(Kernels kernels) {
    var a = new ComplexMatrix(ROWS, COLUMNS);
    var b = new ComplexMatrix(ROWS, COLUMNS);
    var out = new ComplexMatrix(ROWS, COLUMNS);
    var square = new ComplexMatrix(ROWS, ROWS);
    var folded = new ComplexMatrix(ROWS, 3 * ComplexMatrix.WIDEST_VECTOR);
    List<Samples> samples =
        Arrays.stream(SampleFormat.values())
            .map(format -> Samples.allocate(format, 4, ROWS, COLUMNS))
            .toList();
    var ramps = new RowRamps(ROWS, COLUMNS);
    var zoom = new Zoom(Taper.NONE.weights(COLUMNS), 0, 0.1, ROWS);
    List<ZoomTransform> transforms =
        Arrays.stream(Zoom.Method.values())
            .map(method -> new ZoomTransform(kernels, Team.ALONE, zoom, method))
            .toList();
    for (int round = 0; round < ROUNDS; round++) {
      boolean add = round % 2 == 0;
      for (Samples in : samples) {
        kernels.combine(in, a, 1, add, out);
        kernels.project(a, in, 1, out, b.re);
      }
      transforms.forEach(transform -> transform.rows(a, square));
      kernels.demodulate(a, b, out);
      kernels.subtract(a, b, out);
      kernels.modulate(a, b, b, add, out);
      kernels.turn(a, ramps, out);
      kernels.addEcho(a, b, b, out, out);
      kernels.foldProducts(a, b, b, folded);
      kernels.foldPowers(a, b, folded);
      kernels.keepPhase(out);
      kernels.beamPower(a, square, 0, out.re);
      kernels.columnProducts(a, b, out.re);
      kernels.multiply(square, a, out);
    }
  }
}
