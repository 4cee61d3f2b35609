package periscope.sources.samples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.service.replay.CpiReader;
import periscope.service.replay.Replays;
import periscope.sources.waveform.OfdmSignals;

/** Each sample of the file holds its own index, and a CPI is ten samples and 10 ms long. */
class CapturesTest {
  private static final Configuration SITE =
      Fixtures.configuration(
          Fixtures.PLAIN,
          "{radio: {symbols: 2, subcarriers: 5, symbol_s: 0.005, guard_symbols: 0}, scan: {range_rate_mps: {from: -1, to: 1}}}");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'sample_start': 13}                                              | 13@0 23@10 33@20
      {}, {'sample_start': 20, 'global_index': 50}                      | 0@0 10@10 20@50 30@60
      {}, {'sample_start': 14, 'global_index': 27}                      | 0@0 17@30 27@40 37@50
      {}, {'sample_start': 14, 'global_index': 16}                      | 0@0 18@20 28@30
      {'global_index': 90}, {'sample_start': 14, 'global_index': 0}     | 0@0 14@20 24@30 34@40
      {}, {'sample_start': 20, 'datetime': '1970-01-01T00:00:02.5Z'}    | 0@0 10@10 20@2500 30@2510
      {}, {'sample_start': 24, 'datetime': '1970-01-01T00:00:02.5Z'}    | 0@0 10@10 24@2500 34@2510
      {}, {'sample_start': 24, 'datetime': '1970-01-01T00:00:00.025Z'}  | 0@0 10@10 20@20 30@30
      {}, {'sample_start': 20, 'datetime': '1970-01-01T00:00:00Z'}      | 0@0 10@10 20@20 30@30
      {'header_bytes': 8}, {'sample_start': 20, 'header_bytes': 24}     | 1@0 11@10 24@20 34@30
      {'datetime': '1970-01-01 01:00:07+0100', 'sample_start': 30}      | 30@7000
      {'datetime': '1970-01-01t00:00:07,25z', 'sample_start': 30}       | 30@7250
      """)
  void cpisStartWhereAndWhenTheCapturesSay(String captures, String firstSamplesAtMs)
      throws IOException {
    assertThat(String.join(" ", read(meta(captures)))).isEqualTo(firstSamplesAtMs);
  }

  @Test
  void anotherCarrierIsNamedWithItsEffect() throws Exception {
    assertThat(Replays.logOf(() -> read(meta("{'frequency': 3.5e9}")))).doesNotContain("frequency");
    assertThat(
            Replays.logOf(
                () -> read(meta("{'frequency': 3.5e9}, {'sample_start': 20, 'frequency': 7e9}"))))
        .contains("core:frequency 7 GHz", "2.0 times");
  }

  @Test
  void messagesNameTheCause() {
    assertThatThrownBy(() -> read(" ")).hasMessageEndingWith("is empty");
    assertThatThrownBy(() -> read("{/* note */}"))
        .hasMessageContaining("not valid JSON")
        .hasMessageNotContaining("ALLOW");
    assertThatThrownBy(() -> read(meta("{'datetime': '2025-05-20T12:00:00'}")))
        .hasMessageContaining("time zone");
    assertThatThrownBy(() -> read(meta("{'sample_start': 9}, {}"))).hasMessageContaining("order");
  }

  private static String meta(String captures) {
    return ("{'global': {'datatype': 'cf32_le'}, 'captures': [" + captures + "]}")
        .replaceAll("'(?!global'|captures')(\\w+)':", "'core:$1':")
        .replace('\'', '"');
  }

  private List<String> read(String meta) throws IOException {
    var pairs = new float[2 * 47];
    IntStream.range(0, 47).forEach(i -> pairs[2 * i] = i);
    Files.write(folder.resolve("x.sigmf-data"), OfdmSignals.bytes(pairs));
    Path file = Files.writeString(folder.resolve("x.sigmf-meta"), meta);
    var cpis = new ArrayList<String>();
    try (CpiReader reader =
        SampleFiles.open(file, base -> SITE, SampleFiles.Options.PLAIN).opener().open()) {
      for (Cpi cpi; (cpi = reader.next()) != null; ) {
        assertThat(cpi.received.re(9)).isEqualTo(cpi.received.re(0) + 9);
        cpis.add((int) cpi.received.re(0) + "@" + cpi.timeNs / 1_000_000);
      }
    }
    return cpis;
  }
}
