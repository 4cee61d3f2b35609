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
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BatchFftTest {
  @Provide
  Arbitrary<Integer> lengths() {
    return Arbitraries.of(128, 256, 384, 640, 768, 1000, 1009, 1024, 1536, 2048, 4096);
  }

  @Property(tries = 40, seed = "1")
  void eachLaneIsItsSignalsTransform(
      @ForAll("lengths") int length,
      @ForAll @IntRange(min = 1, max = BatchFft.SIGNALS) int count,
      @ForAll long seed) {
    float[] pairs = KernelsTest.random(1, 2 * length, seed).toPairs();
    int[] starts = new SplittableRandom(seed).ints(count + 1, 0, length).toArray();
    var batch = new BatchFft(Kernels.fastest(), length);
    batch.forward(pairs, starts, 1, count);
    var one = new Fft(length);
    double worst = 0;
    for (int lane = 0; lane < count; lane++) {
      System.arraycopy(pairs, 2 * starts[1 + lane], one.pairs, 0, 2 * length);
      one.forward();
      for (int bin = 0; bin < length; bin++) {
        int at = batch.indexOf(bin) + lane;
        worst =
            Math.max(
                worst,
                Math.hypot(
                    batch.bins.re[at] - one.pairs[2 * bin],
                    batch.bins.im[at] - one.pairs[2 * bin + 1]));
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
