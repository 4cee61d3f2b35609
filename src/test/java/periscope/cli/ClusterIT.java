package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import periscope.Child;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.dsp.SampleFormat;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.lab.sim.SimulatedRadio;
import periscope.proto.RadioProto;
import periscope.service.Tap;
import periscope.service.monitor.Http;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.Threads;
import periscope.service.publish.FusionPresence;
import periscope.service.publish.Publisher;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.site.Location;
import periscope.site.Vec3;
import periscope.tracking.fusion.Look;
import periscope.tracking.fusion.Masts;

/** Several instances of the service and of fusion, around a real Kafka broker. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class ClusterIT {
  private static final List<String> SENSORS = List.of("north", "south");

  @TempDir Path folder;

  @TempDir static Path brokerFolder;
  private static Broker broker;

  private final List<RadioProto.ScanReport> published = new ArrayList<>();

  @BeforeAll
  static void start() throws Exception {
    broker = new Broker(brokerFolder);
    broker.create("scans", "snappy");
    broker.create("tracks", "zstd");
  }

  @AfterAll
  static void stop() throws IOException {
    broker.close();
  }

  @Test
  @Order(1)
  void whenAFusingInstanceIsKilledAnotherGoesOnWithItsIdsAcrossTiles() throws Exception {
    List<Location> row = Masts.row(3);
    var display = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    var sentNs = new AtomicLong();
    var shown = new ConcurrentLinkedQueue<Shown>();
    Threads.start("display", () -> listen(display, sentNs, shown));
    Files.writeString(
        folder.resolve("client.properties"),
        Broker.SASL + "session.timeout.ms=6000\nheartbeat.interval.ms=300\n");
    Path site =
        Files.writeString(
            folder.resolve("network.yaml"),
            "{fusion: {enabled: true, tile_m: 150}, service: {kafka_properties: client.properties}, outputs: ['kafka://127.0.0.1:"
                + broker.saslPort
                + "/scans', 'asterix://127.0.0.1:"
                + display.getLocalPort()
                + "'], location: "
                + Configuration.yaml(Masts.ORIGIN)
                + ", sensors: {"
                + IntStream.range(0, 3)
                    .mapToObj(
                        i -> "mast-" + i + ": {location: " + Configuration.yaml(row.get(i)) + "}")
                    .collect(Collectors.joining(", "))
                + "}}");
    Configuration configuration = Configuration.load(site);
    // One drone circles over the corner of four tiles. Another comes first and leaves, so that a
    // fresh start would give another id.
    Flight circling = Flight.through(new Vec3(165, 0, 46), new Vec3(0, 15, 0), 15, 0, 20);
    var visitor = new AtomicReference<>(List.of(Flight.through(Masts.CENTRE, Vec3.ZERO, 0, 0, 20)));
    var faults = new Faults(new SimpleMeterRegistry(), "");
    String[] fuse = Served.command("fuse", "--config", site.toString());
    try (display;
        var presence = FusionPresence.of(configuration).orElseThrow();
        var publisher = new Publisher(configuration.outputs().get(0), configuration, faults);
        var scans = broker.reader("scans");
        var fused = broker.reader("scans-fused")) {
      Tap tap = publisher.attachFused(configuration.fusion().orElseThrow(), true);
      Thread masts =
          Threads.start(
              "masts",
              () -> {
                long startNs = System.nanoTime();
                for (int scan = 0;
                    !Thread.currentThread().isInterrupted();
                    Threads.sleepUntil(startNs + ++scan * 60_000_000L)) {
                  for (Look look :
                      Masts.ideal(
                          Masts.network(row), visitor.get(), scan * 0.06, scan * 0.06 + 0.05)) {
                    sentNs.set(look.timeNs());
                    tap.onReport(
                        new Report(
                            look.sensor(),
                            scan,
                            look.timeNs(),
                            List.of(),
                            List.of(),
                            0,
                            Optional.of(look),
                            List.of()));
                  }
                }
              });
      try {
        Fixtures.await("scans by way of SASL", () -> !scans.poll(Duration.ofMillis(200)).isEmpty());
        assertThat(presence.getAsBoolean()).isFalse();
        try (var first = new Child(fuse)) {
          awaitPictures(fused, 1, picture -> picture.getTracksCount() == 1);
          visitor.set(List.of(circling));
          try (var second = new Child(fuse)) {
            Fixtures.await("the second instance", () -> second.err().contains("Fusing 3 sensors"));
            awaitPictures(fused, 40, picture -> follows(picture, circling));
            Fixtures.await("a service to yield its displays", presence::getAsBoolean);
            var http =
                new Http(
                    Integer.parseInt(
                        second
                            .err()
                            .replaceFirst(
                                "(?s).*dashboard is at http://127.0.0.1:(\\d+).*", "$1")));
            Fixtures.await(
                "the picture on its port",
                () -> http.get("/api/fusion/report").json().path("tracks").size() == 1);
            assertThat(http.get("/health").body()).startsWith("ok");
            Fixtures.await(
                "its metrics",
                () ->
                    http.get("/metrics")
                        .body()
                        .contains("periscope_fusion_in_step{mast=\"mast-2\"} 1"));
            first.process().destroyForcibly().waitFor();
            long killedNs = sentNs.get();

            awaitPictures(
                fused,
                100,
                picture -> picture.getTimeNs() > killedNs + 3e9 && follows(picture, circling));

            assertThat(
                    published.stream()
                        .filter(picture -> follows(picture, circling))
                        .map(picture -> picture.getTracks(0).getId())
                        .distinct())
                .singleElement()
                .isNotEqualTo(1L);
            second.process().destroy();
            assertThat(second.status()).as(second.err()).isZero();
            assertLeftAndCompacted();
            long id = published.get(published.size() - 1).getTracks(0).getId();
            // The takeover leaves a backlog of 6 s or more, of which a display may get the last 3.
            assertThat(shown)
                .filteredOn(one -> one.number == 0x8000 + id)
                .anyMatch(one -> one.timeS < killedNs * 1e-9)
                .anyMatch(one -> one.timeS > killedNs * 1e-9 + 3)
                .allMatch(one -> one.last || one.ageS < 5);
          }
        }
      } finally {
        masts.interrupt();
      }
    }
  }

  private static void assertLeftAndCompacted() throws Exception {
    try (Admin admin = broker.admin()) {
      var changelog =
          new ConfigResource(ConfigResource.Type.TOPIC, "periscope-scans-fused-tiles-changelog");
      assertThat(
              admin.describeConsumerGroups(List.of("periscope-scans-fused")).all().get().values())
          .singleElement()
          .matches(group -> group.members().isEmpty());
      assertThat(
              admin
                  .describeConfigs(List.of(changelog))
                  .all()
                  .get()
                  .get(changelog)
                  .get("segment.ms")
                  .value())
          .isEqualTo("60000");
    }
  }

  /** An ASTERIX message, and how far it lagged the masts when it came. */
  private record Shown(int number, boolean last, double timeS, double ageS) {}

  private static void listen(DatagramSocket display, AtomicLong sentNs, Collection<Shown> shown) {
    try {
      for (var packet = new DatagramPacket(new byte[64], 64); ; ) {
        display.receive(packet);
        ByteBuffer block = ByteBuffer.wrap(packet.getData());
        double timeS = (block.getInt(7) & 0xffffff) / 128.0;
        shown.add(
            new Shown(
                Short.toUnsignedInt(block.getShort(29)),
                (block.get(32) & 0x40) != 0,
                timeS,
                sentNs.get() * 1e-9 - timeS));
      }
    } catch (IOException expected) {
      // The test is over.
    }
  }

  private static boolean follows(RadioProto.ScanReport picture, Flight flight) {
    return picture.getTracksCount() == 1
        && Vec3.of(picture.getTracks(0).getPositionMList())
                .minus(flight.positionAt(picture.getTimeNs() * 1e-9))
                .groundNorm()
            < 10;
  }

  private void awaitPictures(
      KafkaConsumer<String, byte[]> consumer, int count, Predicate<RadioProto.ScanReport> wanted)
      throws Exception {
    Fixtures.await(
        "fused pictures",
        () -> {
          for (ConsumerRecord<String, byte[]> record : consumer.poll(Duration.ofMillis(200))) {
            published.add(RadioProto.ScanReport.parseFrom(record.value()));
          }
          return published.stream().filter(wanted).count() >= count;
        });
  }

  /** It kills the broker, and so comes last. */
  @Test
  @Order(2)
  void whenAnInstanceIsKilledItsTracksAreBackOnTheTopicWithinTwoWindows() throws Exception {
    String haproxy = Fixtures.program("haproxy");

    int balancerPort = Fixtures.freePort();
    String site =
        Files.writeString(
                folder.resolve("site.yaml"),
                "{beams: {method: steer}, outputs: ['kafka://127.0.0.1:"
                    + broker.port
                    + "/tracks']}")
            .toString();
    Configuration configuration = Configuration.load(Path.of(site));
    var radios = new ArrayList<SimulatedRadio>();
    var answered = new AtomicLong();
    try (var first = new Served("--config", site);
        var second = new Served("--config", site);
        var unused =
            new Child(
                haproxy, "-db", "-f", balancer(balancerPort, first.started(), second.started()));
        var consumer = broker.reader("tracks")) {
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
      Instant settled = Instant.now().plusSeconds(4);
      awaitTracks(consumer, () -> settled);
      // A cold service lags its radios, and what it has not reported would count as the outage.
      awaitTracks(consumer, () -> Instant.now().minusMillis(300));
      Served doomed = first.http.get("/api/sensors").json().isEmpty() ? second : first;
      doomed.child.process().destroyForcibly().waitFor();
      Instant killed = Instant.now();
      awaitTracks(consumer, () -> killed.plusSeconds(2));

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

      broker.child.process().destroyForcibly().waitFor();
      long before = answered.get();
      Fixtures.await("reports without a broker", () -> answered.get() > before + 50);
    } finally {
      radios.forEach(SimulatedRadio::stop);
    }
  }

  private void awaitTracks(KafkaConsumer<String, byte[]> consumer, Supplier<Instant> after)
      throws Exception {
    Fixtures.await(
        "tracks on the topic",
        () -> {
          for (ConsumerRecord<String, byte[]> record : consumer.poll(Duration.ofMillis(200))) {
            published.add(RadioProto.ScanReport.parseFrom(record.value()));
            assertThat(published.get(published.size() - 1).getSensor()).isEqualTo(record.key());
          }
          return SENSORS.stream()
              .allMatch(sensor -> tracked(sensor, after.get()).findAny().isPresent());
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
}
