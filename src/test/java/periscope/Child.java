package periscope;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process that a test started. Its output goes to files, and it ends with the test. */
public final class Child implements AutoCloseable {
  private final Process process;
  private final Path out = Files.createTempFile("periscope-test", ".out");
  private final Path err = Files.createTempFile("periscope-test", ".err");

  public Child(String... command) throws IOException {
    this(Map.of(), command);
  }

  public Child(Map<String, String> environment, String... command) throws IOException {
    var builder =
        new ProcessBuilder(command).redirectOutput(out.toFile()).redirectError(err.toFile());
    builder.environment().remove("PERISCOPE_TOKEN");
    builder.environment().putAll(environment);
    process = builder.start();
  }

  /** Runs a command that must succeed, and returns its standard output. */
  public static String run(String... command) throws IOException, InterruptedException {
    try (var child = new Child(command)) {
      assertThat(child.status()).as(child.err()).isZero();
      return child.out();
    }
  }

  /** Returns the command for a JVM with this one's class path. */
  public static String[] java(String... arguments) {
    return Stream.concat(
            Stream.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path")),
            Stream.of(arguments))
        .toArray(String[]::new);
  }

  public int status() throws InterruptedException {
    assertThat(process.waitFor(120, TimeUnit.SECONDS)).as("the process ended").isTrue();
    return process.exitValue();
  }

  public String out() throws IOException {
    return Files.readString(out);
  }

  public String err() throws IOException {
    return Files.readString(err);
  }

  public Process process() {
    return process;
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Files.deleteIfExists(out);
    Files.deleteIfExists(err);
  }
}
