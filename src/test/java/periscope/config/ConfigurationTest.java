package periscope.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.formats.arrays.Npy;
import periscope.site.SurfaceLink;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamSettings;
import periscope.site.beam.DesignModel;
import periscope.site.beam.UserBeams;

@Isolated("it changes the locale")
class ConfigurationTest {
  private static final String SITE =
      "# Zürich\nradio:\n  carrier_hz: 3.6e9\n  subcarriers: 31\nscan:\n  elevations_deg: [5, 12.5]\nbeams:\n  method: steer\n";

  @TempDir Path folder;

  @Test
  void aFileGivesOnlyWhatDiffers() {
    Configuration configuration = Configuration.parse("site.yaml", SITE);
    assertThat(configuration.site().radio().subcarriers()).isEqualTo(31);
    assertThat(configuration.site().radio().symbols()).isEqualTo(64);
    assertThat(configuration.site().scan().beams()).isEqualTo(12);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      radio: {subcariers: 3} | radio.subcariers is not a known key; did you mean subcarriers?
      colour: red | the keys here are radio, base_station
      radio: {symbols: many} | radio.symbols must be a number without a unit, not "many"
      radio: {symbols: 6.5} | must be a whole number
      radio: {carrier_hz: 3.5 GHz} | without a unit
      radio: {carrier_hz: 3.5} | must be from 1000000 to 1e13
      radio: {carrier_hz: "3,5e9"} | write a decimal point
      radio: {carrier_hz: 3,5e9} | decimal comma
      scan: {azimuths_deg: [1,5, 7,5]} | decimal commas
      radio: 7 | must be a section
      tracker: {ignore: [{}]} | would ignore everything
      tracker: {ignore: [{height_m: [9, 0]}]} | must give the lower height first
      outputs: ['kafka://h:1/t?kinds=cars'] | but there are rotorcraft, bird, ground and unknown
      radio: {symbols: 8, Symbols: 9} | radio.symbols is also set on line 2
      scan: {range_m: {to: 300}} | scan.range_m.to is 300 m, but 720 kHz spacing is unambiguous only to 208.2 m
      radio: {subcarrier_spacing_hz: 2e6} | scan.range_m.to is 200 m, but 2 MHz spacing
      radio: {cyclic_prefix_s: 2.5e-7} | a cyclic prefix of 250 ns
      scan: {range_rate_mps: {from: -400, to: 400}} | only within +/-299.8 m/s
      scan: {azimuths_deg: [0, 10, 5]} | sort it
      base_station: {tx_elements: [3, 1]} | 3 users are too many
      users: {positions_m: [[0, -99, 0], [0, -99, 0]]} | nearly parallel
      users: {positions_m: [[0, 50, 0]]} | lies behind the base station
      ris: {position_m: [0, 3, 25]} | is behind the base station's panel
      ris: {elements: [8]} | has 1 items, but needs exactly 2
      ris: {controller: "udp://x:1"} | must be none, tcp://HOST:PORT
      ris: {controller: "opensourceris:///dev/x"} | needs ris.elements: [16, 16]
      ris: {codebook: nowhere.npy} | does not exist
      tracker: {method: kalman} | must be one of paper, doppler
      outputs: ["cot://127.0.0.1:6969"] | add location
      outputs: ["kafka://127.0.0.1:9092"] | kafka://HOST:PORT/TOPIC
      sensors: {a: {outputs: []}} | holds for the whole service
      sensors: {a: {radio: {symbols: 0}}} | sensors.a.radio.symbols is "0"
      radio: {subcarriers: 4096, symbols: 16384} | is the most
      radio: {subcarriers: 16000} | radio.subcarriers makes the band too wide
      radio: [1, 2 | is not valid YAML
      """)
  void aRefusalNamesTheFileTheLineAndTheCure(String yaml, String message) {
    assertThatThrownBy(() -> Configuration.parse("site.yaml", "# a comment\n" + yaml))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageStartingWith("site.yaml:2: ")
        .hasMessageContaining(message);
  }

  static Stream<byte[]> asPeopleSaveIt() {
    return Stream.concat(
        Stream.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")
            .map(Charset::forName)
            .flatMap(
                charset -> Stream.of(SITE.getBytes(charset), ("\ufeff" + SITE).getBytes(charset))),
        Stream.of(
                SITE,
                SITE.replace("\n", "\r\n"),
                SITE.replace("\n", "\r"),
                SITE.replace("  ", "\t"),
                SITE.replace(": ", ":\t"),
                SITE.replace(' ', '\u00a0'),
                SITE.toUpperCase(Locale.ROOT),
                "---\n" + SITE.strip(),
                SITE + "tracker:\n  # scans: 3\n")
            .map(text -> text.getBytes(ISO_8859_1)));
  }

  @ParameterizedTest
  @MethodSource("asPeopleSaveIt")
  void howAFileWasSavedMakesNoDifference(byte[] bytes) throws IOException {
    Configuration saved = Configuration.load(Files.write(folder.resolve("site.yaml"), bytes));
    assertThat(saved.site()).isEqualTo(Configuration.parse("", SITE).site());
    assertThat(saved.beams().method()).isEqualTo(BeamSettings.Method.STEER);
  }

  @Test
  void neitherDoesTheLocale() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr-TR"));
    try {
      assertThat(
              Configuration.parse("", "RIS: {PHASE_BITS: 1}\nbeams: {method: OPTIMIZE}")
                  .site()
                  .surface()
                  .orElseThrow()
                  .states())
          .hasSize(2);
      assertThatThrownBy(() -> Configuration.parse("", "scan: {range_m: {to: 300}}"))
          .hasMessageContaining("208.2");
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void tabsAmongSpacesAreAmbiguous() {
    assertThatThrownBy(() -> Configuration.parse("f", "radio:\n  symbols: 8\n\tsubcarriers: 8"))
        .hasMessage("f:3: is indented with a tab, but line 2 with spaces; use spaces throughout");
  }

  @Test
  void sizeNestingAndAliasesHaveLimits() throws IOException {
    Path large = Files.write(folder.resolve("large.yaml"), new byte[YamlFile.MOST_BYTES + 1]);
    assertThatThrownBy(() -> Configuration.load(large)).hasMessageContaining("larger than 1 MiB");
    assertThatThrownBy(() -> Configuration.parse("f", "[".repeat(100_000)))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("Nesting");
    assertThatThrownBy(() -> Configuration.parse("f", "a: &a [*a]"))
        .hasMessageContaining("aliases included");
    String laughs =
        "a0: &a0 ["
            + "1, ".repeat(99)
            + "1]\n"
            + IntStream.range(1, 7)
                .mapToObj(
                    i -> "a" + i + ": &a" + i + " [" + ("*a" + (i - 1) + ", ").repeat(7) + "1]\n")
                .collect(Collectors.joining());
    assertThatThrownBy(() -> Configuration.parse("f", laughs))
        .hasMessageContaining("aliases included");
  }

  @Test
  void aSensorOverlaysTheRestOfTheFile() {
    Configuration all =
        Configuration.parse("", "radio: {symbols: 32}\nsensors: {North: {tracker: {scans: 5}}}");
    assertThat(all.forSensor("North").tracker().scans()).isEqualTo(5);
    assertThat(all.forSensor("North").site().radio().symbols()).isEqualTo(32);
    assertThat(all.forSensor("other").tracker().scans()).isEqualTo(15);
  }

  @Test
  void thePortableFormReadsBackTheSameAndNamesNoAddress() {
    Configuration given =
        Fixtures.configuration(
            Fixtures.PLAIN,
            "{ris: {controller: 'tcp://secret:1'}, outputs: ['kafka://secret:1/t']}");
    assertThat(Configuration.parse("", given.portableYaml()).site()).isEqualTo(given.site());
    assertThat(given.portableYaml()).doesNotContain("secret");
  }

  @ParameterizedTest
  @ValueSource(strings = {"default", "opensourceris", "plain", "openisac", "gnuradio"})
  void theShippedFilesLoadWithoutAWarning(String name) {
    assertThat(Advice.on(Configuration.load(Path.of("config", name + ".yaml")))).isEmpty();
  }

  @Test
  void whatIsAllowedButDoubtfulGetsAWarning() {
    assertThat(Advice.on(Fixtures.configuration("radio: {carrier_hz: 7e9}")))
        .anyMatch(warning -> warning.contains("grating lobes"));
    assertThat(
            Advice.on(
                Fixtures.configuration(
                    "{tracker: {max_speed_mps: 400}, detector: {method: paper}}")))
        .anyMatch(warning -> warning.contains("past the unambiguous range rate"));
  }

  @Test
  void aMeasuredLinkTakesTheGeometrysPlace() throws IOException {
    Configuration elsewhere =
        Fixtures.configuration(
            "{base_station: {position_m: [2, 3, 24], rx_elements: [2, 2]}, beams: {method: steer}}");
    SurfaceLink link = SurfaceLink.of(elsewhere.site());
    Npy.writeComplex(folder.resolve("tx.npy"), pairs(q -> link.transmit().at(q)), 32, 64, 15);
    Npy.writeComplex(
        folder.resolve("rx.npy"),
        pairs(q -> CommonOps_ZDRM.transpose(link.receive().at(q), null)),
        32,
        4,
        64);
    Configuration measured =
        load(
            "{base_station: {rx_elements: [2, 2]}, ris: {tx_channel: tx.npy, rx_channel: rx.npy}}");
    assertThat(Fixtures.steered(measured, 1).patterns())
        .isEqualTo(Fixtures.steered(elsewhere, 1).patterns());
    assertThat(SurfaceLink.of(measured.site()).receive().at(5).data)
        .isEqualTo(link.receive().at(5).data);
    assertThatThrownBy(() -> load("ris: {tx_channel: rx.npy}"))
        .hasMessageContainingAll("[32, 4, 64]", "[subcarrier][element][antenna] = [32, 64, 15]");
  }

  @Test
  void aCodebookOfPhasesOrStatesIsUsedAsItIs() throws IOException {
    Npy.writeReal(
        folder.resolve("phases.npy"),
        IntStream.range(0, 384).mapToDouble(i -> i / 200.0).toArray(),
        6,
        8,
        8);
    Configuration own = load("ris: {codebook: phases.npy}");
    assertThat(
            new BeamDesigner(DesignModel.of(own.site(), own.beams()))
                .design(UserBeams.configured(own.site(), own.users()))
                .patterns()
                .get(1)
                .phasesRad()[2])
        .isEqualTo(66 / 200.0);
    assertThatThrownBy(() -> load("ris: {codebook: phases.npy, phase_bits: 1}"))
        .hasMessageContaining("which the surface cannot take");
    Npy.writeIntegers(
        folder.resolve("states.npy"), IntStream.range(0, 384).map(i -> i % 4).toArray(), 6, 64);
    assertThat(
            load("ris: {codebook: states.npy, phase_bits: 2}").beams().codebook().get(0).states())
        .startsWith(0, 1, 2, 3, 0);
    Npy.writeIntegers(
        folder.resolve("matlab.npy"), IntStream.range(0, 384).map(i -> 1 + i % 2).toArray(), 6, 64);
    assertThatThrownBy(() -> load("ris: {codebook: matlab.npy, phase_bits: 1}"))
        .hasMessageContaining("numbered 0 to 1; subtract 1");
  }

  private Configuration load(String yaml) throws IOException {
    return Configuration.load(Files.writeString(folder.resolve("site.yaml"), yaml));
  }

  private static float[] pairs(IntFunction<ZMatrixRMaj> bySubcarrier) {
    double[] values =
        IntStream.range(0, 32)
            .mapToObj(bySubcarrier)
            .flatMapToDouble(matrix -> Arrays.stream(matrix.data))
            .toArray();
    var pairs = new float[values.length];
    IntStream.range(0, pairs.length).forEach(i -> pairs[i] = (float) values[i]);
    return pairs;
  }
}
