package periscope.service.control;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Threads;
import periscope.site.Surface;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.SurfacePattern;

/** Runs the driver against a model of the board's firmware, on a pseudo-terminal. */
class OpenSourceRisDriverTest {
  private static final List<Surface.State> STATES = Surface.uniformStates(1);

  @TempDir Path folder;

  private final class Board implements AutoCloseable {
    volatile String pattern = "0".repeat(64);
    volatile boolean mute;
    private final Process terminal;

    Board() throws Exception {
      terminal =
          new ProcessBuilder(Fixtures.program("socat"), "pty,raw,echo=0,link=" + device(), "stdio")
              .start();
      Fixtures.await("the device", () -> Files.exists(Path.of(device())));
      Threads.start(
          "firmware",
          () ->
              new BufferedReader(new InputStreamReader(terminal.getInputStream(), US_ASCII))
                  .lines()
                  .forEach(this::obey));
    }

    private void obey(String line) {
      pattern = line.matches("!0x[0-9A-F]{64}") ? line.substring(3) : pattern;
      say(
          mute
              ? ""
              : line.startsWith("!0x")
                  ? "#OK\n"
                  : line.equals("?Pattern")
                      ? "#0X" + pattern + "\n"
                      : line.equals("?SerialNo") ? "#SerNo:  12\n" : "");
    }

    void say(String text) {
      new PrintStream(terminal.getOutputStream(), true, US_ASCII).append(text).flush();
    }

    @Override
    public void close() {
      terminal.destroy();
      terminal.onExit().join();
    }
  }

  @Test
  void theLastElementIsTheFirstBit() {
    assertThat(OpenSourceRisDriver.hex(only(255))).isEqualTo("8" + "0".repeat(63));
    assertThat(OpenSourceRisDriver.hex(only(16))).isEqualTo("0".repeat(59) + "10000");
  }

  @Test
  void aResetIsFoundByReadingBackAndSilenceByTheTimeout() throws Exception {
    var driver = new OpenSourceRisDriver(device(), Duration.ofSeconds(1));
    try (var board = new Board()) {
      driver.open();
      driver.load(1, List.of(only(0), only(255)));
      driver.select(1, 1);
      assertThat(board.pattern).startsWith("80");
      board.pattern = "0".repeat(64);
      board.say("\nOpen Source RIS\n#READY!\n");
      assertThatThrownBy(driver::check).hasMessageContaining("another pattern");
      board.mute = true;
      assertThatThrownBy(() -> driver.select(1, 0)).hasMessageContaining("did not answer");
    } finally {
      driver.close();
    }
  }

  @Test
  void aBoardThatIsUnpluggedGetsItsPatternAgainOnItsReturn() throws Exception {
    var ready = new LinkedBlockingQueue<Integer>();
    var owner =
        new SurfaceController.Owner() {
          @Override
          public void release(BeamPlan plan) {}

          @Override
          public void beamReady(long planId, int beam, long waitedNs) {
            ready.add(beam);
          }
        };
    BeamPlan plan = Fixtures.steered(Configuration.load(Path.of("config/opensourceris.yaml")), 1);
    try (var controller =
        new SurfaceController(
            device(),
            new OpenSourceRisDriver(device(), Duration.ofSeconds(5)),
            new Faults(new SimpleMeterRegistry(), ""))) {
      controller.handTo(owner);
      controller.offer(owner, plan);
      for (int beam = 0; beam < 2; controller.select(owner, ++beam)) {
        try (var board = new Board()) {
          assertThat(Fixtures.next(ready)).isEqualTo(beam);
          assertThat(board.pattern).isEqualTo(OpenSourceRisDriver.hex(plan.patterns().get(beam)));
        }
        Fixtures.await("the loss to be noticed", () -> !controller.up());
      }
    }
  }

  private String device() {
    return folder.resolve("ttyRIS").toString();
  }

  private static SurfacePattern only(int element) {
    return SurfacePattern.ofStates(
        IntStream.range(0, 256).map(i -> i == element ? 1 : 0).toArray(), STATES);
  }
}
