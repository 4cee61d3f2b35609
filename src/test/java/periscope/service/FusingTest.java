package periscope.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.detection.Cpi;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.recording.Recorder;
import periscope.service.recording.Recording;
import periscope.service.replay.CpiReader;
import periscope.service.replay.FusedReplay;
import periscope.service.replay.Replays;
import periscope.service.replay.Take;
import periscope.service.wire.ReportCodec;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;
import periscope.tracking.fusion.Masts;

class FusingTest {
  /** Two small radars that see the origin from the south and from the west. */
  private static final String NETWORK =
      "{fusion: {enabled: true}, location: "
          + Configuration.yaml(Masts.ORIGIN)
          + ", sensors: {south: {location: "
          + Configuration.yaml(Masts.ORIGIN.at(new Vec3(0, -120, 0), 0))
          + "}, west: {location: "
          + Configuration.yaml(Masts.ORIGIN.at(new Vec3(-120, 0, 0), 90))
          + "}, adrift: {}}}";

  @TempDir Path folder;

  @Test
  void sensorsGiveOnePictureToWatchersAndAgainFromTheirRecordings() throws Exception {
    var live = new ArrayList<RadioProto.ScanReport>();
    try (var recorder = new Recorder(folder, Long.MAX_VALUE, false);
        var test =
            new TestService(Service.Options.local(), List.of(recorder), Fixtures.PLAIN, NETWORK)) {
      TestRadio watcher = test.watcher("fused");
      TestRadio south =
          test.radio("south")
              .watching(
                  "targets: [{position_m: [0, 120, 0], velocity_mps: [12, -15, 0], snr_db: 22}]");
      TestRadio west =
          test.radio("west")
              .watching(
                  "{seed: 2, targets: [{position_m: [0, 120, 0], velocity_mps: [15, 12, 0], snr_db: 22}]}");
      Fixtures.next(test.radio("adrift").plans);
      assertThat(Fixtures.next(test.radio("fused").refusals).getReason()).contains("Hello.watch");
      for (int scan = 0; scan < 40; scan++) {
        south.scan(1);
        west.scan(1);
      }
      west.close();
      // The clock stands still, so these come only if the sensor that has left is not waited for.
      south.scan(10);
      for (int picture = 0; picture < 50; picture++) {
        live.add(Fixtures.next(watcher.reports));
      }
      south.close();

      assertThat(Fixtures.next(watcher.reports).getEnded()).isTrue();
      assertThat(test.count(Fault.NO_LOCATION, "adrift")).isOne();
    }
    RadioProto.ScanReport shared = live.get(39);
    assertThat(shared.getBiasesList())
        .extracting(RadioProto.Bias::getSensor)
        .containsExactly("south", "west");
    assertThat(shared.getTracksList())
        .singleElement()
        .satisfies(
            track -> {
              assertThat(track.getSensorsList()).containsExactly("south", "west");
              assertThat(Vec3.of(track.getPositionMList()).minus(new Vec3(4.8, -6, 0)).groundNorm())
                  .isLessThan(1);
              assertThat(
                      Vec3.of(track.getVelocityMpsList()).minus(new Vec3(12, -15, 0)).groundNorm())
                  .isLessThan(1.5);
            });

    var again = new ArrayList<RadioProto.ScanReport>();
    new FusedReplay(Recording.takes(folder), base -> base.with(YamlFile.parse("", NETWORK)))
        .play(0, Double.POSITIVE_INFINITY, report -> again.add(ReportCodec.encode(report)));

    assertThat(again).hasSize(50);
    assertThat(
            Vec3.of(again.get(39).getTracks(0).getPositionMList())
                .minus(Vec3.of(shared.getTracks(0).getPositionMList()))
                .norm())
        .isLessThan(0.01);
  }

  @Test
  void settingsThatCannotBeFusedAreRefusedWithTheCure() {
    assertThatThrownBy(() -> Fixtures.configuration("fusion: {enabled: true}"))
        .hasMessageContainingAll("test.yaml:1", "sensors: {north: {location");
    assertThatThrownBy(() -> Fixtures.configuration("sensors: {a: {fusion: {enabled: true}}}"))
        .hasMessageContaining("whole service");
    assertThatThrownBy(
            () ->
                Fixtures.configuration(
                    "fusion: {map_tiles: 'https://a; script-src */{z}/{x}/{y}'}"))
        .hasMessageContaining("fusion.map_tiles");
  }

  @Test
  void aReplayLeavesOutTheOneWhoseClockIsAnHourOff() throws Exception {
    Configuration site =
        Fixtures.configuration(
            Fixtures.PLAIN,
            "{location: {latitude_deg: 48, longitude_deg: 16}, detector: {plot_threshold: 12}}");
    BeamPlan plan = BeamPlan.plain(site.site());
    Function<String, Take> take =
        name ->
            new Take(
                name,
                site,
                OptionalDouble.empty(),
                () ->
                    new CpiReader() {
                      private final Sky sky = Fixtures.sky(site, Scene.empty(1), plan);
                      private int scan;

                      @Override
                      public Cpi next() {
                        Cpi cpi = sky.dwell(plan, 0, 0.01 * scan);
                        cpi.timeNs =
                            10_000_000L * scan + (name.equals("early") ? 0 : 3_600_000_000_000L);
                        return scan++ < 20 ? cpi : null;
                      }

                      @Override
                      public BeamPlan plan() {
                        return plan;
                      }

                      @Override
                      public double progress() {
                        return 0;
                      }
                    });
    var times = new ArrayList<Long>();

    String log =
        Replays.logOf(
            () -> {
              new FusedReplay(Stream.of("a", "early", "b").map(take).toList(), base -> base)
                  .play(0, 1e9, report -> times.add(report.timeNs()));
              return null;
            });

    assertThat(log).contains("early is left out, since it starts -3600 s");
    assertThat(times).hasSize(20).allMatch(timeNs -> timeNs > 3e12);
  }
}
