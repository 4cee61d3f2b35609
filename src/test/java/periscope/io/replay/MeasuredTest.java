package periscope.io.replay;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.io.samples.SampleFiles;
import periscope.proto.RadioProto;

/**
 * Public recordings of real movers. They are no part of the project, so this skips unless
 * -Dperiscope.measured names their folder.
 */
class MeasuredTest {
  private static final Path FOLDER = Path.of(System.getProperty("periscope.measured", "measured"));

  @ParameterizedTest
  @CsvSource({"room-a, room, 0.35", "room-b, room, 0.35", "yard, yard, 3"})
  void oneMoverIsOneTrack(String name, String site, double gateM) throws Exception {
    Assumptions.assumeTrue(
        Files.exists(FOLDER.resolve(name + ".npy")), "the measured recordings are not here");
    List<String> labels = Files.readAllLines(FOLDER.resolve(name + ".csv"));
    Configuration configuration =
        Fixtures.configuration(Files.readString(FOLDER.resolve(site + ".json")));
    List<RadioProto.ScanReport> reports =
        Replays.reports(
            SampleFiles.open(
                FOLDER.resolve(name + ".npy"), unused -> configuration, SampleFiles.Options.PLAIN));
    var held = new DoubleSummaryStatistics();
    var others = new DoubleSummaryStatistics();
    for (int scan = 0; scan < reports.size(); scan++) {
      String label = labels.get(scan + 1).split(",", -1)[1];
      if (!label.equals("nan")) {
        List<RadioProto.Track> tracks = reports.get(scan).getTracksList();
        int found =
            tracks.stream()
                    .anyMatch(
                        track ->
                            Math.abs(track.getPositionM(1) - Double.parseDouble(label)) <= gateM)
                ? 1
                : 0;
        held.accept(found);
        others.accept(tracks.size() - found);
      }
    }
    assertThat(held.getAverage()).isGreaterThan(0.85);
    assertThat(others.getAverage()).isLessThan(0.5);
  }
}
