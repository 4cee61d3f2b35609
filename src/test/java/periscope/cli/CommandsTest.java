package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import periscope.config.Configuration;
import periscope.formats.arrays.Npy;
import periscope.service.replay.Replays;
import periscope.site.beam.SurfacePattern;
import picocli.CommandLine;

class CommandsTest {
  private static final String RECORDING = "src/test/resources/formats/recording-v1";

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @TempDir Path folder;

  static Stream<String> commands() {
    return new CommandLine(Main.class).getSubcommands().keySet().stream();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasHelpWithAnExampleAndAVersion(String command) {
    assertThat(run(command, "--help") + run(command, "--version")).isZero();
    assertThat(out.toString())
        .contains("Example:\n  periscope " + command, "periscope (not packaged)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      serv | Did you mean: periscope serve
      serve --port 70000 | ports run from
      serve --bind 192.0.2.1 | set PERISCOPE_TOKEN, or pass --insecure
      serve --tls-cert x.pem | go together
      serve --record-drop-oldest | needs both
      check --config nowhere.yaml | nowhere.yaml: no such file
      check --config pom.xml | pom.xml:
      replay nowhere.npy | no such file
      replay pom.xml | pass --raw cf32
      replay config | holds no readable recording
      replay x --speed fast | a multiple of real time
      simulate --to nowhere | HOST:PORT
      study --out x --snr-db loud | --snr-db must be
      design --out x --config config/plain.yaml | no beams to design
      bridge gnuradio | needs --nr, or --fft
      """)
  void badUsageOrInputEndsWithStatusTwoAndOneMessage(String command, String message) {
    assertThat(run(command.split(" ", -1))).isEqualTo(2);
    assertThat(err.toString()).contains(message).doesNotContain("\tat ");
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void checkSaysWhatFollowsFromASite() {
    assertThat(run("check")).isZero();
    assertThat(out.toString()).contains("6.506 m", "208.2 m", "249 Mbit/s");
  }

  @Test
  void replayPrintsAReportALineAndDrawsTheMap() throws IOException {
    assertThat(
            run(
                "replay",
                RECORDING,
                "--json",
                "--from",
                "0.035",
                "--range-time",
                folder.resolve("tracks.png").toString(),
                "--picture",
                folder.resolve("map.png").toString()))
        .isZero();
    int[] pixels =
        javax.imageio.ImageIO.read(folder.resolve("tracks.png").toFile())
            .getRGB(0, 0, 860, 560, null, 0, 860);
    assertThat(pixels).as("a track's red").contains(0xffff2020);
    assertThat(out.toString().lines())
        .hasSize(6)
        .first()
        .asString()
        .startsWith("{\"last_sequence\":\"6\"");
    assertThat(javax.imageio.ImageIO.read(folder.resolve("map.png").toFile()).getWidth())
        .isEqualTo(860);
  }

  @Test
  void designWritesFilesThatReadBackAsACodebook() throws IOException {
    String site = "{scan: {azimuths_deg: [5]}, ris: {phase_bits: 2%s}}";
    assertThat(
            run(
                "design",
                "--out",
                folder.toString(),
                "--config",
                Files.writeString(folder.resolve("a.yaml"), site.formatted("")).toString()))
        .isZero();
    assertThat(out.toString())
        .contains("jammer 1 (limit -30)", "Searching the states", "Rounding free phases");
    assertThat(Npy.read(folder.resolve("precoders.npy")).shape()).containsExactly(1, 4, 15, 32);
    assertThat(folder.resolve("beam-0.png")).isNotEmptyFile();
    var codebooks = new HashSet<List<SurfacePattern>>();
    for (String name : List.of("ris_states", "ris_phases_rad", "ris_response")) {
      codebooks.add(
          Configuration.load(
                  Files.writeString(
                      folder.resolve("b.yaml"), site.formatted(", codebook: " + name + ".npy")))
              .beams()
              .codebook());
    }
    assertThat(codebooks).hasSize(1);
  }

  @Test
  void aStudyIsSeededAndShowsThatMoreScansBuyBackCapacity() throws IOException {
    String site =
        Files.writeString(
                folder.resolve("a.yaml"), "{beams: {method: steer}, scan: {azimuths_deg: [0]}}")
            .toString();
    for (String name : List.of("a", "b")) {
      assertThat(
              run(
                  "study",
                  "--out",
                  folder.resolve(name).toString(),
                  "--config",
                  site,
                  "--trials",
                  "80",
                  "--snr-db",
                  "16",
                  "--users",
                  "3",
                  "--scans",
                  "1,8",
                  "--shares",
                  "0,0.5,1",
                  "--protect",
                  "true",
                  "--trackers",
                  "paper"))
          .as(err.toString())
          .isZero();
    }
    List<String[]> rows =
        Files.readAllLines(folder.resolve("a/results.csv")).stream()
            .skip(1)
            .map(line -> line.split(",", -1))
            .toList();
    assertThat(rows).hasSize(6);
    assertThat(Double.parseDouble(rows.get(3)[8]))
        .as("Pd with 8 scans")
        .isGreaterThan(Double.parseDouble(rows.get(2)[8]) + 0.2);
    assertThat(Stream.of(0, 2, 4).map(row -> -Double.parseDouble(rows.get(row)[7])))
        .as("sum rate")
        .isSorted()
        .last()
        .isEqualTo(-0.0);
    assertThat(folder.resolve("b/results.csv"))
        .hasSameTextualContentAs(folder.resolve("a/results.csv"));
    assertThat(Files.readString(folder.resolve("a/report.html")))
        .contains("data:image/png", "Least radar share for Pd 0.9")
        .doesNotContain("src=\"http");
  }

  private int run(String... arguments) {
    return Main.run(new PrintWriter(out, true), new PrintWriter(err, true), arguments);
  }

  @Test
  void checkPrintsTheNetworkAndDoubtsWhatCannotBeRight() throws IOException {
    String sensors =
        """
      sensors:
        a: {location: {latitude_deg: 48.2, longitude_deg: 16.4, altitude_m: 200}}
        b: {location: {latitude_deg: 48.2, longitude_deg: 16.4005, altitude_m: 200}}
        turned: {location: {latitude_deg: 48.1995, longitude_deg: 16.4, altitude_m: 200, heading_deg: 180}}
        sunk: {location: {latitude_deg: 48.2, longitude_deg: 16.401}}
        swapped: {location: {latitude_deg: 16.4, longitude_deg: 48.2}}
      """;

    assertThat(
            run(
                "check",
                "--config",
                Files.writeString(folder.resolve("a.yaml"), sensors).toString()))
        .isZero();
    assertThat(out.toString())
        .contains(
            "Shares its sky with", "turned shares its sky with no", "sunk stands 200 m below b")
        .containsPattern("swapped stands .*order of its latitude")
        .doesNotContain("Warning: a ", "Warning: b ");
  }

  @Test
  void anEmptyFileIsNotTakenInSilence() throws Exception {
    String file = Files.writeString(folder.resolve("a.yaml"), "# nothing yet\n").toString();

    assertThat(Replays.logOf(() -> run("check", "--config", file))).contains("a.yaml is empty");
  }
}
