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
import org.junit.jupiter.api.Test;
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
  void theLongestHistoryGivesWayAndANewConnectionStartsAfresh() {
    feed(history.tap(List::of), "old", 300);
    long alone = history.of("old").count();
    feed(history.tap(List::of), "new", 10);

    assertThat(history.of("new")).hasSize(10);
    assertThat(history.of("old").count()).isBetween(alone - 11, alone - 9);
    assertThat(history.of("old").mapToLong(History.Frame::number).max()).hasValue(300);

    feed(history.tap(List::of), "new", 2);
    assertThat(history.of("new")).hasSize(2);
  }

  @Test
  void filesKeepASensorsNameAsTextAndPlaceItsTracks() throws IOException {
    feed(history.tap(List::of), "=1+1", 2);
    var location = new Location(48, 16, 200, 90);

    String csv =
        TrackFiles.csv(history.of("=1+1").map(History.Frame::report), Optional.of(location));
    JsonNode line =
        new ObjectMapper()
            .readTree(TrackFiles.geoJson(history.of("=1+1").map(History.Frame::report), location))
            .at("/features/0/geometry");
    JsonNode point =
        new ObjectMapper()
            .readTree(
                TrackFiles.geoJson(
                    history.of("=1+1").limit(1).map(History.Frame::report), location))
            .at("/features/0/geometry");

    assertThat(csv.lines())
        .hasSize(3)
        .element(1)
        .asString()
        .startsWith("1970-01-01T00:00:01Z,1000000000,'=1+1,7,0.000,100.000,30.000,");
    assertThat(List.of(line.get("type").asText(), point.get("type").asText()))
        .containsExactly("LineString", "Point");
    // At 48 degrees north, a degree of longitude is 74 625 m.
    assertThat(point.at("/coordinates/0").asDouble()).isCloseTo(16 + 100 / 74_625.0, within(1e-6));
  }

  private static void feed(Tap tap, String sensor, int seconds) {
    var track =
        new Track(
            7,
            50,
            new Vec3(0, 100, 30),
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
    for (int second = 1; second <= seconds; second++) {
      tap.onReport(new Report(sensor, 1, second * 1_000_000_000L, List.of(), List.of(track), 0));
    }
  }
}
