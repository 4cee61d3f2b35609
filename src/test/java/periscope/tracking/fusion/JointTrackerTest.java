package periscope.tracking.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.service.pipeline.RefusedException;
import periscope.site.Vec3;
import periscope.tracking.track.Calibration;
import periscope.tracking.track.Network;
import periscope.tracking.track.Track;

class JointTrackerTest {
  @Test
  void aTargetTooFaintForEachMastIsOneFusedTrack() throws RefusedException {
    Flight flight = Flight.through(Masts.CENTRE, new Vec3(6, -4, 0), 2, 2.5, 3);
    var masts = new Masts(Masts.ring(), Masts.sky(List.of(flight)));
    List<Look> looks = masts.watch(90);

    List<JointPicture> pictures =
        Masts.fuse(new JointTracker(masts.network, Masts.threshold()), looks).subList(25, 90);

    double alone =
        looks.stream().skip(75).filter(look -> !look.tracks().isEmpty()).count() / (3.0 * 65);
    assertThat(
            pictures.stream().filter(picture -> Masts.errorM(picture, flight) < 10).count() / 65.0)
        .isGreaterThan(0.75)
        .isGreaterThan(alone + 0.2);
  }

  @Test
  void severalTargetsKeepTheirIdsAndLeaveNoGhostWhereRangeCirclesCross() throws RefusedException {
    List<Flight> flights =
        Stream.of(new Vec3(-14, 10, 0), new Vec3(13, 9, 0), new Vec3(0, -15, 0), new Vec3(2, 24, 0))
            .map(
                offset -> Flight.through(Masts.CENTRE.plus(offset), velocityAt(offset), 0, 1.5, 16))
            .toList();
    var masts = new Masts(Masts.ring(), Masts.sky(flights));

    List<JointPicture> pictures =
        Masts.fuse(new JointTracker(masts.network, Masts.threshold()), masts.watch(60))
            .subList(25, 60);

    assertThat(
            pictures.stream()
                .flatMap(picture -> picture.tracks().stream())
                .map(Track::id)
                .distinct())
        .hasSize(4);
    assertThat(pictures)
        .allSatisfy(
            picture -> assertThat(flights).allMatch(flight -> Masts.errorM(picture, flight) < 2));
    assertThat(pictures.get(34).tracks())
        .allSatisfy(
            track -> {
              assertThat(track.sensors()).containsExactly("mast-0", "mast-1", "mast-2");
              assertThat(
                      track
                          .velocityMps()
                          .minus(
                              Collections.min(
                                      flights,
                                      Comparator.comparingDouble(
                                          flight ->
                                              flight
                                                  .positionAt(3.6)
                                                  .minus(track.positionM())
                                                  .norm()))
                                  .velocityMps())
                          .groundNorm())
                  .isLessThan(2);
            });
  }

  @Test
  void anIdLastsFromEachMastToTheNext() {
    Network row = Masts.network(Masts.row(4));
    Flight flight = Flight.through(Masts.CENTRE, new Vec3(20, 0, 0), 0, 0, 20);

    List<Track> tracks =
        Masts.fuse(new JointTracker(row, 15), Masts.ideal(row, List.of(flight), 0, 13)).stream()
            .flatMap(picture -> picture.tracks().stream())
            .toList();

    assertThat(tracks).hasSizeGreaterThan(210).extracting(Track::id).containsOnly(1L);
    assertThat(List.of(tracks.get(0).sensors(), tracks.get(tracks.size() - 1).sensors()))
        .containsExactly(List.of("mast-0"), List.of("mast-3"));
  }

  @Test
  void noiseGivesTracksAtAboutTheRateThatWasAskedFor() throws RefusedException {
    var masts = new Masts(Masts.ring(), Masts.sky(List.of()));

    List<JointPicture> pictures =
        Masts.fuse(
            new JointTracker(masts.network, Calibration.threshold(masts.network, 0.1)),
            masts.watch(300));

    assertThat(pictures.stream().filter(picture -> !picture.tracks().isEmpty()).count() / 300.0)
        .isBetween(0.03, 0.25);
  }

