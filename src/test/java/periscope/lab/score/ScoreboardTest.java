package periscope.lab.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.site.Vec3;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Track;

class ScoreboardTest {
  @TempDir Path folder;

  @Test
  void aMissAndAFalseTrackEachCostHalfTheGateSquared() {
    var score = new Score(10, (track, body) -> track.minus(body).norm());
    score.add(List.of(track(1, 3), track(2, 500)), List.of(new Vec3(0, 0, 0), new Vec3(0, 100, 0)));
    assertThat(score.held()).isEqualTo(0.5);
    assertThat(score.otherTracks()).isEqualTo(1);
    assertThat(score.ids()).isEqualTo(2);
    assertThat(score.gospaM()).isCloseTo(Math.sqrt(9 + 50 + 50), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cpi,range_m\n0,nan\n1,2.5\n",
        "\ufeffCPI;Range\r\n0;\r\n1;2,5\r\n",
        "0.000e+00,nan\n1.000e+00,2.500e+00\n",
        "0\tNaN\r1\t2.5",
        "\"0\",\"\"\n\"1\",\"2,5\"\n"
      })
  void labelsReadAsSpreadsheetsSaveThem(String text) throws IOException {
    assertThat(RangeLabels.read(Files.writeString(folder.resolve("a.csv"), text)))
        .isEqualTo(Map.of(1, List.of(2.5)));
  }

  @Test
  void aBrokenLabelNamesItsLine() throws IOException {
    Path file = Files.writeString(folder.resolve("a.csv"), "cpi,range_m\n0,1\n1,far\n");
    assertThatThrownBy(() -> RangeLabels.read(file)).hasMessageContaining("line 3");
  }

  @Test
  void samplesWithoutAConfigurationSayWhatIsMissing() throws IOException {
    Files.createFile(folder.resolve("walk.npy"));
    Files.createFile(folder.resolve("walk.csv"));
    assertThatThrownBy(() -> RecordedTrial.in(folder)).hasMessageContaining("walk.yaml");
  }

  @Test
  void bothRadarsHoldAClearMoverAndTheDefaultNoLess() throws IOException {
    Trial trial =
        SimulatedTrial.all(1).stream()
            .filter(one -> one.name().equals("mover-outshines-scene"))
            .findFirst()
            .orElseThrow();
    Score textbook = trial.score(Scoreboard.TEXTBOOK);
    assertThat(textbook.held()).isGreaterThan(0.8);
    assertThat(trial.score(UnaryOperator.identity()).held())
        .isGreaterThanOrEqualTo(textbook.held());
  }

  private static Track track(long id, double rangeM) {
    return new Track(
        id,
        0,
        new Vec3(0, rangeM, 0),
        new Vec3(0, 0, 0),
        List.of(),
        List.of(),
        false,
        0,
        Kind.UNKNOWN,
        Optional.empty(),
        "",
        List.of(),
        false);
  }
}
