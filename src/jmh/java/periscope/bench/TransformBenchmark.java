package periscope.bench;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.Kernels;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.dsp.Zoom;
import periscope.dsp.ZoomTransform;

/**
 * Sixteen spectra of a zoomed grid by each method, against JTransforms' plain FFT of the same
 * resolution.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 2, time = 1)
@Fork(1)
public class TransformBenchmark {
  private static final int SIGNALS = 16;

  /**
   * Inputs and outputs: the default site's ranges, the whole carrier's, and the whole map's two
   * axes.
   */
  @Param({"32 62", "3300 130", "128 222", "3276 1802"})
  public String size;

  private ComplexMatrix in;
  private ComplexMatrix out;
  private ZoomTransform product;
  private ZoomTransform chirpZ;
  private Fft fft;

  @Setup
  public void make() {
    int[] sides = Arrays.stream(size.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
    var zoom = new Zoom(Taper.NONE.weights(sides[0]), 0.1, Math.PI / sides[0], sides[1]);
    in = new ComplexMatrix(SIGNALS, sides[0]);
    out = new ComplexMatrix(SIGNALS, sides[1]);
    IntStream.range(0, SIGNALS).forEach(row -> in.setRamp(row, row, 0.3));
    product = new ZoomTransform(Kernels.fastest(), Team.ALONE, zoom, Zoom.Method.MATRIX_PRODUCT);
    chirpZ = new ZoomTransform(Kernels.fastest(), Team.ALONE, zoom, Zoom.Method.CHIRP_Z);
    fft = Fft.oversampling(sides[0]);
  }

  @Benchmark
  public void matrixProduct() {
    product.rows(in, out);
  }

  @Benchmark
  public void chirpZ() {
    chirpZ.rows(in, out);
  }

  @Benchmark
  public void jtransforms() {
    for (int row = 0; row < SIGNALS; row++) {
      fft.load(in, row);
      fft.backward();
    }
  }
}
