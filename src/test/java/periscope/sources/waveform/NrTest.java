package periscope.sources.waveform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static periscope.sources.waveform.CellCapture.FFT;
import static periscope.sources.waveform.CellCapture.SUBCARRIERS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.dsp.Decibels;
import periscope.dsp.SampleFormat;
import periscope.proto.RadioProto;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.service.replay.LocalSink;
import periscope.service.replay.Replays;
import periscope.service.replay.Take;
import periscope.service.wire.ReportCodec;
import periscope.sources.bridge.Bridge;
import periscope.sources.bridge.GnuRadioStream;
import periscope.sources.samples.Exports;
import periscope.sources.samples.IqFiles;
import periscope.sources.samples.SampleFiles;

@Tag("long")
class NrTest {
  @TempDir Path folder;
  private final CellCapture cell = new CellCapture();

  @ParameterizedTest
  @CsvSource({"15e3, D, 0", "30e3, DDDSU, 40e-6", "60e3, DDDSU, -40e-6", "120e3, DSU, 0"})
  void aStrongEchoIsOneTrackOnAnyCell(double spacingHz, String pattern, double clockError)
      throws IOException {
    cell.spacingHz = spacingHz;
    cell.pattern = pattern;
    cell.rate = 1 + clockError;
    cell.echoDb = -10;
    assertOneTrack(Replays.reports(take(file(), site(), FFT * spacingHz)));
  }

  @ParameterizedTest
  @CsvSource({"1, 0.37", "1, -5.8", "0.8138, 0.37", "1.63, 70.4"})
  void anOffsetAtAnyRateCostsNothingUnderAStrongLeak(double rate, double offset)
      throws IOException {
    cell.rate = rate;
    cell.offsetInSubcarriers = offset;
    cell.leakDb = 35;
    cell.referenceDb = 55;
    assertSnrNear(cell.echoDb, 2);
  }

  @Test
  void aWindowedTransmitterCostsNothingUnderAStrongLeak() throws IOException {
    cell.windowed = 8;
    cell.leakDb = 40;
    cell.referenceDb = 60;
    assertSnrNear(cell.echoDb, 2);
  }

  @Test
  void aReflectionInTheReferenceMakesNoGhost() throws IOException {
    cell.reflection = 0.56;
    cell.echoDb = -10;
    assertSnrNear(cell.echoDb, 2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.4})
  void aNoisyReferenceUnderAStrongLeakIsRebuilt(double reflection) throws IOException {
    cell.referenceDb = 20;
    cell.leakDb = 45;
    cell.reflection = reflection;
    cell.offsetInSubcarriers = 0.2;
    assertSnrNear(cell.echoDb, 3);
  }

  @Test
  void anEchoFromThreePrefixesAwayLosesWhatIsStated() throws IOException {
    cell.delay = 54;
    double lossDb = Decibels.of(site().site().radio().keptShare(cell.rangeM()));
    assertThat(lossDb).isBetween(-2.0, -1.0);
    assertSnrNear(cell.echoDb + lossDb, 1.5);
  }

  @ParameterizedTest
  @CsvSource({"700, 0", "-700, 0", "2108, 0.025"})
  void channelsThatStartApartOrSlipAreAligned(int slip, double atS) throws IOException {
    cell.slip = slip;
    cell.slipS = atS;
    assertSnrNear(cell.echoDb, 2);
  }