  @Test
  void aWrongHeadingPlaceAndRangeAreLearnedAndTakenOut() throws RefusedException {
    var real = new ArrayList<>(Masts.ring());
    real.set(1, real.get(1).at(new Vec3(1.5, -1, 0), 3));
    List<Flight> flights =
        List.of(
            Flight.through(
                Masts.CENTRE.plus(new Vec3(25, 0, 0)), new Vec3(0, 12, 0), 144 / 25.0, 0, 22));
    Scene sky = Masts.sky(flights);
    var masts =
        new Masts(
            Masts.ring(),
            real,
            i -> i == 2 ? Fixtures.scene("range_offset_m: 3").with(1, flights) : sky);

    List<JointPicture> pictures =
        Masts.fuse(new JointTracker(masts.network, Masts.threshold()), masts.watch(420));

    List<Bias> biases = pictures.get(419).biases();
    assertThat(biases).allMatch(Bias::applied);
    // A turn can be traded for a shift sideways, so each is only known to its stated error.
    assertThat(biases.get(1).headingDeg())
        .isGreaterThan(1.5)
        .isCloseTo(3, within(3 * biases.get(1).headingSigmaDeg()));
    assertThat(biases.get(2).rangeOffsetM())
        .isCloseTo(3, within(3 * biases.get(2).rangeOffsetSigmaM()));
    assertThat(pictures.subList(320, 420))
        .allMatch(
            picture ->
                picture.tracks().stream().filter(track -> track.score() > 100).count() == 1
                    && Masts.errorM(picture, flights.get(0)) < 2);
  }

  @Test
  void aTargetKeepsItsIdAcrossTheEdgesOfTiles() {
    Network row = Masts.network(Masts.row(8));
    List<Flight> flights =
        List.of(
            Flight.through(Masts.CENTRE, new Vec3(30, 0, 0), 0, 0, 20),
            Flight.through(new Vec3(560, 20, 49), new Vec3(-30, 0, 0), 0, 0, 20));
    var tiles = new Tiles(row, 150);
    var trackers = new HashMap<String, JointTracker>();
    tiles.networks().forEach((tile, network) -> trackers.put(tile, new JointTracker(network, 15)));
    var stitcher = new Stitcher(tiles);
    var pictures = new ArrayList<JointPicture>();

    for (Look look : Masts.ideal(row, flights, 0, 18)) {
      for (String tile : tiles.of(look.sensor())) {
        trackers
            .get(tile)
            .update(tiles.cut(look, tile))
            .flatMap(part -> stitcher.update(tile, part))
            .ifPresent(pictures::add);
      }
    }

    assertThat(pictures.subList(5, pictures.size()))
        .hasSizeGreaterThan(280)
        .allSatisfy(
            picture -> {
              assertThat(picture.tracks()).extracting(Track::id).containsExactly(1L, 2L);
              assertThat(flights).allMatch(flight -> Masts.errorM(picture, flight) < 4);
            });
  }

  @Test
  void aMastThatFallsOutOfStepBringsNoNewId() {
    Network ring = Masts.network(Masts.ring());
    Flight flight =
        Flight.through(Masts.CENTRE.plus(new Vec3(20, 0, 0)), new Vec3(0, 12, 0), 7, 0, 20);
    // From the third second on, its scans come three periods late, and every other second not at
    // all.
    Predicate<Look> behind = look -> look.sensor().equals("mast-1") && look.timeNs() > 3e9;
    List<Look> looks =
        Masts.ideal(ring, List.of(flight), 0, 15).stream()
            .filter(look -> !behind.test(look) || look.timeNs() / 1_000_000_000 % 2 == 0)
            .sorted(
                Comparator.comparingLong(
                    look -> look.timeNs() + (behind.test(look) ? 180_000_000 : 0)))
            .toList();

    assertThat(Masts.fuse(new JointTracker(ring, 15), looks).subList(3, 240))
        .allSatisfy(
            picture -> assertThat(picture.tracks()).extracting(Track::id).containsExactly(1L))
        .allMatch(picture -> Masts.errorM(picture, flight) < 3);
  }

  /** They swirl about the middle. */
  private static Vec3 velocityAt(Vec3 offset) {
    return new Vec3(-offset.y(), offset.x(), 0).times(0.3);
  }
}
