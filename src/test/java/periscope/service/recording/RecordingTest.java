package periscope.service.recording;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Child;
import periscope.Fixtures;
import periscope.config.YamlFile;
import periscope.proto.RadioProto;
import periscope.service.Service;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Slot;
import periscope.service.replay.CpiReader;
import periscope.service.replay.Player;
import periscope.service.replay.RemoteSink;
import periscope.service.replay.Replays;
import periscope.service.replay.Take;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.site.UserChannels;
import periscope.sources.samples.Exports;
import periscope.sources.samples.SampleFiles;

class RecordingTest {
  /** With this cap a segment holds about three of the plain site's CPIs. */
  private static final long SMALL_CAP = 16 * 12_000;

  @TempDir Path folder;

  @Test
  void replayAndBothExportsGiveTheLiveReportsBitForBitAcrossAChangeOfPlan() throws Exception {
    var live = new ArrayList<RadioProto.ScanReport>();
    try (var recorder = new Recorder(folder.resolve("r"), Long.MAX_VALUE, false);
        var test = new TestService(Service.Options.local(), List.of(recorder), TestService.STEER)) {
      TestRadio radio =
          test.connect()
              .hello(RadioClient.hello("../north", Optional.of("s3cret")))
              .watching("leak_db: 10\n" + TestService.TARGET);
      live.addAll(radio.scan(5));
      radio.send(
          new UserChannels(
              2,
              2,
              15,
              32,
              Arrays.copyOf(Fixtures.channels(test.configuration, 2).pairs(), 2 * 2 * 15 * 32)));
      radio.use(radio.settled(2));
      live.addAll(radio.scan(3));
    }
    assertThat(Files.readString(folder.resolve("r/0001-___north/00000001.segment"), ISO_8859_1))
        .doesNotContain("s3cret");
    Take take = Recording.takes(folder.resolve("r")).get(0);
    assertThat(Replays.reports(take))
        .isEqualTo(live)
        .last()
        .satisfies(report -> assertThat(report.getTracksCount()).isOne());
    for (String name : List.of("a.npz", "a.sigmf-meta")) {
      Exports.write(take, folder.resolve(name));
      assertThat(
              Replays.reports(
                  SampleFiles.open(folder.resolve(name), own -> own, SampleFiles.Options.PLAIN)))
          .as(name)
          .isEqualTo(live);
      assertThatThrownBy(() -> Exports.write(take, folder.resolve(name)))
          .isInstanceOf(FileAlreadyExistsException.class);
    }

    var remote = new ArrayList<RadioProto.ScanReport>();
    try (var test = new TestService(TestService.STEER);
        var sink =
            new RemoteSink(
                Endpoint.loopback(test.service.port()),
                RadioClient.hello(take.sensor(), Optional.empty()),
                test.configuration,
                remote::add)) {
      new Player(Player.Options.WHOLE).play(take, sink, share -> {});
      sink.finish();
    }
    assertThat(remote).isEqualTo(live);

    Take other =
        take.under(
            take.configuration()
                .with(YamlFile.parse("", "{detector: {method: paper}, tracker: {method: paper}}")));
    assertThat(Replays.reports(other)).hasSameSizeAs(live).isNotEqualTo(live);
    assertThatThrownBy(
            () -> take.under(take.configuration().with(YamlFile.parse("", "radio: {symbols: 8}"))))
        .hasMessageContainingAll("64 symbols", "8 symbols");
  }

  @Test
  void numpyOpensTheExportAndSigmfInterleavesTheSameSamples() throws Exception {
    String python = Fixtures.python("numpy");
    Take take = Recording.takes(Path.of("src/test/resources/formats/recording-v1")).get(0);
    Exports.write(take, folder.resolve("a.npz"));
    Exports.write(take, folder.resolve("a.sigmf-meta"));
    assertThat(
            Child.run(
                    python,
                    "-c",
                    """
        import json, sys, numpy as np
        z, meta = np.load(sys.argv[1] + '.npz'), json.load(open(sys.argv[1] + '.sigmf-meta'))
        both = np.concatenate([z['received'], z['streams']], 1)
        flat = np.fromfile(sys.argv[1] + '.sigmf-data', '<c8').reshape(-1, meta['global']['core:num_channels'])
        print(both.shape, (np.moveaxis(both, 1, -1).reshape(flat.shape) == flat).all(), z['cpis'][3, [0, 3]], meta['captures'][3]['core:sample_start'])
        """,
                    folder.resolve("a").toString())
                .strip())
        .isEqualTo("(16, 3, 8, 8) True [4 1] 192");
  }

