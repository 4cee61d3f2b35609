package periscope.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.Child;
import periscope.Fixtures;
import periscope.lab.sim.SimulatedSurface;
import periscope.proto.RadioProto;
import periscope.service.TestService;
import periscope.service.recording.Recording;
import periscope.service.replay.Replays;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.service.wire.ReportCodec;

class PackageIT {
  @TempDir Path folder;

  @Test
  void theArchiveRunsTheDemoFromAnywhereInASmallHeap() throws Exception {
    try (Stream<Path> built = Files.list(Path.of("target"))) {
      Child.run(
          Fixtures.program("tar"),
          "-xzf",
          built
              .filter(path -> path.toString().endsWith(".tar.gz"))
              .findFirst()
              .orElseThrow()
              .toString(),
          "--strip-components=1",
          "-C",
          folder.toString());
    }
    assertThat(folder.resolve("config/opensourceris.yaml")).exists();
    assertThat(folder.resolve("THIRD-PARTY.txt"))
        .content()
        .contains("io.netty:netty-handler", "leaflet", "Apache")
        .doesNotContain("junit");
    Path link =
        Files.createSymbolicLink(
            Files.createDirectory(folder.resolve("a bin")).resolve("periscope"),
            Path.of("../periscope"));
    assertThat(Child.run(link.toString(), "--version")).matches("periscope \\d+\\.\\d+\\.\\d+\n");
    try (var demo =
        new Child(
            Map.of("PERISCOPE_JAVA_OPTS", "-Xmx256m", "_JAVA_OPTIONS", "-XX:+UseParallelGC"),
            link.toString(),
            "demo",
            "--seconds",
            "3.1",
            "--http-port",
            "0")) {
      assertThat(demo.status()).as(demo.err()).isZero();
      assertThat(demo.out())
          .containsPattern("3\\.\\d s +sum rate \\d+ bits a symbol +latency")
          .containsPattern("drone 1 .* #\\d+ .* m/s");
      assertThat(demo.err()).contains("vector kernels", "Watch it at http://127.0.0.1:");
    }
  }

  @Test
  void theLauncherOpensAnyPathInAnAsciiLocale() throws Exception {
    // The shell makes the name, since this JVM's own locale may not be able to.
    String script =
        "f=\"$0/$(printf 'K\\303\\266ln').yaml\"; cp config/plain.yaml \"$f\"; ./periscope check --config \"$f\"";
    try (var check =
        new Child(
            Map.of("LC_ALL", "C"),
            "sh",
            "-c",
            script + "; s=$?; rm \"$f\"; exit $s",
            folder.toString())) {
      assertThat(check.status()).as(check.err()).isZero();
    }
  }

  @Test
  @Tag("long")
  void theLauncherSharesClassesAndStartsWithoutADamagedArchive() throws Exception {
    assertThat(classesLoadedWithTheCache()).contains("periscope.cli.Main source: file:");
    classesLoadedWithTheCache();
    Path archive;
    try (Stream<Path> entries = Files.list(folder)) {
      archive =
          entries
              .filter(path -> path.getFileName().toString().startsWith("classes-"))
              .findFirst()
              .orElseThrow()
              .resolve("classes.jsa");
    }
    for (int waitedS = 0; waitedS < 120 && !Files.exists(archive); waitedS++) {
      Thread.sleep(1000);
    }
    assertThat(classesLoadedWithTheCache())
        .contains("periscope.cli.Main source: shared objects file");

    byte[] bytes = Files.readAllBytes(archive);
    Arrays.fill(bytes, bytes.length / 2, bytes.length / 2 + 4096, (byte) 7);
    Files.delete(archive);
    Files.write(archive, bytes);
    assertThat(classesLoadedWithTheCache()).contains("periscope.cli.Main source: file:");
  }

  private String classesLoadedWithTheCache() throws Exception {
    var environment =
        Map.of("PERISCOPE_CACHE", folder.toString(), "PERISCOPE_JAVA_OPTS", "-Xlog:class+load");
    try (var replay = new Child(environment, "./periscope", "replay", "--help")) {
      assertThat(replay.status()).as(replay.err()).isZero();
      return replay
          .out()
          .lines()
          .filter(line -> line.contains("periscope.cli.Main source"))
          .findFirst()
          .orElseThrow();
    }
  }

