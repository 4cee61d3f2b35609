package periscope.service.publish;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import periscope.Child;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.config.Output;
import periscope.service.Tap;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Report;
import periscope.service.replay.Replays;
import periscope.site.Location;
import periscope.site.Vec3;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Track;
import us.hebi.matlab.mat.types.Source;

class OutputsTest {
  private static final Location LOCATION = new Location(-33.9, -70.7, 500, 90);
  private static final long NOON_NS =
      Duration.between(Instant.EPOCH, Instant.parse("2025-05-20T12:00:00.5Z")).toNanos();
  private static final List<Double> SPREAD = List.of(9.0, 0.0, 0.0, 0.0, 16.0, 0.0, 0.0, 0.0, 4.0);

  /** With +y to the east, this is 100 m east and 20 m north, flying west and a little south. */
  private static final Track TRACK =
      new Track(
          7,
          50,
          new Vec3(-20, 100, 40),
          new Vec3(2.5, -10, 0),
          SPREAD,
          SPREAD,
          true,
          310,
          Kind.ROTORCRAFT,
          Optional.empty(),
          "",
          List.of(),
          false);

  private final Faults faults = new Faults(new SimpleMeterRegistry(), "");

  @Test
  void tsharkDecodesTheAsterixOfATracksWholeLife(@TempDir Path folder) throws Exception {
    String tshark = Fixtures.program("tshark");
    List<byte[]> blocks = datagrams("asterix", "?sac=25&sic=3", "north");
    // A pcap file of raw IPv4, with each block in a UDP packet to the usual port.
    ByteBuffer capture =
        ByteBuffer.allocate(24 + blocks.size() * (44 + blocks.get(0).length))
            .putInt(0xa1b2c3d4)
            .putInt(0x00020004)
            .putLong(0)
            .putInt(65535)
            .putInt(101);
    for (byte[] block : blocks) {
      capture
          .putLong(0)
          .putInt(28 + block.length)
          .putInt(28 + block.length)
          .putShort((short) 0x4500)
          .putShort((short) (28 + block.length))
          .putInt(0)
          .putInt(0x40110000)
          .putInt(0x7f000001)
          .putInt(0x7f000001)
          .putShort((short) 8600)
          .putShort((short) 8600)
          .putShort((short) (8 + block.length))
          .putShort((short) 0)
          .put(block);
    }
    Path file = Files.write(folder.resolve("a.pcap"), capture.array());
    List<Map<String, Double>> records =
        Arrays.stream(
                Child.run(tshark, "-n", "-r", file.toString(), "-T", "pdml").split("<packet>", -1))
            .skip(1)
            .map(
                packet -> {
                  assertThat(packet).doesNotContain("malformed");
                  return Pattern.compile(
                          "name=\"asterix\\.062_(?:V\\d+_\\d+_)?(\\w+)\"[^>]* show=\"([-\\d.ex]+)\"")
                      .matcher(packet)
                      .results()
                      .collect(
                          Collectors.toMap(
                              field -> field.group(1),
                              field ->
                                  field.group(2).startsWith("0x")
                                      ? (double) Integer.decode(field.group(2))
                                      : Double.parseDouble(field.group(2)),
                              (a, b) -> a));
                })
            .toList();
    assertThat(records).hasSize(4);
    assertThat(records.get(0))
        .containsAllEntriesOf(
            Map.of(
                "010_SAC",
                25.0,
                "010_SIC",
                3.0,
                "070_VALUE",
                43200.5,
                "100_X",
                100.0,
                "100_Y",
                20.0,
                "185_VX",
                -10.0,
                "185_VY",
                -2.5,
                "040_VALUE",
                1.0,
                "080_CST",
                1.0));
    assertThat(records.get(0))
        .containsAllEntriesOf(
            Map.of("080_MON", 1.0, "080_MRH", 1.0, "080_SRC", 2.0, "080_SIM", 1.0));
    assertThat(records.get(0).get("105_LAT")).isCloseTo(-33.9 + 20 / 110_920.0, within(1e-5));
    assertThat(records.get(0).get("105_LON")).isCloseTo(-70.7 + 100 / 92_490.0, within(1e-5));
    assertThat(records.get(0).get("130_VALUE")).isCloseTo(540 / 0.3048, within(3.2));
    assertThat(records)
        .extracting(record -> record.get("080_TSB") + 2 * record.get("080_TSE"))
        .containsExactly(1.0, 0.0, 0.0, 2.0);
  }

