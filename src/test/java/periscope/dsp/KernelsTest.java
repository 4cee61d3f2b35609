package periscope.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Child;

class KernelsTest {
  private static final Kernels VECTOR = new VectorKernels(Team.ALONE);
  private static final Kernels SCALAR = Kernels.scalar();

  @Property(tries = 60, seed = "1")
  void vectorKernelsEqualTheirScalarTwins(
      @ForAll @IntRange(min = 1, max = 9) int planes,
      @ForAll @IntRange(min = 1, max = 70) int symbols,
      @ForAll @IntRange(min = 1, max = 70) int subcarriers,
      @ForAll SampleFormat format,
      @ForAll long seed) {
    compare(planes, symbols, subcarriers, format, seed);
  }

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void theyAlsoDoForCpisThatOutgrowTheCache(SampleFormat format) {
    compare(7, 19, 2101, format, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 32, 64})
  void theyDoAtEveryVectorWidthThatTheProcessorHas(int bytes) throws Exception {
    assertThat(
            Child.run(
                    Child.java(
                        "--add-modules=jdk.incubator.vector",
                        "-XX:MaxVectorSize=" + bytes,
                        KernelsTest.class.getName()))
                .lines()
                .reduce((a, b) -> b)
                .orElseThrow())
        .isEqualTo(
            Math.min(8 * bytes, jdk.incubator.vector.FloatVector.SPECIES_PREFERRED.vectorBitSize())
                + "-bit vector kernels");
  }

  @Test
  void scalarKernelsMultiplyAsComplexNumbersDo() {
    var product = new ComplexMatrix(1, 1);
    SCALAR.multiply(
        ComplexMatrix.ofPairs(1, 2, new float[] {1, 2, 0, 1}),
        ComplexMatrix.ofPairs(2, 1, new float[] {3, 4, 5, 0}),
        product);
    assertThat(product.toPairs()).containsExactly(-5, 15);
  }

  public static void main(String[] arguments) {
    for (SampleFormat format : SampleFormat.values()) {
      compare(5, 7, 37, format, 1);
    }
    BatchKernelsTest.compare(61, 1);
    System.out.println(VECTOR);
  }

  private static void compare(
      int planes, int symbols, int subcarriers, SampleFormat format, long seed) {
    var random = new SplittableRandom(seed);
    Samples samples = Samples.allocate(format, planes, symbols, subcarriers);
    // Whatever follows the samples, even NaN, must not reach a result; nor must their alignment
    // matter.
    var bytes = new byte[samples.array().length + 3];
    Arrays.fill(bytes, (byte) -1);
    samples.wrap(bytes, 3, format, 1);
    IntStream.range(0, samples.count())
        .forEach(i -> samples.set(i, random.nextInt(-32768, 32768), random.nextInt(-32768, 32768)));
    ComplexMatrix weights = random(planes, subcarriers, seed);
    ComplexMatrix signal = random(symbols, subcarriers, seed + 1);
    float gain = 1f / 32768;

    same(
        symbols,
        subcarriers,
        (kernels, out) -> kernels.combine(samples, weights, gain, false, out));
    same(
        symbols, subcarriers, (kernels, out) -> kernels.combine(samples, weights, gain, true, out));
    same(
        planes,
        subcarriers,
        (kernels, out) -> kernels.project(signal, samples, gain, out, new float[out.re.length]));
    same(
        planes,
        subcarriers,
        (kernels, out) -> {
          kernels.project(signal, samples, gain, new ComplexMatrix(planes, subcarriers), out.re);
          out.clearPadding();
        });
    same(symbols, subcarriers, (kernels, out) -> kernels.demodulate(signal, out, out));
    same(symbols, subcarriers, Kernels::keepPhase);
    for (boolean add : new boolean[] {false, true}) {
      same(
          symbols,
          subcarriers,
          (kernels, out) ->
              kernels.modulate(signal, random(1, symbols, 3), random(1, subcarriers, 4), add, out));
    }
    ComplexMatrix other = random(symbols, subcarriers, 5);
    ComplexMatrix byRow = random(1, symbols, 3);
    ComplexMatrix byColumn = random(2, subcarriers, 4);
    same(
        symbols,
        48,
        (kernels, out) -> {
          out.clear();
          kernels.foldProducts(signal, other, byColumn, out);
        });
    same(symbols, 48, (kernels, out) -> kernels.foldPowers(signal, byColumn, out));
    same(symbols, subcarriers, (kernels, out) -> kernels.subtract(signal, other, out));
    var ramps = new RowRamps(symbols, subcarriers);
    IntStream.range(0, symbols)
        .forEach(n -> ramps.set(n, byRow.re[n], byRow.im[n], Math.floorDiv(n, 2) * 0.3));
    same(
        symbols,
        subcarriers,
        (kernels, out) -> kernels.turn(out, ramps, random(symbols, subcarriers, 8)));
    same(
        symbols,
        subcarriers,
        (kernels, out) -> kernels.turn(random(symbols, subcarriers, 8), ramps, out));
    same(
        symbols,
        subcarriers,
        (kernels, out) ->
            kernels.addEcho(signal, byRow, byColumn, random(symbols, subcarriers, 8), out));
    same(
        1,
        subcarriers,
        (kernels, out) -> {
          ComplexMatrix beams = random(2, planes, 6);
          kernels.beamPower(weights, beams, 1, out.re);
        });
    ZoomTest.compare(VECTOR, 1 + symbols % 40, 1 + subcarriers % 50, planes, seed);
    same(
        1,
        subcarriers,
        (kernels, out) -> kernels.columnProducts(signal, random(symbols, subcarriers, 5), out.re));
    same(
        planes,
        subcarriers,
        (kernels, out) -> kernels.multiply(random(planes, symbols, 6), signal, out));
  }

