package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.Child;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.dsp.SampleFormat;
import periscope.pipeline.Threads;
import periscope.proto.RadioProto;
import periscope.sim.Scene;
import periscope.sim.SimulatedRadio;
import periscope.wire.Endpoint;
import periscope.wire.RadioClient;

/** Two instances behind haproxy, publishing to a real Kafka broker. */
class ClusterIT {
  private static final List<String> SENSORS = List.of("north", "south");

  @TempDir Path folder;

  private final List<RadioProto.ScanReport> published = new ArrayList<>();

  @Test
  void whenAnInstanceIsKilledItsTracksAreBackOnTheTopicWithinTwoWindows() throws Exception {
    String haproxy = Fixtures.program("haproxy");
    int brokerPort = Fixtures.freePort();
    int balancerPort = Fixtures.freePort();
    String site =
        Files.writeString(
                folder.resolve("site.yaml"),
                "{beams: {method: steer}, outputs: ['kafka://127.0.0.1:"
                    + brokerPort
                    + "/tracks']}")
            .toString();
    Configuration configuration = Configuration.load(Path.of(site));
    var radios = new ArrayList<SimulatedRadio>();
    var answered = new AtomicLong();
    try (var first = new Served("--config", site);
        var second = new Served("--config", site);
        Child broker = broker(brokerPort);
        var unused =
            new Child(
                haproxy, "-db", "-f", balancer(balancerPort, first.started(), second.started()));
        var consumer =
            new KafkaConsumer<>(
                Map.<String, Object>of(
                    "bootstrap.servers",
                    "127.0.0.1:" + brokerPort,
                    "auto.offset.reset",
                    "earliest"),
                new StringDeserializer(),
                new ByteArrayDeserializer())) {
      consumer.assign(List.of(new TopicPartition("tracks", 0)));
      Scene circling =
          Fixtures.scene(
              "targets: [{position_m: [12, 100, 42], velocity_mps: [0, 9, 0], turn_mps2: 5, snr_db: 25}]");
      for (String sensor : SENSORS) {
        var radio =
            new SimulatedRadio(
                configuration,
                circling,
                new SimulatedRadio.Options(
                    Endpoint.loopback(balancerPort),
                    RadioClient.hello(sensor, Optional.empty()).build(),
                    SampleFormat.CF32,
                    1),
                seen -> answered.incrementAndGet());
        radios.add(radio);
        Threads.start(
            sensor, () -> assertThatCode(() -> radio.run(600)).doesNotThrowAnyException());
      }
      awaitTracks(consumer, Instant.now().plusSeconds(4));
      Served doomed = first.http.get("/api/sensors").json().isEmpty() ? second : first;
      doomed.child.process().destroyForcibly().waitFor();
      Instant killed = Instant.now();
      awaitTracks(consumer, killed.plusSeconds(2));

      // In the reports' own time, and so no test of this machine's speed.
      long windowNs =
          Math.round(configuration.tracker().scans() * configuration.site().scanS() * 1e9);
      for (String sensor : SENSORS) {
        long[] times = tracked(sensor, killed.minusSeconds(1)).toArray();
        assertThat(
                IntStream.range(1, times.length)
                    .mapToLong(i -> times[i] - times[i - 1])
                    .max()
                    .orElseThrow())
            .as(sensor)
            .isLessThan(2 * windowNs);
        assertThat(times[0]).isLessThan(unixNs(killed));
      }
      Served survivor = doomed.equals(first) ? second : first;
      assertThat(survivor.http.get("/api/sensors").json()).hasSize(2);

      broker.process().destroyForcibly().waitFor();
      long before = answered.get();
      Fixtures.await("reports without a broker", () -> answered.get() > before + 50);
    } finally {
      radios.forEach(SimulatedRadio::stop);
    }
  }

  private void awaitTracks(KafkaConsumer<String, byte[]> consumer, Instant after) throws Exception {
    Fixtures.await(
        "tracks on the topic",
        () -> {
          for (ConsumerRecord<String, byte[]> record : consumer.poll(Duration.ofMillis(200))) {
            published.add(RadioProto.ScanReport.parseFrom(record.value()));
            assertThat(published.get(published.size() - 1).getSensor()).isEqualTo(record.key());
          }
          return SENSORS.stream().allMatch(sensor -> tracked(sensor, after).findAny().isPresent());
        });
  }

  private LongStream tracked(String sensor, Instant after) {
    return published.stream()
        .filter(report -> report.getSensor().equals(sensor) && report.getTracksCount() > 0)
        .mapToLong(RadioProto.ScanReport::getTimeNs)
        .filter(ns -> ns > unixNs(after))
        .sorted();
  }

  private static long unixNs(Instant instant) {
    return Duration.between(Instant.EPOCH, instant).toNanos();
  }

  /** The shipped configuration, on this test's ports. */
  private String balancer(int port, Served first, Served second) throws IOException {
    return Files.writeString(
            folder.resolve("haproxy.cfg"),
            Files.readString(Path.of("docker/haproxy.cfg"))
                .replace("127.0.0.1:7410", "127.0.0.1:" + port)
                .replace(
                    "periscope-1:7410 check port 7411",
                    "127.0.0.1:" + first.port + " check port " + first.http.port())
                .replace(
                    "periscope-2:7410 check port 7411",
                    "127.0.0.1:" + second.port + " check port " + second.http.port()))
        .toString();
  }

  private Child broker(int port) throws Exception {
    int controllerPort = Fixtures.freePort();
    String settings =
        Files.writeString(
                folder.resolve("kafka.properties"),
                String.join(
                    "\n",
                    "process.roles=broker,controller",
                    "node.id=1",
                    "listeners=PLAINTEXT://127.0.0.1:"
                        + port
                        + ",CONTROLLER://127.0.0.1:"
                        + controllerPort,
                    "controller.listener.names=CONTROLLER",
                    "controller.quorum.voters=1@127.0.0.1:" + controllerPort,
                    "log.dirs=" + folder.resolve("kafka"),
                    "log.cleaner.enable=false"))
            .toString();
    Child.run(
        Child.java(
            "-XX:TieredStopAtLevel=1",
            "kafka.tools.StorageTool",
            "format",
            "-t",
            "AAAAAAAAAAAAAAAAAAAAAg",
            "-c",
            settings));
    return new Child(Child.java("-XX:TieredStopAtLevel=1", "-Xmx512m", "kafka.Kafka", settings));
  }
}
