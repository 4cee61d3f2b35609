package periscope.signal.waveform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.io.replay.Conventions;
import periscope.io.replay.Replays;
import periscope.io.replay.Take;
import periscope.io.samples.Exports;
import periscope.io.samples.SampleFiles;
import periscope.proto.RadioProto;
import periscope.signal.dsp.Fft;
import periscope.site.Radio;

class NrTest {
  private static final int FFT = 256;
  private static final int SUBCARRIERS = 144;
  private static final int DELAY_SAMPLES = 9;
  private static final int CPIS = 14;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"15e3, D, 0", "30e3, DDDSU, 40e-6", "60e3, DDDSU, -40e-6", "120e3, DSU, 0"})
  void aStrongEchoIsOneTrackOnAnyCell(double spacingHz, String pattern, double clockError)
      throws IOException {
    Configuration site = site(spacingHz);
    List<RadioProto.ScanReport> reports =
        Replays.reports(take(capture(spacingHz, pattern, clockError), site, FFT * spacingHz));
    assertThat(reports).hasSizeBetween(CPIS - 1, CPIS);
    assertThat(reports.subList(6, 12))
        .allSatisfy(
            report -> {
              assertThat(report.getTracksCount()).isOne();
              assertThat(report.getPlots(0).getRangeM())
                  .isCloseTo(
                      DELAY_SAMPLES * Radio.LIGHT_MPS / (2 * FFT * spacingHz),
                      within(0.1 * site.site().radio().rangeResolutionM()));
              assertThat(report.getPlots(0).getRangeRateMps()).isCloseTo(-10, within(0.5));
            });
  }

  @Test
  void anExportKeepsWhatWasSent() throws IOException {
    Take take = take(capture(30e3, "DDDSU", 0), site(30e3), FFT * 30e3);
    for (String name : List.of("cell.npz", "cell.sigmf-meta")) {
      Exports.write(take, folder.resolve(name));
      Take back = SampleFiles.open(folder.resolve(name), base -> base, SampleFiles.Options.PLAIN);
      assertThat(Replays.reports(back)).isEqualTo(Replays.reports(take));
    }
  }

  @Test
  void anotherNumerologyIsAnsweredWithItsSettings() throws IOException {
    Take take = take(capture(30e3, "DDDSU", 0), site(15e3), FFT * 30e3);
    assertThatThrownBy(() -> Replays.reports(take))
        .hasMessageContaining("subcarrier_spacing_hz: 30000, symbol_s: 3.57143e-05");
    assertThatThrownBy(() -> take(folder.resolve("cell.cf32"), site(30e3), 25e6))
        .hasMessageContaining("30.72");
  }

  private static Configuration site(double spacingHz) {
    return Fixtures.configuration(
        Fixtures.PLAIN,
        String.format(
            Locale.ROOT,
            "{radio: {subcarriers: %d, subcarrier_spacing_hz: %f, symbols: %d, guard_symbols: 0, symbol_s: %e}, scan: {range_m: {from: 10, to: %f}, range_rate_mps: {from: -20, to: 20}}}",
            SUBCARRIERS,
            spacingHz,
            Math.round(140 * spacingHz / 15e3),
            15 / 14.0 / spacingHz,
            9e6 / spacingHz));
  }

  private static Take take(Path file, Configuration site, double rateHz) throws IOException {
    return SampleFiles.open(
        file,
        base -> site,
        new SampleFiles.Options(
            Optional.empty(),
            Optional.empty(),
            List.of(),
            Optional.empty(),
            Conventions.OURS,
            Optional.of(new NrSignal(OptionalDouble.of(rateHz), 0)),
            Optional.empty()));
  }

  /**
   * A noisy reference, and a leak with an echo. The clock's error drops or repeats a sample now and
   * then.
   */
  private Path capture(double spacingHz, String pattern, double clockError) throws IOException {
    var random = new SplittableRandom(1);
    float[] sent = downlink(spacingHz, pattern, random);
    var both = new float[4 * (sent.length / 2 - 2000)];
    for (int t = 0; t < both.length / 4; t++) {
      int now = 2 * (int) (777 + t * (1 + clockError));
      int then = now - 2 * DELAY_SAMPLES;
      double turn = 4 * Math.PI * 10 * 3.5e9 / Radio.LIGHT_MPS * t / (FFT * spacingHz);
      for (int part = 0; part < 2; part++) {
        double echo =
            sent[then + part] * Math.cos(turn)
                + (2 * part - 1) * sent[then + 1 - part] * Math.sin(turn);
        both[4 * t + part] = (float) (sent[now + part] + 0.1 * random.nextGaussian());
        both[4 * t + 2 + part] =
            (float) (3 * sent[now + part] + 0.3 * echo + 12 * random.nextGaussian());
      }
    }
    return Files.write(folder.resolve("cell.cf32"), OfdmSignals.bytes(both));
  }

  /** QPSK on a third of the band, elsewhere in each slot. */
  private static float[] downlink(double spacingHz, String pattern, SplittableRandom random) {
    int scale = (int) (spacingHz / 15e3);
    var pairs = new float[2 * (CPIS * 150 * scale * FFT + 3000)];
    var fft = new Fft(FFT);
    for (int symbol = 0, at = 0, from = 0; at < pairs.length; symbol++) {
      from = symbol % 14 == 0 ? 12 * random.nextInt(9) - SUBCARRIERS / 2 : from;
      char kind = pattern.charAt(symbol / 14 % pattern.length());
      fft.clear();
      for (int i = 0; i < 96 && (kind == 'D' || (kind == 'S' && symbol % 14 < 10)); i++) {
        fft.pairs[Math.floorMod(2 * from + i, 2 * FFT)] = random.nextBoolean() ? 1 : -1;
      }
      fft.backward();
      for (int i = -2 * (18 + (symbol % (7 * scale) == 0 ? 2 * scale : 0));
          i < 2 * FFT && at < pairs.length;
          i++) {
        pairs[at++] = fft.pairs[Math.floorMod(i, 2 * FFT)];
      }
    }
    return pairs;
  }
}
