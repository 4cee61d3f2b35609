package periscope.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BatchKernelsTest {
  private static final int LANES = Batch.LANES;

  @Property(tries = 40, seed = "1")
  void vectorKernelsEqualTheirScalarTwins(
      @ForAll @IntRange(min = 24, max = 150) int rows, @ForAll long seed) {
    compare(rows, seed);
  }

  @Test
  void transposingPutsEachSignalInItsLane() {
    ComplexMatrix signals = KernelsTest.random(LANES + 3, 37, 1);
    var lanes = new Lanes(Kernels.fastest(), signals.columns);
    var batch = new Batch(signals.columns);
    var back = new ComplexMatrix(signals.rows, signals.columns);
    for (int first = 0; first < signals.rows; first += LANES) {
      lanes.load(signals, first, batch);
      assertThat(batch.im(30, 2)).isEqualTo(signals.im(first + 2, 30));
      lanes.store(batch, back, first);
    }
    assertThat(back.toPairs()).isEqualTo(signals.toPairs());
  }

  @Test
  void aSlantedZoomGathersAnEchoThatWalks() {
    int rows = 40;
    var zoom = new Zoom(Taper.NONE.weights(rows), 0, 0.05, 3);
    double[] slants = {0, 0.11};
    int margin = SlantedZoom.margin(rows, slants);
    var echo = new ComplexMatrix(rows, 150 + 2 * margin);
    for (int i = 0; i < rows * echo.columns; i++) {
      int n = i / echo.columns;
      double away = Math.PI * 0.55 * (i % echo.columns - margin - 100 - slants[1] * (n - 19.5));
      echo.setPolar(n, i % echo.columns, Math.sin(away) / away, -0.05 * (n - 19.5));
    }
    var map = new ComplexMatrix(6, 150);
    new SlantedZoom(Kernels.fastest(), Team.ALONE, List.of(zoom, zoom), slants).columns(echo, map);
    assertThat((double) map.re(4, 100)).isCloseTo(rows, within(0.01 * rows));
    assertThat(Math.sqrt(map.power(1, 100))).isLessThan(0.6 * rows);
  }

  static void compare(int rows, long seed) {
    var random = new SplittableRandom(seed);
    Batch a = random(rows, seed + 1);
    Batch b = random(rows, seed + 2);
    Batch byLane = random(3, seed + 3);
    var steady = new Batch(3);
    Arrays.fill(steady.values, 0, LANES, 1);
    Arrays.fill(steady.values, Batch.ROW, Batch.ROW + LANES, 1);
    ComplexMatrix factors = KernelsTest.random(2, rows, seed);
    int[] starts = random.ints(LANES, 4 * LANES, 100).toArray();
    int[] places = IntStream.range(0, rows + 1).map(i -> (rows - i) * Batch.ROW).toArray();
    var bytes = ByteBuffer.allocate(4 * a.values.length + 100).order(ByteOrder.LITTLE_ENDIAN);
    bytes.position(3).slice().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().put(a.values);
    int[] byteStarts = Arrays.stream(starts).map(start -> 4 * start).toArray();
    float[] thresholds = ComplexMatrix.row(LANES, lane -> 0.5 * lane).re;
    var taps = new Taps(rows, rows / 3, m -> 3.1 * m, 5.5, Math::cos);

    same(
        rows,
        (kernels, out) -> kernels.transpose(a.values, starts, 1, places, 1, rows, out.values, 2));
    same(
        rows,
        (kernels, out) ->
            kernels.transpose(bytes.array(), byteStarts, 3, places, 0, rows, out.values, 0));
    // Small negative integers have the bits of a NaN.
    var words = new byte[bytes.capacity()];
    Arrays.fill(words, (byte) 0xff);
    same(
        rows,
        (kernels, out) -> {
          var lanes = new Batch(rows);
          kernels.transpose(words, byteStarts, 3, places, 0, rows, lanes.values, 0);
          kernels.convert(
              lanes.values,
              SampleFormat.CI16,
              0,
              places,
              0,
              rows,
              0,
              0,
              1,
              factors,
              new Batch(1),
              out);
        });
    for (SampleFormat format : SampleFormat.values()) {
      same(
          rows,
          (kernels, out) -> {
            var sums = new Batch(1);
            kernels.convert(a.values, format, 0, places, 1, rows, 0.3f, -2, -1, factors, sums, out);
            System.arraycopy(sums.values, 0, out.values, 0, Batch.ROW);
          });
    }
    same(rows, (kernels, out) -> kernels.filter(a, taps, out));
    same(rows, (kernels, out) -> kernels.convolve(a.values, 3, thresholds, rows, out.values, 1));
    same(rows, (kernels, out) -> kernels.scale(a, factors, 1, false, out));
    same(rows, (kernels, out) -> kernels.scale(a, factors, 1, true, out));
    same(rows, (kernels, out) -> kernels.gate(out, rows, 12, thresholds, 2));
    same(rows, (kernels, out) -> kernels.cancel(out, a, factors, 1, b, factors, byLane, out));
    same(rows, (kernels, out) -> kernels.cancel(out, a, factors, 1, b, factors, steady, out));
    same(rows, (kernels, out) -> kernels.powers(a, thresholds, factors, 1, b, out));
    same(
        rows,
        (kernels, out) -> {
          var sums = new Batch(BatchKernels.MEASURES);
          kernels.measure(out, a, factors, 1, b, factors, 5, sums);
          System.arraycopy(sums.values, 0, out.values, 0, BatchKernels.MEASURES * Batch.ROW);
        });
    same(
        rows,
        (kernels, out) -> {
          float[] pairs = b.values.clone();
          kernels.fold(random(rows, seed), rows, pairs);
          System.arraycopy(pairs, 0, out.values, 0, 2 * rows);
        });
  }

  private static void same(int rows, BiConsumer<BatchKernels, Batch> work) {
    Batch scalar = random(rows, 9);
    Batch vector = random(rows, 9);
    work.accept(Kernels.scalar().batches(), scalar);
    work.accept(Kernels.fastest().batches(), vector);
    double most = 0;
    double worst = 0;
    for (int i = 0; i < scalar.values.length; i++) {
      most = Math.max(most, Math.abs(scalar.values[i]));
      worst = Math.max(worst, Math.abs(scalar.values[i] - vector.values[i]));
    }
    assertThat(worst).isLessThan(2e-6 * most);
  }

  private static Batch random(int rows, long seed) {
    var random = new SplittableRandom(seed);
    var batch = new Batch(rows);
    for (int i = 0; i < batch.values.length; i++) {
      batch.values[i] = (float) random.nextGaussian();
    }
    return batch;
  }
}
