package periscope.service.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import periscope.lab.sim.Flight;
import periscope.proto.FusionProto;
import periscope.site.Vec3;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.JointTracker;
import periscope.tracking.fusion.Masts;
import periscope.tracking.fusion.Stitcher;
import periscope.tracking.fusion.Tiles;
import periscope.tracking.track.Network;
import periscope.tracking.track.Track;

class StateCodecTest {
  private static final Path FORMATS = Path.of("src/test/resources/formats");
  private static final Network RING = Masts.network(Masts.ring());
  private static final List<Flight> FLIGHTS =
      List.of(
          Flight.through(Masts.CENTRE.plus(new Vec3(20, 0, 0)), Vec3.ZERO, 0, 0, 20).during(0, 0.5),
          Flight.through(Masts.CENTRE, new Vec3(-3, 4, 0), 0, 0, 20).during(1, 99));

  @Test
  void stateOfVersionOneGoesOnWithItsIdsAndBiases() throws Exception {
    var tracker = new JointTracker(RING, 15);
    var stitcher = new Stitcher(new Tiles(RING, 1000));
    StateCodec.recall(Files.readAllBytes(FORMATS.resolve("fusion-v1-targets.pb")), tracker);
    StateCodec.recall(Files.readAllBytes(FORMATS.resolve("fusion-v1-biases.pb")), tracker);
    StateCodec.recall(Files.readAllBytes(FORMATS.resolve("fusion-v1-ids.pb")), stitcher);

    JointPicture part = Masts.fuse(tracker, Masts.ideal(RING, FLIGHTS, 6.2, 6.3)).get(0);

    assertThat(part.tracks()).extracting(Track::id).containsExactly(2L);
    assertThat(part.biases().get(1).headingDeg()).isCloseTo(2, within(1e-9));
    assertThat(stitcher.update("-1,0", part).orElseThrow().tracks())
        .extracting(Track::id)
        .containsExactly(2L);
    assertThat(stitcher.lastId()).isEqualTo(2 + StateCodec.UNSAVED_IDS);
  }

  @Test
  void stateOfALaterVersionIsRefusedByName() {
    assertThatThrownBy(
            () ->
                StateCodec.recall(
                    FusionProto.FusionState.newBuilder().setVersion(2).build().toByteArray(),
                    new JointTracker(RING, 15)))
        .hasMessageContaining("version 2");
  }
}