  @Test
  void aHeapThatIsTooSmallIsNamedWithItsCure() throws Exception {
    Path large = Files.writeString(folder.resolve("large.yaml"), "ris: {elements: [64, 64]}");
    try (var check =
        new Child(
            Map.of("PERISCOPE_JAVA_OPTS", "-Xmx32m"),
            "./periscope",
            "check",
            "--config",
            large.toString())) {
      assertThat(check.status()).isOne();
      assertThat(check.err())
          .contains("PERISCOPE_JAVA_OPTS=-Xmx")
          .doesNotContain("OutOfMemoryError");
    }
  }

  @Test
  void theJarWorksWithoutFlagsAndSaysHowToBeFast() throws Exception {
    try (var plain =
        new Child(
            Child.java()[0],
            "-jar",
            "target/periscope.jar",
            "replay",
            "src/test/resources/formats/recording-v1")) {
      assertThat(plain.status()).isZero();
      assertThat(plain.out()).contains("track #1");
      assertThat(plain.err()).contains("scalar kernels", "--add-modules jdk.incubator.vector");
    }
  }

  @Test
  @Tag("long")
  void overTlsAndWithATokenItRecordsDrivesItsSurfaceAndStopsCleanly() throws Exception {
    Fixtures.program("curl");
    String key = folder.resolve("key.pem").toString();
    String certificate = folder.resolve("cert.pem").toString();
    Child.run(
        Fixtures.program("openssl"),
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-keyout",
        key,
        "-out",
        certificate,
        "-subj",
        "/CN=test",
        "-addext",
        "subjectAltName=IP:127.0.0.1");
    var selects = new AtomicInteger();
    Map<String, String> token = Map.of("PERISCOPE_TOKEN", "s3cret");
    try (var surface =
        new SimulatedSurface(
            secureSocket(key, certificate), command -> selects.incrementAndGet())) {
      String site =
          Files.writeString(
                  folder.resolve("site.yaml"),
                  "{beams: {method: steer}, ris: {controller: 'tls://127.0.0.1:"
                      + surface.port()
                      + "'}}")
              .toString();
      try (var served =
          new Served(
                  Fixtures.freePort(),
                  token,
                  "--config",
                  site,
                  "--tls-cert",
                  certificate,
                  "--tls-key",
                  key,
                  "--tls-ca",
                  certificate,
                  "--record",
                  folder.resolve("r").toString())
              .started()) {
        String live;
        try (var radio =
            new Child(
                token,
                Served.command(
                    "simulate",
                    "--to",
                    "tls://127.0.0.1:" + served.port,
                    "--tls-ca",
                    certificate,
                    "--config",
                    site,
                    "--seconds",
                    "0.9",
                    "--speed",
                    "max",
                    "--format",
                    "ci16",
                    "--json"))) {
          assertThat(radio.status()).as(radio.err()).isZero();
          live = radio.out();
        }
        assertThat(live.lines())
            .hasSizeGreaterThanOrEqualTo(15)
            .last()
            .asString()
            .contains("position_m");
        assertThat(selects).hasValueGreaterThan(45);
        try (Socket https =
            new Endpoint("127.0.0.1", served.http.port(), true, Optional.of(Path.of(certificate)))
                .connect(Duration.ofSeconds(60))) {
          https
              .getOutputStream()
              .write(
                  "GET /metrics HTTP/1.0\r\nAuthorization: Bearer s3cret\r\n\r\n".getBytes(UTF_8));
          assertThat(new String(https.getInputStream().readAllBytes(), UTF_8))
              .contains("periscope_cpis_processed_total{sensor=\"simulated\"}");
        }
        Child.run("docker/healthcheck", "" + served.http.port());
        RadioProto.Hello hello = RadioClient.hello("x", Optional.of("s3cret")).build();
        assertThatThrownBy(
                () -> new RadioClient(Endpoint.loopback(served.port), hello, message -> {}))
            .isInstanceOf(IOException.class);
        assertThatThrownBy(
                () ->
                    new RadioClient(
                        new Endpoint("127.0.0.1", served.port, true, Optional.empty()),
                        hello,
                        message -> {}))
            .hasMessageContaining("certif");

        served.child.process().destroy();
        assertThat(served.child.status()).isZero();
        assertThat(served.child.err())
            .doesNotContain("s3cret", HexFormat.of().formatHex("s3cret".getBytes(UTF_8)));
        assertThat(
                Replays.reports(Recording.takes(folder.resolve("r")).get(0)).stream()
                    .map(ReportCodec::json))
            .isEqualTo(live.lines().toList());
      }
    }
  }

