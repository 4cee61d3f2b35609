package periscope.sources.waveform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.formats.arrays.Npy;
import periscope.proto.RadioProto;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.service.replay.Replays;
import periscope.service.replay.Take;
import periscope.sources.samples.SampleFiles;

class TimeDomainTest {
  private static final OfdmSignals SIGNALS = new OfdmSignals(64, 16);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"64, 16, 0", "64, 16, 79", "100, 9, 37", "75, 25, 1"})
  void theEchoIsFoundForAnyLengthsAndTiming(int fft, int prefix, int lateBy) throws IOException {
    var signals = new OfdmSignals(fft, prefix);
    float[] pairs = signals.samples(4, lateBy);
    Npy.writeComplex(folder.resolve("iq.npy"), pairs, pairs.length / 4, 2);
    List<RadioProto.ScanReport> reports = replay("iq.npy", signals, signals.signal());
    assertThat(reports).hasSize(4).allSatisfy(OfdmSignals::assertEcho);
    assertThat(reports.get(3).getTimeNs() - reports.get(0).getTimeNs())
        .isEqualTo(3 * 100L * signals.samplesPerCpi());
  }

  @Test
  void anUntoldGapCostsOneCpi() throws IOException {
    float[] pairs = SIGNALS.samples(6, 11);
    int gapAt = 4 * (SIGNALS.samplesPerCpi() * 5 / 2 + 1);
    System.arraycopy(pairs, gapAt + 4 * 30, pairs, gapAt, pairs.length - gapAt - 4 * 30);
    Files.write(
        folder.resolve("iq.cf32"), OfdmSignals.bytes(Arrays.copyOf(pairs, pairs.length - 4 * 30)));
    CpiReader reader = take("iq.cf32", SIGNALS, SIGNALS.signal()).opener().open();
    assertThat(
            Replays.reports(
                new Take("test", SIGNALS.configuration(), OptionalDouble.empty(), () -> reader)))
        .hasSize(5)
        .allSatisfy(OfdmSignals::assertEcho);
    assertThat(reader.gaps()).isOne();
  }

  @Test
  void sigmfGivesTheRateTheStartAndTheGaps() throws IOException {
    Files.write(folder.resolve("iq.sigmf-data"), OfdmSignals.bytes(SIGNALS.samples(4, 0)));
    int gapAt = SIGNALS.samplesPerCpi() * 3 / 2;
    Files.writeString(
        folder.resolve("iq.sigmf-meta"),
        "{\"global\": {\"core:datatype\": \"cf32_le\", \"core:num_channels\": 2, \"core:sample_rate\": 1e7}, \"captures\": ["
            + "{\"core:sample_start\": 0, \"core:global_index\": 0, \"core:datetime\": \"1970-01-01T00:01:00Z\"}, {\"core:sample_start\": "
            + gapAt
            + ", \"core:global_index\": "
            + (gapAt + 10_000_000)
            + "}]}");
    assertThat(replay("iq.sigmf-meta", SIGNALS, new OfdmSignal(64, 16, OptionalDouble.empty(), 0)))
        .allSatisfy(OfdmSignals::assertEcho)
        .extracting(report -> report.getTimeNs() / 1_000_000_000)
        .containsExactly(60L, 61L, 61L);
  }

  @Test
  void wrongLengthsAreNamed() throws IOException {
    Files.write(
        folder.resolve("iq.cf32"), OfdmSignals.bytes(new OfdmSignals(60, 20).samples(2, 0)));
    assertThatThrownBy(() -> replay("iq.cf32", SIGNALS, SIGNALS.signal()))
        .hasMessageContaining("shows no symbols of 64 + 16 samples");
    assertThatThrownBy(
            () -> replay("iq.cf32", SIGNALS, new OfdmSignal(64, 10, OptionalDouble.of(10e6), 0)))
        .hasMessageContaining("radio.symbol_s is 0.000024");
  }

  private List<RadioProto.ScanReport> replay(String name, OfdmSignals signals, OfdmSignal told)
      throws IOException {
    return Replays.reports(take(name, signals, told));
  }

  private Take take(String name, OfdmSignals signals, OfdmSignal told) throws IOException {
    var options =
        new SampleFiles.Options(
            Optional.empty(),
            Optional.empty(),
            List.of(),
            Optional.empty(),
            Conventions.OURS,
            Optional.of(told),
            Optional.of(folder.resolve("sent.cf32")).filter(Files::exists));
    return SampleFiles.open(folder.resolve(name), base -> signals.configuration(), options);
  }

  @Test
  void theReferenceMayBeAFileOfItsOwn() throws IOException {
    float[] pairs = SIGNALS.samples(4, 9);
    for (int channel = 0; channel < 2; channel++) {
      var one = new float[pairs.length / 2];
      for (int i = 0; i < one.length; i++) {
        one[i] = pairs[i / 2 * 4 + 2 * channel + i % 2];
      }
      Files.write(folder.resolve(channel == 0 ? "sent.cf32" : "echo.cf32"), OfdmSignals.bytes(one));
    }
    assertThat(replay("echo.cf32", SIGNALS, SIGNALS.signal()))
        .hasSize(4)
        .allSatisfy(OfdmSignals::assertEcho);
  }

  @Test
  void clippingIsNamedBeforeTheTransformsHideIt() throws Exception {
    float[] pairs = SIGNALS.samples(4, 0);
    Files.write(folder.resolve("clean.cf32"), OfdmSignals.bytes(pairs));
    for (int i = 0; i < pairs.length; i++) {
      pairs[i] = i % 4 < 2 ? pairs[i] : Math.max(-0.25f, Math.min(0.25f, pairs[i]));
    }
    Files.write(folder.resolve("iq.cf32"), OfdmSignals.bytes(pairs));
    assertThat(Replays.logOf(() -> replay("clean.cf32", SIGNALS, SIGNALS.signal())))
        .doesNotContain("clipped");
    assertThat(Replays.logOf(() -> replay("iq.cf32", SIGNALS, SIGNALS.signal())))
        .contains("channel 1 is clipped");
  }
}
