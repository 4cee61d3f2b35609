package periscope.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RailsTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @ValueSource(ints = {4, 8, 12, 14, 16, 24})
  void clippingIsFoundAtAnyWidthAndScale(int bits) {
    double rail = Math.scalb(1.0, bits - 1);
    assertThat(
            share(
                i ->
                    1e-7
                        * Math.max(
                            -rail,
                            Math.min(rail - 1, Math.rint(1.5 * rail * random.nextGaussian())))))
        .isGreaterThan(0.95);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.4, 1, 3, 30, 3000})
  void coarseStepsAndSteadyEnvelopesAreNoClipping(double size) {
    assertThat(share(i -> Math.rint(size * random.nextGaussian()))).isZero();
    assertThat(share(i -> Math.rint(size * Math.sin(0.37 * i) + 0.3 * random.nextGaussian())))
        .isZero();
    assertThat(share(i -> size * (2 * random.nextInt(8) - 7))).isZero();
  }

  private static double share(IntToDoubleFunction part) {
    Samples samples = Samples.allocate(SampleFormat.CF32, 1, 4, 64);
    int clipped = 0;
    for (int cpi = 0; cpi < 300; cpi++) {
      for (int i = 0; i < samples.count(); i++) {
        samples.set(
            i,
            part.applyAsDouble(2 * (i + 256 * cpi)),
            part.applyAsDouble(2 * (i + 256 * cpi) + 1));
      }
      clipped += new Rails().clipped(samples) ? 1 : 0;
    }
    return clipped / 300.0;
  }
}
