package periscope.tracking.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.lab.sim.Flight;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.LookFusion;
import periscope.service.replay.Replays;
import periscope.site.Vec3;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Network;
import periscope.tracking.track.Track;

class BlundersTest {
  private static final Network RING = Masts.network(Masts.ring());
  private static final Flight CIRCLING =
      Flight.through(Masts.CENTRE.plus(new Vec3(20, 0, 0)), new Vec3(0, 12, 0), 7, 0, 20);
  private static final List<Double> SPREAD = List.of(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 9.0);

  private final List<JointPicture> pictures = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({
    "14, 0, 0, heading_deg",
    "0, 25, 0, from its location",
    "0, 0, 0.7, clock",
    "0, 0, 3600, clock",
    "0, 0, -18, clock"
  })
  void aGrossErrorIsNamedAndTakenOut(double turnedDeg, double shiftM, double aheadS, String words)
      throws Exception {
    var real = new ArrayList<>(Masts.ring());
    real.set(0, real.get(0).at(new Vec3(shiftM, 0, 0), turnedDeg));

    String log =
        fuse(Masts.network(real), List.of(CIRCLING, CIRCLING, CIRCLING), Math.round(aheadS * 1e9));

    assertThat(log)
        .containsPattern("mast-0 disagrees.*" + words)
        .doesNotContain("mast-1", "mast-2");
    assertThat(pictures.subList(pictures.size() - 30, pictures.size()))
        .allMatch(picture -> picture.tracks().size() == 1 && Masts.errorM(picture, CIRCLING) < 3);
    assertThat(pictures.get(pictures.size() - 1).biases().get(0).clockOffsetS())
        .isCloseTo(aheadS, within(0.05));
    assertThat(pictures.subList(pictures.size() - 30, pictures.size()))
        .anyMatch(picture -> picture.tracks().get(0).sensors().contains("mast-0"));
  }

  @Test
  void aMastThatSeesAnotherDroneIsNotMovedOntoIt() throws Exception {
    fuse(
        RING,
        List.of(
            Flight.through(Masts.CENTRE.plus(new Vec3(0, 30, 3)), new Vec3(9, 0, 0), -3, 0, 20),
            CIRCLING,
            CIRCLING),
        0);

    assertThat(pictures)
        .flatMap(JointPicture::biases)
        .allMatch(
            bias ->
                Math.abs(bias.headingDeg()) + bias.shiftM().norm() + Math.abs(bias.clockOffsetS())
                    < 8);
    assertThat(pictures.get(pictures.size() - 1).tracks()).hasSize(2);
  }

  /** Each mast sees its own flight, from where it really stands. */
  private String fuse(Network real, List<Flight> flights, long aheadNs) throws Exception {
    var looks = new ArrayList<Look>();
    for (Mast mast : real.masts()) {
      Flight flight = flights.get(real.indexOf(mast.name));
      for (Look look : Masts.ideal(real, List.of(flight), 0, 16)) {
        double timeS = look.timeNs() * 1e-9;
        var track =
            new Track(
                1,
                50,
                mast.siteFrame.placeBack(flight.positionAt(timeS)),
                mast.siteFrame.turnBack(flight.velocityAt(timeS)),
                SPREAD,
                SPREAD,
                false,
                0,
                Kind.UNKNOWN,
                Optional.empty(),
                "",
                List.of(),
                false);
        if (look.sensor().equals(mast.name)) {
          looks.add(
              new Look(
                  mast.name,
                  look.timeNs(),
                  look.sightings(),
                  look.sightings().isEmpty() ? List.of() : List.of(track),
                  look.lostBeams()));
        }
      }
    }
    looks.sort(Comparator.comparingLong(Look::timeNs));
    var fusion =
        new LookFusion(
            RING,
            15,
            Duration.ofMillis(250),
            new Faults(new SimpleMeterRegistry(), ""),
            pictures::add);
    return Replays.logOf(
        () -> {
          looks.forEach(
              look ->
                  fusion.offer(
                      look.later(look.sensor().equals("mast-0") ? aheadNs : 0), look.timeNs()));
          return null;
        });
  }
}