  /** These files were made by a released version. They must open, unchanged, for ever. */
  @ParameterizedTest
  @ValueSource(strings = {"recording-v1", "export-v1.npz", "export-v1.sigmf-meta"})
  void everyReleasedFormatStillOpens(String name) throws IOException {
    Path path = Path.of("src/test/resources/formats", name);
    List<RadioProto.ScanReport> reports =
        Replays.reports(
            Recording.isOne(path)
                ? Recording.takes(path).get(0)
                : SampleFiles.open(path, own -> own, SampleFiles.Options.PLAIN));
    assertThat(reports)
        .extracting(RadioProto.ScanReport::getLastSequence)
        .containsExactly(2L, 4L, 6L, 8L, 10L, 12L, 14L, 16L);
    assertThat(reports.get(7).getTracks(0).getPositionM(1)).isCloseTo(100, within(10.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"old.npz", "old.sigmf-meta"})
  void aThresholdIsKeptOnlyForTheDetectorThatItWasMadeFor(String name) throws IOException {
    Take old = Recording.takes(Path.of("src/test/resources/formats/recording-v1")).get(0);
    assertThat(old.threshold()).isEmpty();
    Exports.write(old, folder.resolve(name));
    assertThat(
            SampleFiles.open(folder.resolve(name), own -> own, SampleFiles.Options.PLAIN)
                .threshold())
        .hasValue(Fixtures.processing(old.configuration()).threshold());
  }

  @Test
  void everythingBeforeATornTailOpens() throws Exception {
    record(new DiskBudget(Long.MAX_VALUE, false), SegmentWriter.Disk.real(), 10);
    Path segment = segment(1);
    byte[] whole = Files.readAllBytes(segment);
    for (int cut : new int[] {1, 5, 3000, 4130}) {
      Files.write(segment, Arrays.copyOf(whole, whole.length - cut));
      assertThat(Replays.logOf(() -> assertThat(sequences()).hasSize(9))).contains("torn record");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 17, 40, 3000})
  void aDamagedSegmentIsNamedAndSkipped(int at) throws Exception {
    record(new DiskBudget(SMALL_CAP, false), SegmentWriter.Disk.real(), 9);
    byte[] bytes = Files.readAllBytes(segment(2));
    bytes[at] ^= 1;
    Files.write(segment(2), bytes);
    assertThat(Replays.logOf(() -> assertThat(sequences()).containsExactly(1L, 2L, 3L, 7L, 8L, 9L)))
        .contains("damaged segment " + segment(2));
  }

  @Test
  void aNewerFormatIsRefusedByName() throws Exception {
    record(new DiskBudget(SMALL_CAP, false), SegmentWriter.Disk.real(), 1);
    byte[] bytes = Files.readAllBytes(segment(1));
    bytes[Segment.MAGIC.length]++;
    Files.write(segment(1), bytes);
    assertThatThrownBy(this::sequences).hasMessageContaining("format version 2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theCapStopsTheRecordingOrDropsItsOldestSegments(boolean dropOldest) throws Exception {
    Faults faults = record(new DiskBudget(SMALL_CAP, dropOldest), SegmentWriter.Disk.real(), 100);
    try (Stream<Path> files = Files.walk(folder)) {
      assertThat(files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum())
          .isBetween(SMALL_CAP * 8 / 10, SMALL_CAP);
    }
    assertThat(sequences()).contains(dropOldest ? 100L : 1L).doesNotContain(dropOldest ? 1L : 100L);
    assertThat(faults.count(Fault.RECORDING_FULL))
        .isEqualTo(dropOldest ? 0 : 100 - sequences().size());
  }

  @Test
  void aFullDiskIsCountedAndTrackingGoesOn() throws Exception {
    Faults faults =
        record(
            new DiskBudget(Long.MAX_VALUE, false),
            file -> {
              throw new IOException("No space left on device");
            },
            20);
    assertThat(faults.count(Fault.RECORDING_FAILED)).isEqualTo(20);
  }

  @Test
  void aSlowDiskLosesCpisThatAreCountedAndNamedOnReplay() throws Exception {
    var diskWakes = new CompletableFuture<Boolean>();
    SegmentWriter.Disk asleep =
        file -> diskWakes.join() ? SegmentWriter.Disk.real().create(file) : null;
    try (var recorder = new Recorder(folder, new DiskBudget(Long.MAX_VALUE, false), asleep);
        var test = new TestService(Service.Options.local(), List.of(recorder), Fixtures.PLAIN)) {
      TestRadio radio = test.radio("north").watching("");
      radio.scan(520);
      assertThat(test.count(Fault.RECORDING_BEHIND, "north")).isEqualTo(8);
      diskWakes.complete(true);
      Fixtures.await(
          "the backlog", () -> Files.exists(segment(1)) && Files.size(segment(1)) > 100_000);
      radio.scan(1);
    }
    assertThat(Replays.logOf(() -> assertThat(sequences()).hasSize(513))).contains("lacks 8 CPIs");
  }

  @Test
  void aSecondRunOverwritesNothing() throws Exception {
    record(new DiskBudget(SMALL_CAP, true), SegmentWriter.Disk.real(), 5);
    record(new DiskBudget(SMALL_CAP, true), SegmentWriter.Disk.real(), 100);
    assertThat(Recording.takes(folder)).hasSize(2);
    assertThat(sequences()).containsExactly(1L, 2L, 3L, 4L, 5L);
  }

  @Test
  void aWindowLoopsWithTimeStillRising() throws Exception {
    record(new DiskBudget(Long.MAX_VALUE, false), SegmentWriter.Disk.real(), 20);
    List<RadioProto.ScanReport> reports =
        Replays.reports(
            Recording.takes(folder).get(0),
            new Player.Options(Double.POSITIVE_INFINITY, 0.045, 0.085, true));
    assertThat(reports)
        .extracting(RadioProto.ScanReport::getLastSequence)
        .hasSize(25)
        .startsWith(6L, 7L, 8L, 9L, 6L);
    assertThat(reports)
        .extracting(RadioProto.ScanReport::getTimeNs)
        .isSorted()
        .doesNotHaveDuplicates();
  }

  private Faults record(DiskBudget budget, SegmentWriter.Disk disk, int cpis) throws Exception {
    try (var recorder = new Recorder(folder, budget, disk);
        var test = new TestService(Service.Options.local(), List.of(recorder), Fixtures.PLAIN)) {
      test.radio("north").watching("").scan(cpis);
      return test.service.sensors().get(0).metrics().faults;
    }
  }

  private List<Long> sequences() throws IOException {
    return Replays.reports(Recording.takes(folder).get(0)).stream()
        .map(RadioProto.ScanReport::getLastSequence)
        .toList();
  }

  private Path segment(int number) {
    return folder.resolve("0001-north").resolve(Segment.name(number));
  }

  @Test
  void aGapThatWasNotedBeforeAFailedWriteIsNotNotedAgain() throws Exception {
    record(new DiskBudget(Long.MAX_VALUE, false), SegmentWriter.Disk.real(), 1);
    Take take = Recording.takes(folder).get(0);
    var slot = new Slot(0);
    try (CpiReader reader = take.opener().open()) {
      byte[] message = CpiCodec.message(reader.next(), false).toByteArray();
      System.arraycopy(message, 0, slot.reserve(message.length), 0, message.length);
      slot.plan = reader.plan();
    }
    var full = new AtomicBoolean(true);
    SegmentWriter.Disk disk =
        file ->
            java.nio.channels.Channels.newChannel(
                new java.io.FilterOutputStream(Files.newOutputStream(file)) {
                  @Override
                  public void write(byte[] bytes, int from, int count) throws IOException {
                    if (full.get() && count == slot.length()) {
                      throw new IOException("No space left on device");
                    }
                    out.write(bytes, from, count);
                  }
                });
    Path own = Files.createDirectory(folder.resolve("0002-north"));
    try (var writer =
        new SegmentWriter(
            own,
            Take.header("north", take.configuration(), take.processing(), false),
            new DiskBudget(Long.MAX_VALUE, false),
            disk)) {
      assertThatThrownBy(() -> writer.write(slot, 5)).hasMessageContaining("No space");
      writer.close();
      full.set(false);
      writer.write(slot, 7);
    }

    assertThat(Replays.logOf(() -> Replays.reports(Recording.takes(own).get(0))))
        .contains("lacks 5 CPIs", "lacks 2 CPIs");
  }
}
