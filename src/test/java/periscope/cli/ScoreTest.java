package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.dsp.Samples;
import periscope.formats.arrays.Npy;
import periscope.lab.sim.Sky;
import periscope.proto.RadioProto;
import periscope.service.TestService;
import periscope.service.wire.ReportCodec;
import periscope.site.Location;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;

class ScoreTest {
  private static final double START_S = 1_798_194_920;
  private static final Location SITE = new Location(48.2, 16.4, 200, 30);

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @TempDir Path folder;

  @Test
  void twoFlightsGetTheirOwnOffsetsAndKnownFaultsTheirScores() throws IOException {
    assertThat(
            score(
                reports(),
                "--truth",
                log("a", 0, 2.5, 48),
                "--truth",
                log("b", 1, -40, 0),
                "--json",
                "--out",
                folder.resolve("a.html").toString()))
        .as(err.toString())
        .isZero();

    JsonNode got = new ObjectMapper().readTree(out.toString());
    for (int flight = 0; flight < 2; flight++) {
      JsonNode own = got.get("flights").get(flight);
      assertThat(own.get("time_offset_s").asDouble())
          .isCloseTo(
              flight == 0 ? 2.5 : -40, within(3 * own.get("time_offset_sigma_s").asDouble()));
      assertThat(own.get("time_offset_sigma_s").asDouble()).isLessThan(0.1);
      assertThat(own.get("height_offset_m").asDouble())
          .isCloseTo(flight == 0 ? 48 : 0, within(0.2));
    }
    assertThat(Stream.of("held", "false_tracks", "id_changes").map(key -> got.get(key).asDouble()))
        .containsExactly(0.95, 0.25, 1.0);
    assertThat(got.get("rmse_m").asDouble()).isCloseTo(Math.sqrt(3), within(0.1));
    assertThat(got.get("by_range").findValues("reports").stream().mapToInt(JsonNode::asInt).sum())
        .isEqualTo(800);
    assertThat(folder.resolve("a.html"))
        .content()
        .contains("95.0%", "data:image/png", "&lt;b")
        .doesNotContain("<b>");
  }

  /** Stone Soup 1.8's GOSPAMetric gives 11.180 for these, with c = 10 and p = 2. */
  @Test
  void gospaIsStoneSoups() throws IOException {
    Path reports =
        Files.writeString(
            folder.resolve("r"),
            "a line of the log\n{\"time_ns\": \"1000000000\", \"tracks\": [{\"id\": 1, \"position_m\": [3, 4, 0]}, {\"id\": 2, \"position_m\": [90, 0, 0]}]}\n{\"time_ns");
    String one = Files.writeString(folder.resolve("1"), "t,x,y,z\n0,0,0,0\n2,0,0,0").toString();
    String other = Files.writeString(folder.resolve("2"), "t,x,y,z\n0,0,50,0\n2,0,50,0").toString();

    assertThat(
            score(
                reports.toString(),
                "--truth",
                one,
                "--truth",
                other,
                "--time-offset",
                "0",
                "--height-offset",
                "0",
                "--json"))
        .as(err.toString())
        .isZero();
    assertThat(new ObjectMapper().readTree(out.toString()).get("gospa_m").asDouble())
        .isCloseTo(11.180, within(1e-3));
  }

  @Test
  void aLogOfAnotherTimeOrPlaceIsRefusedWithTheGap() throws IOException {
    String far =
        Files.writeString(
                folder.resolve("far"), "time,lat,lon\n1798194920,16.4,48.2\n1798194950,16.5,48.2")
            .toString();

    assertThat(score(reports(), "--truth", log("a", 0, 3600, 0)) + score(reports(), "--truth", far))
        .isEqualTo(4);
    assertThat(err.toString())
        .containsPattern(
            "ends 35\\d\\d s before the reports begin.*--time-offset=(3599\\.9|3600\\.0)")
        .containsPattern("nearer to the site than 4\\d{3} km");
  }

