package periscope;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.service.pipeline.Processing;
import periscope.site.SurfaceLink;
import periscope.site.UserChannels;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.UnusableChannelsException;
import periscope.site.beam.UserBeams;

/** What tests of every package need. */
public final class Fixtures {
  /** A small radar without a surface, which calibrates in a moment. */
  public static final String PLAIN =
      """
      radio: {subcarriers: 32, subcarrier_spacing_hz: 720e3, symbols: 16, guard_symbols: 19, symbol_s: 2.857142857e-4}
      base_station: {position_m: [0, 0, 0], rx_elements: [1, 1]}
      ris: {enabled: false}
      """;

  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private Fixtures() {}

  /** Returns the defaults under layers of YAML. */
  public static Configuration configuration(String... layers) {
    Configuration configuration = Configuration.defaults();
    for (String layer : layers) {
      configuration = configuration.with(YamlFile.parse("test.yaml", layer));
    }
    return configuration;
  }

  public static Processing processing(Configuration configuration) {
    return Processing.calibrated(
        configuration.site(), configuration.detector(), configuration.tracker());
  }

  public static Scene scene(String yaml) {
    return Scene.of(YamlFile.parse("scene.yaml", yaml));
  }

  public static UserChannels channels(Configuration configuration, long id) {
    return UserChannels.lineOfSight(configuration.site(), configuration.users().positionsM())
        .scattered(id, 0.01, new SplittableRandom(id));
  }

  public static UserBeams users(Configuration configuration, UserChannels channels) {
    try {
      return new UserBeams(configuration.site(), channels, configuration.users());
    } catch (UnusableChannelsException e) {
      throw new AssertionError(e);
    }
  }

  /** Returns steered beams for channels with scatter, or a plain radar's only plan. */
  public static BeamPlan steered(Configuration configuration, long id) {
    if (configuration.site().plain()) {
      return BeamPlan.plain(configuration.site());
    }
    var designer =
        new BeamDesigner(
            DesignModel.of(configuration.site(), configuration.beams().withGuards(List.of())));
    UserBeams users = users(configuration, channels(configuration, id));
    return designer.plan(designer.initial(users), users).issued(id, true);
  }

  public static Sky sky(Configuration configuration, Scene scene, BeamPlan plan) {
    return new Sky(
        configuration.site(),
        configuration.site().plain() ? null : SurfaceLink.of(configuration.site()),
        scene,
        plan,
        false);
  }

  /**
   * Waits for something that another thread or process does. The patience is no measure of speed.
   */
  public static void await(String what, Callable<Boolean> happened) throws Exception {
    for (long endNs = System.nanoTime() + PATIENCE.toNanos(); !happened.call(); Thread.sleep(10)) {
      assertThat(System.nanoTime() - endNs).as("waiting for " + what).isNegative();
    }
  }

  public static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    return Objects.requireNonNull(
        queue.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS), "nothing came");
  }

  public static int freePort() throws IOException {
    try (var probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  /** Returns an outside program's path. Without it the test is skipped, but fails under CI. */
  public static String program(String name) {
    return need(name + " is not installed", onPath(name).findFirst());
  }

  /** Returns a Python that can import these modules. */
  public static String python(String... modules) {
    return need(
        "no python3 has " + String.join(", ", modules),
        onPath("python3")
            .filter(
                python -> {
                  try (var probe =
                      new Child(python, "-c", "import " + String.join(", ", modules))) {
                    return probe.status() == 0;
                  } catch (IOException | InterruptedException e) {
                    return false;
                  }
                })
            .findFirst());
  }

  private static Stream<String> onPath(String name) {
    return Stream.concat(
            Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1)),
            Stream.of("/usr/bin", "/usr/sbin"))
        .map(folder -> Path.of(folder, name))
        .filter(Files::isExecutable)
        .map(Path::toString);
  }

  private static String need(String reason, Optional<String> found) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(found).as(reason).isPresent();
    }
    Assumptions.assumeTrue(found.isPresent(), reason);
    return found.orElseThrow();
  }
}
