package periscope.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BatchFftTest {
  @Provide
  Arbitrary<Integer> lengths() {
    return Arbitraries.oneOf(
        Arbitraries.of(128, 256, 384, 640, 768, 896, 1000, 1009, 1024, 1536, 2048, 3072, 4096),
        Arbitraries.integers().between(2, 300));
  }

  @Property(tries = 60, seed = "1")
  void eachLaneIsItsSignalsTransform(
      @ForAll("lengths") int length, @ForAll boolean scalar, @ForAll long seed) {
    ComplexMatrix signals = KernelsTest.random(Batch.LANES, length, seed);
    var fft = new BatchFft(scalar ? Kernels.scalar() : Kernels.fastest(), length);
    var batch = new Batch(length);
    fft.forward(
        batch,
        (first, end) -> {
          for (int i = first * Batch.LANES; i < end * Batch.LANES; i++) {
            int row = i / Batch.LANES, lane = i % Batch.LANES;
            batch.set(
                row, lane, signals.re(lane, fft.order[row]), signals.im(lane, fft.order[row]));
          }
        });
    var one = new Fft(length);
    double worst = 0;
    for (int lane = 0; lane < Batch.LANES; lane++) {
      one.load(signals, lane);
      one.forward();
      for (int bin = 0; bin < length; bin++) {
        worst =
            Math.max(
                worst,
                Math.hypot(
                    batch.re(bin, lane) - one.pairs[2 * bin],
                    batch.im(bin, lane) - one.pairs[2 * bin + 1]));
      }
    }
    assertThat(worst / Math.sqrt(length)).isLessThan(1e-5);
  }

  @ParameterizedTest
  @ValueSource(ints = {4096, 8192, 32_768})
  void aLongTransformIsTheLibrarysAndLeavesItsThreadsAlone(int length) {
    var fft = new Fft(length);
    var random = new SplittableRandom(length);
    IntStream.range(0, 2 * length).forEach(i -> fft.pairs[i] = random.nextFloat() - 0.5f);
    float[] wanted = fft.pairs.clone();
    var whole = new org.jtransforms.fft.FloatFFT_1D(length);

    fft.forward();
    whole.complexForward(wanted);
    assertThat(fft.pairs).containsExactly(wanted, within(1e-3f));
    fft.backward();
    whole.complexInverse(wanted, false);
    assertThat(fft.pairs).containsExactly(wanted, within(1e-5f * length));
    assertThat(org.visnow.jlargearrays.ConcurrencyUtils.getNumberOfThreads())
        .isGreaterThanOrEqualTo(Integer.highestOneBit(Runtime.getRuntime().availableProcessors()));
  }
}