  @Test
  void aRecordingIsScoredUnderSeveralSettingsAndDrawnWithItsLog() throws IOException {
    String site = Files.writeString(folder.resolve("site.yaml"), Fixtures.PLAIN).toString();
    Configuration plain = Fixtures.configuration(Fixtures.PLAIN);
    BeamPlan plan = BeamPlan.plain(plain.site());
    Sky sky = Fixtures.sky(plain, Fixtures.scene(TestService.PLAIN_TARGET), plan);
    var pairs = new float[300 * 1024];
    for (int i = 0; i < 300; i++) {
      Samples received = sky.dwell(plan, 0, 0.01 * i).received;
      for (int k = 0; k < 1024; k++) {
        pairs[1024 * i + k] = k % 2 == 0 ? received.re(k / 2) : received.im(k / 2);
      }
    }
    String samples = folder.resolve("a.npy").toString();
    Npy.writeComplex(Path.of(samples), pairs, 300, 1, 16, 32);
    String log =
        Files.writeString(folder.resolve("log"), "time_s,x,y\n70,0,135\n72,0,105\n75,0,60")
            .toString();
    String blind =
        Files.writeString(
                folder.resolve("near.yaml"), "scan: {range_m: {from: 10, to: 50, steps: 8}}")
            .toString();

    assertThat(run("score", samples, "--config", site, "--truth", log, "--compare", blind))
        .as(err.toString())
        .isZero();
    assertThat(out.toString())
        .containsPattern("a.npy +\\| 300 +\\| (9\\d|100)\\.\\d%")
        .containsPattern("near.yaml +\\| 300 +\\| 0\\.0%")
        .containsPattern("-7(1\\.0|0\\.9)\\d \\+/-");

    Path picture = folder.resolve("a.png");
    assertThat(run("replay", samples, "--config", site, "--range-time", picture.toString()))
        .isZero();
    long whiteBefore = white(picture);
    assertThat(
            run(
                "replay",
                samples,
                "--config",
                site,
                "--range-time",
                picture.toString(),
                "--truth",
                log))
        .isZero();
    assertThat(white(picture)).isGreaterThan(whiteBefore + 100);
  }

  private static long white(Path picture) throws IOException {
    return Arrays.stream(
            javax.imageio.ImageIO.read(picture.toFile()).getRGB(100, 60, 600, 420, null, 0, 600))
        .filter(pixel -> (pixel & 0xff) > 200)
        .count();
  }

  private static Vec3 flown(int flight, double timeS) {
    return new Vec3(40 * Math.sin(timeS / 5 + flight), 100 + 100 * flight + 2 * timeS, 30);
  }

  /**
   * The first flight is lost for 4 s and comes back under another id, and the last 10 s have a
   * false track.
   */
  private String reports() throws IOException {
    var random = new SplittableRandom(1);
    var lines = new ArrayList<String>();
    for (int scan = 0; scan < 400; scan++) {
      RadioProto.ScanReport.Builder report =
          RadioProto.ScanReport.newBuilder()
              .setSensor("north")
              .setTimeNs(Math.round(START_S) * 1_000_000_000 + scan * 100_000_000L);
      for (int flight = scan / 40 == 5 ? 1 : 0; flight < (scan < 300 ? 2 : 3); flight++) {
        report
            .addTracksBuilder()
            .setId(flight == 0 && scan > 200 ? 9 : flight + 1)
            .addAllPositionM(
                flown(flight, scan * 0.1)
                    .plus(
                        new Vec3(
                            random.nextGaussian(), random.nextGaussian(), random.nextGaussian()))
                    .toList());
      }
      lines.add(ReportCodec.json(report));
    }
    return Files.write(folder.resolve("reports.jsonl"), lines, StandardCharsets.UTF_16).toString();
  }

  private String log(String name, int flight, double behindS, double belowM) throws IOException {
    var text = new StringBuilder("time,latitude,longitude,altitude\n");
    for (int second = -5; second < 45; second++) {
      Location.Geodetic at = SITE.place(flown(flight, second));
      text.append(
          String.format(
              Locale.ROOT,
              "%.2f,%.8f,%.8f,%.2f%n",
              START_S + second - behindS,
              at.latitudeDeg(),
              at.longitudeDeg(),
              at.heightM() - belowM));
    }
    return Files.writeString(folder.resolve("<" + name + ">.csv"), text).toString();
  }

  private int score(String... arguments) throws IOException {
    String site =
        Files.writeString(folder.resolve("site.yaml"), "location: " + Configuration.yaml(SITE))
            .toString();
    return run(
        Stream.concat(Stream.of("score", "--config", site), Stream.of(arguments))
            .toArray(String[]::new));
  }

  private int run(String... arguments) {
    return Main.run(new PrintWriter(out, true), new PrintWriter(err, true), arguments);
  }
}
