package periscope.service.replay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.lab.score.RecordedTrial;
import periscope.lab.score.Score;

/**
 * Public recordings of real movers. They are no part of the project, so this skips unless
 * -Dperiscope.measured names their folder.
 */
class MeasuredTest {
  private static final Path FOLDER = Path.of(System.getProperty("periscope.measured", "measured"));

  @ParameterizedTest
  @CsvSource({
    "room-a, 0.85, 0.3",
    "room-b, 0.85, 0.3",
    "yard, 0.85, 0.3",
    "walk, 0.85, 0.3",
    "slow, 0.85, 0.3",
    "run, 0.8, 0.5"
  })
  void oneMoverIsOneTrack(String name, double leastHeld, double mostOthers) throws IOException {
    Assumptions.assumeTrue(
        Files.exists(FOLDER.resolve(name + ".npy")), "the measured recordings are not here");
    Score score =
        RecordedTrial.in(FOLDER).stream()
            .filter(trial -> trial.name().equals(name))
            .findFirst()
            .orElseThrow()
            .score(UnaryOperator.identity());
    assertThat(score.held()).isGreaterThan(leastHeld);
    assertThat(score.otherTracks()).isLessThan(mostOthers);
  }
}
