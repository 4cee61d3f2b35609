package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.dsp.SampleFormat;
import periscope.site.Site;

class CellBenchTest {
  @Test
  void aNarrowCellIsTimedFromMemoryAndFromZeroMq(@TempDir Path folder) throws IOException {
    Path site = folder.resolve("cell.yaml");
    Files.writeString(
        site,
        Files.readString(Path.of("config/n78.yaml")).replace("3276", "132").replace("390", "20"));
    var out = new StringWriter();
    var printer = new PrintWriter(out, true);
    assertThat(
            Main.run(
                printer, printer, "bench", "--nr", "--config", site.toString(), "--seconds", "0.1"))
        .as("%s", out)
        .isZero();
    assertThat(out.toString())
        .contains(
            "2 channels of CF32 at 7.68 MS/s",
            "From memory",
            "From a ZeroMQ sink",
            "follow the cell live");
  }

  @Test
  void aMachineThatIsTooSmallIsToldWhatWouldFit() {
    Site site =
        Configuration.load(Path.of("config/n78.yaml"))
            .with(YamlFile.parse("four", "base_station: {rx_elements: [4, 1]}"))
            .site();
    assertThat(CellBench.advice(site, SampleFormat.CF32, 2, 1.25))
        .isEqualTo("This machine can follow the cell live.");
    // A second of signal takes 1 s of work and 0.6 s in the socket.
    assertThat(CellBench.advice(site, SampleFormat.CF32, 1, 0.625))
        .contains("reference: 1", "guard_symbols: 112", "49 MHz", "2.0 times")
        .doesNotContain("CI16");
    assertThat(CellBench.advice(site, SampleFormat.CF32, 4, 0.8))
        .contains("CI16")
        .doesNotContain("guard_symbols");
  }
}
