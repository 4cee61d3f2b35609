package periscope.fuzz;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.service.replay.Replays;

class ParsersTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17})
  void mutatedInputsAreReadOrRefused(int target) throws Exception {
    byte[] seed = Parsers.seeds().get(target);
    var random = new SplittableRandom(target);
    Replays.logOf(
        () -> {
          for (int i = 0; i < 120; i++) {
            byte[] input =
                Arrays.copyOf(seed, i % 8 == 0 ? 2 + random.nextInt(seed.length - 1) : seed.length);
            for (int changes = random.nextInt(4); changes > 0; changes--) {
              // Headers are at the front, so most changes are.
              input[
                      1
                          + random.nextInt(
                              random.nextBoolean()
                                  ? input.length - 1
                                  : Math.min(input.length - 1, 130))] =
                  (byte) (random.nextBoolean() ? random.nextInt() : '0' + random.nextInt(10));
            }
            assertThatCode(() -> Parsers.fuzzerTestOneInput(input))
                .as("case " + i)
                .doesNotThrowAnyException();
          }
          return null;
        });
  }
}
