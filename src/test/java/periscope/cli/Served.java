package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import periscope.Child;
import periscope.Fixtures;
import periscope.service.monitor.Http;

/** The packaged service in a process of its own, on free loopback ports. */
final class Served implements AutoCloseable {
  /**
   * The launcher would rebuild a jar that looks stale, so the tests run the one that was just made.
   */
  static final List<String> PERISCOPE =
      List.of(
          Child.java()[0],
          "--add-modules=jdk.incubator.vector",
          "-XX:+UseSerialGC",
          "-Xmx256m",
          "-XX:CompileCommand=quiet",
          "-XX:CompileCommand=dontinline,periscope.dsp.Vector*::*",
          "-Dperiscope.cache=target/test-cache",
          "-jar",
          "target/periscope.jar");

  final int port = Fixtures.freePort();
  final Http http;
  final Child child;

  Served(int httpPort, Map<String, String> environment, String... options) throws Exception {
    http = new Http(httpPort);
    child =
        new Child(
            environment,
            command(
                Stream.concat(
                        Stream.of("serve", "--port", "" + port, "--http-port", "" + httpPort),
                        Stream.of(options))
                    .toArray(String[]::new)));
  }

  Served(String... options) throws Exception {
    this(Fixtures.freePort(), Map.of(), options);
  }

  static String[] command(String... arguments) {
    return Stream.concat(PERISCOPE.stream(), Stream.of(arguments)).toArray(String[]::new);
  }

  Served started() throws Exception {
    Fixtures.await(
        "the service", () -> !child.process().isAlive() || child.err().contains("Taking CPIs"));
    assertThat(child.process().isAlive()).as(child.err()).isTrue();
    return this;
  }

  @Override
  public void close() throws IOException {
    child.close();
  }
}