  @Property(tries = 20, seed = "1")
  void eachRowIsTurnedByItsOwnCentredRamp(@ForAll @IntRange(min = 1, max = 100) int columns) {
    ComplexMatrix echo = random(3, columns, 1);
    ComplexMatrix expected = random(3, columns, 1);
    var ramps = new RowRamps(3, columns);
    double[] stepsRad = {0.2, 0.2, -0.7};
    for (int row = 0; row < 3; row++) {
      ramps.set(row, 0, row + 1, stepsRad[row]);
      for (int column = 0; column < columns; column++) {
        double rad = Math.PI / 2 + stepsRad[row] * (column - (columns - 1) / 2.0);
        expected.scale(row, column, (row + 1) * Math.cos(rad), (row + 1) * Math.sin(rad));
      }
    }
    VECTOR.turn(echo, ramps, new ComplexMatrix(3, columns));
    assertThat(echo.toPairs()).containsExactly(expected.toPairs(), within(1e-4f));
  }

  private static void same(int rows, int columns, BiConsumer<Kernels, ComplexMatrix> kernel) {
    ComplexMatrix vector = random(rows, columns, 7);
    ComplexMatrix scalar = random(rows, columns, 7);
    kernel.accept(VECTOR, vector);
    kernel.accept(SCALAR, scalar);
    assertThat(
            IntStream.range(0, vector.re.length)
                .mapToDouble(
                    i -> Math.hypot(vector.re[i] - scalar.re[i], vector.im[i] - scalar.im[i]))
                .max()
                .orElseThrow())
        .isLessThan(2e-4);
  }

  static ComplexMatrix random(int rows, int columns, long seed) {
    var random = new SplittableRandom(seed);
    var matrix = new ComplexMatrix(rows, columns);
    IntStream.range(0, rows * columns)
        .forEach(
            i ->
                matrix.set(i / columns, i % columns, random.nextGaussian(), random.nextGaussian()));
    return matrix;
  }

  @Property(tries = 10, seed = "1")
  void aTwistIsItsFormula(
      @ForAll @IntRange(min = 1, max = 70) int rows,
      @ForAll @IntRange(min = 1, max = 40) int columns) {
    ComplexMatrix twist = new Twist(Kernels.fastest(), rows, columns).of(0.013);
    for (int i = 0; i < rows * columns; i++) {
      int row = i / columns;
      double angle = 0.013 * (row - (rows - 1) / 2.0) * (i % columns - (columns - 1) / 2.0);
      assertThat(
              Math.hypot(
                  twist.re(row, i % columns) - Math.cos(angle),
                  twist.im(row, i % columns) - Math.sin(angle)))
          .isLessThan(3e-6);
    }
  }
}
