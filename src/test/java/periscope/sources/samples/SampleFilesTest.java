package periscope.sources.samples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.XZInputStream;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.formats.arrays.ArrayFiles;
import periscope.formats.arrays.NumberArray;
import periscope.formats.arrays.NumberType;
import periscope.formats.arrays.UnreadableFileException;
import periscope.lab.sim.Sky;
import periscope.service.TestService;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.service.replay.Replays;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.UserBeams;

class SampleFilesTest {
  private static final Configuration SITE =
      Fixtures.configuration(
          Fixtures.PLAIN,
          "{radio: {symbols: 5, subcarriers: 7}, base_station: {rx_elements: [2, 1]}}");

  @TempDir static Path folder;

  /** Unpacks what NumPy, SciPy and h5py wrote for sample_files.py. */
  @BeforeAll
  static void unpack() throws IOException {
    try (var archive =
        new TarArchiveInputStream(
            new XZInputStream(
                Files.newInputStream(Path.of("src/test/resources/sample-files.tar.xz"))))) {
      for (TarArchiveEntry entry; (entry = archive.getNextEntry()) != null; ) {
        if (!entry.isDirectory()) {
          Files.copy(archive, folder.resolve(Path.of(entry.getName()).getFileName()));
        }
      }
    }
  }

  private static Path file(String name) {
    return folder.resolve(name);
  }

  @Test
  void everyFormOfTheSameArrayGivesTheSameCpis() throws Exception {
    byte[] wanted = Files.readAllBytes(file("plain.cf32"));
    try (Stream<Path> all = Files.list(folder)) {
      List<Path> files =
          all.filter(path -> !path.getFileName().toString().startsWith("option-")).toList();
      assertThat(files).hasSizeGreaterThan(45);
      for (Path path : files) {
        assertThat(samples(path, SampleFiles.Options.PLAIN)).as(path.toString()).isEqualTo(wanted);
      }
    }
  }