  @Test
  void cursorOnTargetKeepsTheSensorsNameAsTextAndEndsStale() throws Exception {
    String name = "<a b=\"c\">&é";
    var events = new ArrayList<Element>();
    for (byte[] bytes : datagrams("cot", "", name)) {
      events.add(
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(new ByteArrayInputStream(bytes))
              .getDocumentElement());
    }
    assertThat(events)
        .extracting(event -> event.getAttribute("uid"))
        .hasSize(4)
        .containsOnly("periscope." + name + "." + NOON_NS / 1_000_000 + ".7");
    assertThat(events)
        .extracting(
            event ->
                Instant.parse(event.getAttribute("stale"))
                    .isAfter(Instant.parse(event.getAttribute("time"))))
        .containsExactly(true, true, true, false);
    assertThat(
            Stream.of(
                    "point hae",
                    "point ce",
                    "point le",
                    "track course",
                    "track speed",
                    "contact callsign")
                .map(key -> key.split(" ", -1))
                .map(
                    key ->
                        ((Element) events.get(0).getElementsByTagName(key[0]).item(0))
                            .getAttribute(key[1])))
        .containsExactly("540.0", "5.0", "2.0", "256.0", "10.31", name + " 7");
  }

  @Test
  void aDestinationThatHangsCostsReportsAndNeverTheSensorsTime() throws Exception {
    var taken = new CompletableFuture<Boolean>();
    var wakes = new CompletableFuture<Boolean>();
    try (var publisher =
        new Publisher(
            output("kafka://127.0.0.1:1/t"),
            faults,
            new Destination() {
              @Override
              public void send(Source source, Report report) {
                taken.complete(true);
                wakes.join();
              }

              @Override
              public void end(Source source, long lastNs) {}

              @Override
              public void close() {}
            })) {
      Tap tap = publisher.attach("north", Optional.empty(), false, false);
      for (int i = 0; i < 1100; i++, taken.join()) {
        tap.onReport(new Report("north", i, i, List.of(), List.of(), 0));
      }
      assertThat(faults.count(Fault.OUTPUT_BEHIND)).isEqualTo(1100 - 1 - 1024);
      wakes.complete(true);
    }
  }

  /**
   * Returns what is sent of a track that lives for 2.5 s, with a short absence, at ten reports a
   * second.
   */
  private List<byte[]> datagrams(String scheme, String query, String sensor) throws IOException {
    try (var ear = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      try (var publisher =
          new Publisher(
              output(scheme + "://127.0.0.1:" + ear.getLocalPort() + query),
              Configuration.defaults().at(Optional.of(LOCATION)),
              faults)) {
        Tap tap = publisher.attach(sensor, Optional.of(LOCATION), false, true);
        for (int i = 0; i < 50; i++) {
          tap.onReport(
              new Report(
                  sensor,
                  i,
                  NOON_NS + i * 100_000_000L,
                  List.of(),
                  i > 25 || (i > 3 && i < 7) ? List.of() : List.of(TRACK),
                  0));
        }
      }
      ear.setSoTimeout(200);
      var all = new ArrayList<byte[]>();
      try {
        for (var packet = new DatagramPacket(new byte[2000], 2000);
            ;
            all.add(Arrays.copyOf(packet.getData(), packet.getLength()))) {
          ear.receive(packet);
        }
      } catch (SocketTimeoutException noMore) {
        return all;
      }
    }
  }

  @Test
  void theKindReachesBothDisplaysAndAnOutputCanBeLimitedToSome() throws IOException {
    assertThat(
            new String(
                datagrams("cot", "?kinds=Rotorcraft,unknown", "north").get(0),
                StandardCharsets.UTF_8))
        .contains("<periscope kind=\"rotorcraft\"/>");
    assertThat(new String(datagrams("asterix", "", "north").get(0), StandardCharsets.ISO_8859_1))
        .endsWith("\u000brotorcraft");
    assertThat(datagrams("asterix", "?kinds=bird,ground,unknown", "north")).isEmpty();
  }

  private static Output output(String address) {
    return Fixtures.configuration(
            "{location: {latitude_deg: 0, longitude_deg: 0}, outputs: ['" + address + "']}")
        .outputs()
        .get(0);
  }

  @Test
  void aDoubtAndABladeRateReachTheMaps() {
    var update =
        new TrackUpdate(
            new Destination.Source(1, "north", Optional.of(LOCATION), false, false, false),
            TRACK.doubted("the surface does not switch", false),
            1,
            0,
            0,
            true,
            false);
    assertThat(new String(new CursorOnTarget(Duration.ofSeconds(1)).encode(update), UTF_8))
        .contains(
            "<remarks>Doubtful: the surface does not switch. Kind: rotorcraft. Rotor blades at 310 Hz.</remarks>");
    assertThat(new Asterix(0, 1, LOCATION).encode(update)[33] & 0x02)
        .as("CNF in item 080")
        .isEqualTo(0x02);
  }

