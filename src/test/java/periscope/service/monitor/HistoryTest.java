package periscope.service.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.service.Tap;
import periscope.service.pipeline.Report;
import periscope.site.Location;
import periscope.site.Vec3;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Track;

class HistoryTest {
  private static final List<Double> SPREAD = Collections.nCopies(9, 1.0);

  private final AtomicLong wallNs = new AtomicLong();
  private final History history =
      new History(Runnable::run, () -> wallNs.addAndGet(50_000_000), 20_000);

  @Test
  void theLongestHistoryGivesWayAndANewConnectionKeepsThePast() {
    feed("old", false, 300, 1000);
    long alone = history.of("old", 0).count();
    feed("new", false, 10, 1000);

    assertThat(history.of("new", 0)).hasSize(10);
    assertThat(history.of("old", 0).count()).isBetween(alone - 11, alone - 9);
    assertThat(history.of("old", 0).mapToLong(History.Frame::number).max()).hasValue(300);
    assertThat(List.of(history.thinned("old"), history.thinned("new")))
        .containsExactly(true, false);

    feed("new", false, 2, 1000);

    assertThat(history.of("new", 308).map(History.Frame::connection)).containsExactly(1, 1, 2, 2);
  }

  @Test
  void aReplayKeepsEveryScanAndALiveSensorSaysWhatItLeavesOut() {
    feed("replay", true, 20, 10);
    feed("live", false, 20, 10);

    assertThat(TrackFiles.csv(history.of("replay", 0), Optional.empty()).lines().skip(1))
        .hasSize(20)
        .allMatch(row -> row.endsWith(",1,0"));
    assertThat(TrackFiles.csv(history.of("live", 0), Optional.empty()))
        .contains("scans_left_out")
        .endsWith(",1,17\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"=1+1|'=1+1", "x;=1+1|\"x;'=1+1\"", "a-b|a-b"},
      quoteCharacter = '`')
  void aSensorsNameStaysTextWithAnySeparator(String name, String cell) {
    feed(name, false, 2, 1000);

    assertThat(TrackFiles.csv(history.of(name, 0), Optional.empty()).lines())
        .hasSize(3)
        .element(1)
        .asString()
        .startsWith("1970-01-01T00:00:01Z,1000000000," + cell + ",7,0.000,100.000,30.000,");
  }

  @Test
  void geoJsonPlacesTracksAndCutsThemAtTheDateLine() throws IOException {
    feed("north", false, 2, 1000);

    JsonNode line = geometry(2, 16);
    JsonNode point = geometry(1, 16);
    JsonNode cut = geometry(2, 180 - 105 / 74_625.0);

    assertThat(Stream.of(line, point, cut).map(one -> one.get("type").asText()))
        .containsExactly("LineString", "Point", "MultiLineString");
    // At 48 degrees north, a degree of longitude is 74 625 m.
    assertThat(point.at("/coordinates/0").asDouble()).isCloseTo(16 + 100 / 74_625.0, within(1e-6));
    assertThat(
            List.of(
                cut.at("/coordinates/0/1/0").asDouble(), cut.at("/coordinates/1/0/0").asDouble()))
        .containsExactly(180.0, -180.0);
  }

  private JsonNode geometry(int frames, double longitudeDeg) throws IOException {
    return new ObjectMapper()
        .readTree(
            TrackFiles.geoJson(
                history.of("north", 0).limit(frames),
                new Location(48, longitudeDeg, 200, 90),
                false))
        .at("/features/0/geometry");
  }

  private void feed(String sensor, boolean replay, int scans, long periodMs) {
    Tap tap = history.tap(new History.Source(sensor, Optional.empty(), "{}", replay), List::of);
    for (int scan = 1; scan <= scans; scan++) {
      var track =
          new Track(
              7,
              50,
              new Vec3(0, 90 + 10 * scan, 30),
              Vec3.ZERO,
              SPREAD,
              SPREAD,
              false,
              0,
              Kind.UNKNOWN,
              Optional.empty(),
              "",
              List.of(),
              false);
      tap.onReport(
          new Report(sensor, 1, scan * periodMs * 1_000_000, List.of(), List.of(track), 0));
    }
  }
}