  @Test
  @Tag("long")
  void thePythonExamplesRun() throws Exception {
    String python = Fixtures.python("numpy", "google.protobuf");
    Map<String, String> environment = Map.of("PYTHONDONTWRITEBYTECODE", "1");
    try (var test = new TestService(Files.readString(Path.of("config/plain.yaml")));
        var radio =
            new Child(
                environment,
                python,
                "src/examples/radio.py",
                "--port",
                "" + test.service.port(),
                "--cpis",
                "50")) {
      assertThat(radio.status()).as(radio.err()).isZero();
      assertThat(radio.out()).contains("0.4 s: track 1 at 114 m, -15 m/s");
    }
    int port = Fixtures.freePort();
    try (var controller =
            new Child(environment, python, "src/examples/controller.py", "--port", "" + port);
        var test =
            new TestService(
                TestService.STEER, "ris: {controller: 'tcp://127.0.0.1:" + port + "'}")) {
      assertThat(Fixtures.next(test.radio("north").ready).getBeam()).isZero();
      assertThat(controller.out()).contains("showing 64 phases");
    }
  }

  @Test
  void aProgramOutsideTheCheckoutBuildsAgainstThePlainJar() throws Exception {
    String version = Child.run(Served.command("--version")).strip().replace(' ', '-');
    Path jar = Files.copy(Path.of("target", version + ".jar"), folder.resolve("library.jar"));
    Path program =
        Files.copy(Path.of("src/examples/Embedded.java"), folder.resolve("Embedded.java"));

    String out =
        Child.run(
            Child.java()[0],
            "-cp",
            jar + File.pathSeparator + Files.readString(Path.of("target/runtime.classpath")),
            program.toString(),
            "config/plain.yaml");

    assertThat(out).endsWith("track 1 at 114 m\n");
    assertThat(entries(jar))
        .allMatch(name -> name.matches("(periscope/|META-INF/).*|\\w+\\.proto"));
    assertThat(entries(Path.of("target", version + "-sources.jar")))
        .contains("periscope/api/RadarChain.java");
    assertThat(entries(Path.of("target", version + "-javadoc.jar")))
        .contains("periscope/api/RadarChain.html");
  }

  private static List<String> entries(Path jar) throws IOException {
    try (var zip = new ZipFile(jar.toFile())) {
      return zip.stream().map(ZipEntry::getName).toList();
    }
  }

  private ServerSocket secureSocket(String key, String certificate) throws Exception {
    Path bundle = folder.resolve("both.p12");
    Child.run(
        Fixtures.program("openssl"),
        "pkcs12",
        "-export",
        "-inkey",
        key,
        "-in",
        certificate,
        "-out",
        bundle.toString(),
        "-passout",
        "pass:x");
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(bundle.toFile(), new char[] {'x'}), new char[] {'x'});
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context
        .getServerSocketFactory()
        .createServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }

  @Test
  void aSiteTooLargeForTheHeapAndAFullDiskAreSaidAtOnce() throws Exception {
    Path large =
        Files.writeString(
            folder.resolve("large.yaml"),
            "radio: {subcarriers: 3276, subcarrier_spacing_hz: 30e3, symbols: 512}");
    try (var serve =
            new Child(
                Map.of("PERISCOPE_JAVA_OPTS", "-Xmx128m"),
                "./periscope",
                "serve",
                "--port",
                "0",
                "--http-port",
                "0",
                "--config",
                large.toString());
        var full = new Child("sh", "-c", "./periscope check > /dev/full")) {
      assertThat(serve.status()).isEqualTo(2);
      assertThat(serve.err()).contains("PERISCOPE_JAVA_OPTS=-Xmx").doesNotContain("Taking CPIs");
      assertThat(full.status()).isOne();
      assertThat(full.err()).contains("the output is not whole");
    }
  }
}