  @Test
  void allSensorsPositionsCountFromOnePointAndAFusedTrackSaysSo() {
    Location east = LOCATION.at(new Vec3(0, 1000, 0), 90);
    var fused =
        new Track(
            7,
            50,
            new Vec3(0, 100, 0),
            new Vec3(0, 10, 0),
            SPREAD,
            SPREAD,
            false,
            0,
            Kind.UNKNOWN,
            Optional.empty(),
            "",
            List.of("a", "b"),
            false);
    var update =
        new TrackUpdate(
            new Destination.Source(1, "fused", Optional.of(east), true, false, false),
            fused,
            1,
            0,
            0,
            true,
            false);

    ByteBuffer block = ByteBuffer.wrap(new Asterix(0, 1, LOCATION).encode(update));

    assertThat((block.getInt(19) >> 8) * 0.5).as("east").isEqualTo(1000);
    assertThat((block.getInt(22) >> 8) * 0.5).as("north").isEqualTo(-100);
    assertThat(block.getShort(27) * 0.25).as("northward speed").isEqualTo(-10);
    assertThat(List.of(block.get(31) & 0x80, block.get(32) & 0x80))
        .as("MON and SIM")
        .containsOnly(0);
    assertThat(
            Stream.of(
                    new Destination.Source(1, "a", Optional.of(east), false, false, false),
                    update.source(),
                    new Destination.Source(1, "a", Optional.of(east), false, true, false))
                .map(
                    source ->
                        new String(
                                new CursorOnTarget(Duration.ZERO)
                                    .encode(new TrackUpdate(source, fused, 1, 0, 0, true, false)),
                                UTF_8)
                            .replaceAll(".* how=\"([^\"]*).*", "$1")))
        .containsExactly("m-p", "m-f", "m-s");
  }

  @Test
  void multicastTakesItsTimeToLiveAndItsInterface() throws IOException {
    NetworkInterface loopback = NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress());
    try (DatagramSocket socket =
        TrackFeed.socket(output("cot://127.0.0.1:1?TTL=7&interface=" + loopback.getName()))) {
      assertThat(socket.getOption(StandardSocketOptions.IP_MULTICAST_TTL)).isEqualTo(7);
      assertThat(socket.getOption(StandardSocketOptions.IP_MULTICAST_IF)).isEqualTo(loopback);
    }
    assertThatThrownBy(() -> TrackFeed.socket(output("cot://127.0.0.1:1?interface=Nowhere.0")))
        .hasMessageContainingAll("Nowhere.0", loopback.getName());
  }

  @Test
  void aDeadBrokerIsNamedAndEveryReportIsCountedAsLost() throws Exception {
    String log =
        Replays.logOf(
            () -> {
              try (var publisher =
                  new Publisher(
                      output("kafka://127.0.0.1:" + Fixtures.freePort() + "/t"),
                      Configuration.defaults(),
                      faults)) {
                Tap tap = publisher.attach("north", Optional.empty(), false, false);
                for (int i = 0; i < 500; i++) {
                  tap.onReport(new Report("north", i, i, List.of(), List.of(), 0));
                }
                // At a wait for each report, this would take far longer than a test's patience.
                Fixtures.await("all losses", () -> faults.count(Fault.OUTPUT_FAILED) == 500);
              }
              return null;
            });

    assertThat(log).contains("no broker answers").doesNotContain("topic");
    assertThat(faults.count(Fault.OUTPUT_FAILED) + faults.count(Fault.OUTPUT_BEHIND))
        .isEqualTo(500);
  }

  @Test
  void kafkasOwnSettingsAreReadInAnyEncodingAndCheckedAtTheStart(@TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("kafka.properties");
    Configuration configuration =
        Fixtures.configuration("service: {kafka_properties: '" + file + "'}");
    for (String charset : List.of("UTF-8", "UTF-16", "x-UTF-16LE-BOM", "windows-1252")) {
      Files.writeString(
          file, "client.id = é \r\nsecurity.protocol=TELEPATHY\r\n", Charset.forName(charset));
      assertThat(configuration.kafkaProperties().over(Map.of("client.id", "ours")))
          .containsEntry("client.id", "é");
    }

    assertThatThrownBy(() -> new Publisher(output("kafka://127.0.0.1:1/t"), configuration, faults))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContainingAll("service.kafka_properties", "security.protocol");
  }
}
