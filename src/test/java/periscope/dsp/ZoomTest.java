package periscope.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ZoomTest {
  @Property(tries = 40, seed = "1")
  void bothMethodsGiveTheSumOfTheDefinition(
      @ForAll @IntRange(min = 1, max = 300) int inputs,
      @ForAll @IntRange(min = 1, max = 300) int outputs,
      @ForAll @IntRange(min = 1, max = 35) int signals,
      @ForAll boolean scalar,
      @ForAll long seed) {
    compare(scalar ? Kernels.scalar() : Kernels.fastest(), inputs, outputs, signals, seed);
  }

  @Test
  void aLargeGridIsTakenByChirpZAndASmallOneByAProduct() {
    assertThat(new Zoom(new double[3276], 0, 1e-3, 1800).cheapest()).isEqualTo(Zoom.Method.CHIRP_Z);
    assertThat(new Zoom(new double[64], 0, 1e-3, 19).cheapest())
        .isEqualTo(Zoom.Method.MATRIX_PRODUCT);
    compare(Kernels.fastest(), 3276, 1800, 1, 1);
  }

  @Property(tries = 100, seed = "1")
  void aQuantileIsThatOfTheSortedValues(
      @ForAll @IntRange(min = 1, max = 60) int count,
      @ForAll @IntRange(min = 1, max = 50) int distinct,
      @ForAll long seed) {
    var random = new SplittableRandom(seed);
    var values = new float[count];
    IntStream.range(0, count).forEach(i -> values[i] = random.nextInt(distinct));
    float[] sorted = values.clone();
    Arrays.sort(sorted);
    double share = random.nextDouble();
    assertThat(Quantiles.of(values, count, share)).isEqualTo(sorted[(int) (share * count)]);
  }

  static void compare(Kernels kernels, int inputs, int outputs, int signals, long seed) {
    var random = new SplittableRandom(seed);
    var zoom =
        new Zoom(
            Taper.HANN.weights(inputs),
            random.nextDouble(-3, 3),
            random.nextDouble(6) / outputs,
            outputs);
    ComplexMatrix rows = KernelsTest.random(signals, inputs, seed);
    var columns = new ComplexMatrix(inputs, signals);
    IntStream.range(0, inputs * signals)
        .forEach(
            i ->
                columns.set(
                    i / signals,
                    i % signals,
                    rows.re(i % signals, i / signals),
                    rows.im(i % signals, i / signals)));
    var terms = new ComplexMatrix(1, inputs);
    for (Zoom.Method method : Zoom.Method.values()) {
      var byRow = new ComplexMatrix(signals, outputs);
      var byColumn = new ComplexMatrix(outputs, signals);
      var transform = new ZoomTransform(kernels, Team.ALONE, zoom, method);
      transform.rows(rows, byRow);
      transform.columns(columns, byColumn);
      double worst = 0;
      for (int k = 0; k < outputs; k++) {
        terms.setCentredRamp(0, zoom.firstRad() + k * zoom.stepRad(), zoom.weights());
        for (int signal = 0; signal < signals; signal++) {
          double re = 0;
          double im = 0;
          for (int n = 0; n < inputs; n++) {
            re += rows.re(signal, n) * terms.re[n] - rows.im(signal, n) * terms.im[n];
            im += rows.re(signal, n) * terms.im[n] + rows.im(signal, n) * terms.re[n];
          }
          worst =
              Math.max(
                  worst,
                  Math.hypot(re - byRow.re(signal, k), im - byRow.im(signal, k))
                      + Math.hypot(re - byColumn.re(k, signal), im - byColumn.im(k, signal)));
        }
      }
      assertThat(worst).as(method.name()).isLessThan(3e-5 * Math.sqrt(inputs));
    }
  }
}
