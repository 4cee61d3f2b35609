package periscope.dsp;

import java.util.Arrays;
import java.util.List;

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