  @Test
  void optionsNameTheVariableTheAxesAndTheConventions() throws Exception {
    byte[] wanted = Files.readAllBytes(file("plain.cf32"));
    assertThat(samples(file("option-variable.npz"), options("second", List.of(), Conventions.OURS)))
        .isEqualTo(wanted);
    assertThat(
            samples(
                file("option-axes.npy"),
                options(
                    null,
                    List.of(
                        Layout.Role.SUBCARRIER,
                        Layout.Role.SYMBOL,
                        Layout.Role.CPI,
                        Layout.Role.ANTENNA),
                    Conventions.OURS)))
        .isEqualTo(wanted);
    assertThat(
            samples(
                file("option-conventions.npy"),
                options(null, List.of(), new Conventions(true, true, true))))
        .isEqualTo(wanted);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      option-axes.npy | has the shape [7, 5, 3, 2], but the configuration needs [CPI, antenna, symbol, subcarrier] = [any, 2, 5, 7]; it would fit with --axes subcarrier,symbol,cpi,antenna
      option-variable.npz | holds first, second; name one with --variable
      option-none.npy | does not hold plain numbers
      """)
  void withoutThemTheMessageSaysWhichIsNeeded(String name, String message) throws Exception {
    Path path = file(name);
    assertThatThrownBy(() -> samples(path, SampleFiles.Options.PLAIN))
        .isInstanceOf(UnreadableFileException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "c8.npy",
        "stored.npz",
        "v7.mat",
        "v6.mat",
        "v73.mat",
        "v73-chunked.mat",
        "archive.sigmf.gz",
        "archive.sigmf.xz",
        "archive.sigmf.zip",
        "latest-third-gzip.h5"
      })
  void aFileThatIsCutShortIsRefused(String name, @TempDir Path other) throws Exception {
    byte[] bytes = Files.readAllBytes(file(name));
    Path cut = Files.write(other.resolve(name), Arrays.copyOf(bytes, bytes.length * 2 / 3));
    assertThatThrownBy(() -> samples(cut, SampleFiles.Options.PLAIN))
        .isInstanceOf(UnreadableFileException.class)
        .hasMessageContaining("cut short");
  }

  @Test
  void aFileLargerThanTheHeapIsReadInPlace(@TempDir Path other) throws IOException {
    Path sparse = other.resolve("large.cf32");
    long samples = 70L * 6_000_000;
    try (FileChannel channel =
        FileChannel.open(
            sparse,
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE,
            StandardOpenOption.SPARSE)) {
      channel.write(
          ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putFloat(3).putFloat(4).flip(),
          8 * (samples - 1));
    }
    NumberArray array =
        Layout.arrange(
            ArrayFiles.open(sparse, Optional.empty(), Optional.empty()).open(""),
            List.of(),
            2,
            SITE.site().radio());
    assertThat(array.shape()).containsExactly(6_000_000, 2, 5, 7);
    assertThat(array.im(array.placeOf(samples - 1))).isEqualTo(4);
  }

  @Test
  void withASurfaceAFileIsTakenToFollowTheDesignedPlan(@TempDir Path other) throws Exception {
    Configuration site = Fixtures.configuration(TestService.STEER);
    BeamPlan plan =
        new BeamDesigner(DesignModel.of(site.site(), site.beams()))
            .design(UserBeams.configured(site.site(), site.users()));
    Sky sky = Fixtures.sky(site, Fixtures.scene(TestService.TARGET), plan);
    try (OutputStream received = Files.newOutputStream(other.resolve("y.cf32"));
        OutputStream streams = Files.newOutputStream(other.resolve("x.cf32"))) {
      for (int i = 0; i < 48; i++) {
        Cpi cpi = sky.dwell(plan, i % 6, i * 0.01);
        received.write(cpi.received.array(), 0, cpi.received.lengthBytes());
        streams.write(cpi.streams.array(), 0, cpi.streams.lengthBytes());
      }
    }
    assertThatThrownBy(
            () ->
                SampleFiles.open(other.resolve("y.cf32"), base -> site, SampleFiles.Options.PLAIN))
        .hasMessageContainingAll("--streams", "enabled: false");
    var options =
        new SampleFiles.Options(
            Optional.empty(),
            Optional.of(other.resolve("x.cf32").toString()),
            List.of(),
            Optional.empty(),
            Conventions.OURS,
            Optional.empty(),
            Optional.empty());
    assertThat(
            Replays.reports(SampleFiles.open(other.resolve("y.cf32"), base -> site, options))
                .get(7)
                .getTracks(0)
                .getPositionM(1))
        .isCloseTo(113, within(2.0));
  }

  @Property(tries = 300, seed = "1")
  void halfPrecisionIsExact(
      @ForAll @IntRange(max = 1023) int fraction,
      @ForAll @IntRange(min = 1, max = 30) int exponent) {
    assertThat((double) NumberType.half((short) (0x8000 | exponent << 10 | fraction)))
        .isEqualTo(-(1 + fraction / 1024.0) * Math.pow(2, exponent - 15));
  }

  private static SampleFiles.Options options(
      String variable, List<Layout.Role> axes, Conventions conventions) {
    return new SampleFiles.Options(
        Optional.ofNullable(variable),
        Optional.empty(),
        axes,
        Optional.empty(),
        conventions,
        Optional.empty(),
        Optional.empty());
  }

  private static byte[] samples(Path file, SampleFiles.Options options) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (CpiReader reader = SampleFiles.open(file, base -> SITE, options).opener().open()) {
      for (Cpi cpi; (cpi = reader.next()) != null; ) {
        for (int i = 0; i < cpi.received.count(); i++) {
          bytes.write(
              ByteBuffer.allocate(8)
                  .order(ByteOrder.LITTLE_ENDIAN)
                  .putFloat(cpi.received.re(i) + 0f)
                  .putFloat(cpi.received.im(i) + 0f)
                  .array());
        }
      }
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"v114", "latest"})
  void aNewerComplexTypeOfHdf5IsNamedWithItsCure(String version) {
    assertThatThrownBy(
            () ->
                SampleFiles.open(
                    Path.of("src/test/resources/formats/complex-" + version + ".h5"),
                    base -> base,
                    SampleFiles.Options.PLAIN))
        .hasMessageContaining("Write it without libver")
        .hasMessageNotContaining("damaged");
  }
}