  @Test
  void anIdleCellDoesNotCostTheId() throws IOException {
    cell.spacingHz = 15e3;
    cell.cpis = 60;
    cell.idleFromS = 0.15;
    cell.echoDb = -29;
    List<RadioProto.ScanReport> reports = Replays.reports(take(file(), site(), cell.rateHz()));
    assertThat(reports.get(reports.size() - 1).getTracksList()).hasSize(1);
    assertThat(
            reports.stream()
                .flatMap(report -> report.getTracksList().stream())
                .map(RadioProto.Track::getId)
                .distinct())
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"cs8, 301, 0.95", "cu8, 88, -4.3"})
  void oneChannelOfEightBitsIsSensedOnLtesPilots(String ending, int number, double offset)
      throws IOException {
    cell.spacingHz = 15e3;
    cell.pattern = "D";
    cell.lteCell = number;
    cell.offsetInSubcarriers = offset;
    cell.leakDb = 15;
    cell.echoDb = 0;
    float[] samples = cell.samples();
    var bytes = new byte[samples.length];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (Math.round(samples[i] / 2) + (ending.equals("cu8") ? 128 : 0));
    }
    Path file = Files.write(folder.resolve("cell." + ending), bytes);
    Configuration site = site().with(YamlFile.parse("", "radio: {subcarriers: 145}"));

    assertOneTrack(
        Replays.reports(
            SampleFiles.open(file, base -> site, options(cell.rateHz(), NrSignal.NO_REFERENCE))));
    assertThat(IqFiles.survey(file, options(cell.rateHz(), 0)).table().markdown())
        .contains("LTE, number " + number, "with no reference");
    assertThatThrownBy(() -> take(file, site, cell.rateHz()))
        .hasMessageContaining("holds one channel");
  }

  @Test
  void aSurveyNamesWhatACaptureHoldsAndItsConfigurationFindsTheEcho() throws IOException {
    cell.rate = 0.8138;
    cell.offsetInSubcarriers = 0.37;
    cell.leakDb = 20;
    Path file = file();
    CellSurvey survey = IqFiles.survey(file, options(cell.rateHz(), 0));

    assertThat(survey.table().markdown())
        .contains("5G NR", "30 kHz", "DDDSU")
        .containsPattern(" 11\\.(09|1|11) kHz")
        .containsPattern("SNR +\\| 4[45]\\.")
        .containsPattern("noise +\\| (19|20)\\.");
    assertOneTrack(
        Replays.reports(take(file, Fixtures.configuration(survey.yaml()), cell.rateHz())));
  }

  @Test
  void anExportKeepsWhatWasSent() throws IOException {
    Take take = take(file(), site(), cell.rateHz());
    for (String name : List.of("cell.npz", "cell.sigmf-meta")) {
      Exports.write(take, folder.resolve(name));
      Take back = SampleFiles.open(folder.resolve(name), base -> base, SampleFiles.Options.PLAIN);
      assertThat(Replays.reports(back)).isEqualTo(Replays.reports(take));
    }
  }

  @Test
  void anotherNumerologyIsAnsweredWithItsSettings() throws IOException {
    Path file = file();
    cell.spacingHz = 15e3;
    Take take = take(file, site(), FFT * 30e3);
    assertThatThrownBy(() -> Replays.reports(take))
        .hasMessageContaining("subcarrier_spacing_hz: 30000, symbol_s: 3.57143e-05");
    assertThatThrownBy(() -> take(file, site(), 2e6))
        .hasMessageContaining("do not fit a sample rate of 2 MHz");
  }

  @Test
  @Timeout(120)
  void anOffTuneCellAtAnotherRateWhoseChannelsSlipIsTrackedLiveFromGnuRadio() throws Exception {
    cell.rate = 0.8138;
    cell.offsetInSubcarriers = 2.37;
    cell.slip = 300;
    cell.cpis = 16;
    byte[] bytes = OfdmSignals.bytes(cell.samples());
    var reports = new ArrayList<RadioProto.ScanReport>();

    try (var context = new ZContext()) {
      ZMQ.Socket sink = context.createSocket(SocketType.XPUB);
      String address = "tcp://127.0.0.1:" + sink.bindToRandomPort("tcp://127.0.0.1");
      CpiReader reader =
          options(cell.rateHz(), 0)
              .ofdm()
              .orElseThrow()
              .read(
                  site(),
                  Conventions.OURS,
                  new GnuRadioStream(address, 2, SampleFormat.CF32, cell.rateHz(), () -> false),
                  address);
      sink.recv();
      for (int at = 0; at < bytes.length; at += 1 << 18) {
        sink.send(Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + (1 << 18))));
      }
      try (reader) {
        Bridge.run(
            reader,
            () ->
                new LocalSink(
                    new Take("live", site().reduced(), OptionalDouble.empty(), () -> reader),
                    report -> reports.add(ReportCodec.encode(report))),
            cell.cpis - 1);
      }
    }

    assertOneTrack(reports);
  }

  /** DDDSU sends in 52 of 70 symbols. */
  private void assertSnrNear(double elementDb, double withinDb) throws IOException {
    List<RadioProto.ScanReport> reports = Replays.reports(take(file(), site(), cell.rateHz()));
    assertOneTrack(reports);
    assertThat(
            Decibels.of(
                reports.subList(6, 12).stream()
                    .mapToDouble(report -> report.getPlots(0).getStatistic())
                    .average()
                    .orElseThrow()))
        .isCloseTo(elementDb + Decibels.of(208 * 12 * cell.blocksInUse), within(withinDb));
  }

  private void assertOneTrack(List<RadioProto.ScanReport> reports) {
    assertThat(reports).hasSizeBetween(cell.cpis - 1, cell.cpis);
    assertThat(reports.subList(6, 12))
        .allSatisfy(
            report -> {
              assertThat(report.getTracksCount()).isOne();
              assertThat(report.getPlots(0).getRangeM())
                  .isCloseTo(cell.rangeM(), within(0.1 * site().site().radio().rangeResolutionM()));
              assertThat(report.getPlots(0).getRangeRateMps()).isCloseTo(-10, within(0.5));
            });
  }

  private Configuration site() {
    return Fixtures.configuration(
        Fixtures.PLAIN,
        String.format(
            Locale.ROOT,
            "{radio: {subcarriers: %d, subcarrier_spacing_hz: %f, symbols: %d, guard_symbols: 0, symbol_s: %e, cyclic_prefix_s: %e}, scan: {range_m: {from: 10, to: %f}, range_rate_mps: {from: -20, to: 20}}}",
            SUBCARRIERS,
            cell.spacingHz,
            Math.round(140 * cell.spacingHz / 15e3),
            15 / 14.0 / cell.spacingHz,
            18.0 / FFT / cell.spacingHz,
            Math.max(1.1 * cell.rangeM(), 9e6 / cell.spacingHz)));
  }

  private Path file() throws IOException {
    return Files.write(folder.resolve("cell.cf32"), OfdmSignals.bytes(cell.samples()));
  }

  private static Take take(Path file, Configuration site, double rateHz) throws IOException {
    return SampleFiles.open(file, base -> site, options(rateHz, 0));
  }

  private static SampleFiles.Options options(double rateHz, int reference) {
    return new SampleFiles.Options(
        Optional.empty(),
        Optional.empty(),
        List.of(),
        Optional.empty(),
        Conventions.OURS,
        Optional.of(new NrSignal(OptionalDouble.of(rateHz), reference, OptionalDouble.empty())),
        Optional.empty());
  }
}
