package periscope.service.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.proto.RadioProto;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.wire.ReportCodec;

class MonitorTest {
  private static final String SENSOR = "/api/sensors/a%2Fb+%22c";
  private static final String BEARER = "Authorization: Bearer s3cret";

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Faults faults = new Faults(registry, "");
  private Monitor monitor;
  private TestService test;
  private Http http;

  private TestRadio start(Optional<String> token) throws Exception {
    monitor =
        new Monitor(
            new Access(InetAddress.getLoopbackAddress(), token, Optional.empty()),
            0,
            Optional.empty(),
            registry,
            faults);
    http = new Http(monitor.port());
    assertThat(http.get("/health").status()).isEqualTo(503);
    test =
        new TestService(
            Service.Options.local(), monitor.taps(), "scan: {azimuths_deg: [-3.75, 3.75]}");
    monitor.show(test.service);
    return test.radio("a/b+\"c").watching(TestService.TARGET);
  }

  @AfterEach
  void stop() throws IOException {
    test.close();
    monitor.close();
  }

  @Test
  void theApiShowsASensorWhateverItsName() throws Exception {
    TestRadio radio = start(Optional.empty());
    assertThat(http.get(SENSOR + "/report").status()).isEqualTo(404);
    RadioProto.ScanReport last = radio.scan(10).get(9);
    Fixtures.await(
        "the report", () -> http.get(SENSOR + "/report").body().equals(ReportCodec.json(last)));
    assertThat(http.get("/api/sensors").json().at("/0/name").asText()).isEqualTo("a/b+\"c");
    assertThat(http.get(SENSOR).json().at("/regions/2/name").asText()).isEqualTo("jammer 1");
    assertThat(http.get(SENSOR + "/plan").json().at("/beams/1/ris_phases_rad")).hasSize(64);
    assertThat(http.get(SENSOR + "/map?beam=1").json().at("/levels_db"))
        .hasSize(19)
        .allMatch(row -> row.size() == 62);
    assertThat(http.get(SENSOR + "/pattern?beam=1").json().at("/azimuth_deg/from").asDouble())
        .isEqualTo(-60);
    JsonNode doppler = http.get(SENSOR + "/doppler?track=" + last.getTracks(0).getId()).json();
    assertThat(doppler.get("levels_db"))
        .isNotEmpty()
        .hasSameSizeAs(doppler.get("time_ns"))
        .allMatch(row -> row.size() == doppler.at("/doppler_hz/steps").asInt());
    assertThat(http.get(SENSOR + "/doppler?track=x").status()).isEqualTo(400);
    assertThat(http.get(SENSOR + "/map?beam=2").json().get("error").asText())
        .contains("from 0 to 1");
    assertThat(
            Stream.of(
                    "/",
                    "/main.js",
                    "/../config/default.yaml",
                    "/Monitor.class",
                    "/api/sensors/nobody")
                .map(http::answers))
        .containsExactly(true, true, false, false, false);
  }

  @Test
  void theTwoLiveSettingsRedesignTheBeams() throws Exception {
    TestRadio radio = start(Optional.empty());
    assertThat(http.send("PUT", SENSOR + "/radar_share", "{\"radar_share\": 0.7}").status())
        .isEqualTo(202);
    assertThat(
            http.send(
                    "PUT",
                    SENSOR + "/regions",
                    "{\"eavesdroppers\": [], \"jammers\": [{\"azimuth_deg\": [-35, -28], \"elevation_deg\": [5, 12], \"limit_db\": -32}]}")
                .status())
        .isEqualTo(202);
    RadioProto.BeamPlan plan = radio.settled(0);
    while (plan.getBeams(0).getLevelsCount() != 2) {
      plan = radio.settled(0);
    }
    assertThat(plan.getStreamShares(3)).isEqualTo(0.7);
    assertThat(plan.getBeams(0).getLevels(1).getLevelDb()).isLessThan(-31);
    assertThat(http.send("PUT", SENSOR + "/radar_share", "{\"radar_share\": 1.5}").body())
        .contains("must be from 0 to 1");
    Http.Answer tooLong = http.send("PUT", SENSOR + "/regions", " ".repeat(65_537));
    assertThat(tooLong.status()).isEqualTo(413);
    assertThat(tooLong.json().get("error").asText()).contains("at most 65536 bytes");
  }

  @Test
  void otherOriginsAndOtherHostNamesAreRefused() throws Exception {
    start(Optional.empty());
    String change = "{\"radar_share\": 0.1}";
    assertThat(
            http.send(
                    "PUT",
                    SENSOR + "/radar_share",
                    change,
                    "Host: localhost:1",
                    "Origin: http://localhost:2")
                .status())
        .isEqualTo(403);
    assertThat(
            http.send("PUT", SENSOR + "/radar_share", change, "Host: localhost:1", "Origin: null")
                .status())
        .isEqualTo(403);
    assertThat(http.get("/api/sensors", "Host: rebound.invalid").status()).isEqualTo(403);
    assertThat(http.get(SENSOR).json().get("radar_share").asDouble()).isEqualTo(0.5);
    assertThat(
            http.send(
                    "PUT",
                    SENSOR + "/radar_share",
                    change,
                    "Host: localhost:1",
                    "Origin: http://localhost:1")
                .status())
        .isEqualTo(202);
  }

  @Test
  void withATokenOnlyHealthIsOpen() throws Exception {
    start(Optional.of("s3cret"));
    assertThat(http.get("/health").status()).isEqualTo(200);
    for (String path : List.of("/", "/metrics", "/api/sensors", SENSOR + "/plan")) {
      assertThat(http.get(path).status()).isEqualTo(401);
      assertThat(http.get(path, BEARER + "x").status()).isEqualTo(401);
      assertThat(http.get(path, BEARER).status()).isEqualTo(200);
      assertThat(
              http.get(
                      path,
                      "Authorization: Basic "
                          + Base64.getEncoder().encodeToString("anyone:s3cret".getBytes(UTF_8)))
                  .status())
          .isEqualTo(200);
    }
    assertThat(faults.count(Fault.WRONG_TOKEN)).isEqualTo(4);
    assertThat(http.send("PUT", SENSOR + "/radar_share", "{\"radar_share\": 0.1}").status())
        .isEqualTo(401);
  }

  @Test
  void aStreamCarriesReportsAndStatusAndOneThatIsNotReadIsLeftBehind() throws Exception {
    TestRadio radio = start(Optional.empty());
    try (Socket stream = http.open("GET", SENSOR + "/events", "")) {
      var lines = new BufferedReader(new InputStreamReader(stream.getInputStream(), UTF_8));
      assertThat(lines.lines().filter(line -> line.contains("\"latency_s\"")).findFirst())
          .isPresent();
      radio.scan(1);
      assertThat(lines.lines().filter(line -> line.contains("\"last_sequence\":\"2\"")).findFirst())
          .isPresent();
      Fixtures.await(
          "events to be left out",
          () -> radio.scan(50).size() == 50 && faults.count(Fault.BROWSER_BEHIND) > 0);
    }
  }

  @Test
  void aSensorsNameStaysALabelsText() throws Exception {
    start(Optional.empty());
    new SensorMetrics(registry, "a\"} 1\\").received.increment();
    assertThat(http.get("/metrics").body())
        .contains("periscope_cpis_received_total{sensor=\"a\\\"} 1\\\\\"} 1.0");
  }

  @Test
  void readinessFollowsTheSensorsWhileHealthStays() throws Exception {
    TestRadio radio = start(Optional.empty());
    assertThat(http.get("/ready").status()).isEqualTo(503);
    radio.scan(2);
    Fixtures.await("readiness", () -> http.answers("/ready"));

    Fixtures.await(
        "blindness",
        () -> test.clock.addSeconds(1) > 0 && http.get("/ready").body().contains("silent"));

    assertThat(List.of(http.get("/ready").status(), http.get("/health").status()))
        .containsExactly(503, 200);
  }

  @Test
  void thePastIsKeptAsFramesAndAsFiles() throws Exception {
    TestRadio radio = start(Optional.empty());
    Fixtures.await(
        "frames",
        () ->
            radio.scan(9).size() == 9
                && http.get(SENSOR + "/history").json().at("/frames/3/tracks").size() == 1);

    JsonNode frame = http.get(SENSOR + "/history?after=3").json().at("/frames/0");
    JsonNode whole = http.get(SENSOR + "/frame?number=" + frame.get("number")).json();

    assertThat(whole.at("/report/time_ns")).isEqualTo(frame.get("time_ns"));
    assertThat(whole.at("/map/levels_db/0")).hasSameSizeAs(frame.get("levels_db"));
    assertThat(http.get(SENSOR + "/tracks.csv").body())
        .contains("," + frame.get("time_ns").asText() + ",\"a/b+\"\"c\",1,");
    assertThat(http.get(SENSOR + "/tracks.geojson").body()).contains("location");
    assertThat(http.get(SENSOR + "/map?beam=all&range_m=50,60").json().at("/range_m/steps").asInt())
        .isBetween(4, 6);
    assertThat(
            List.of(
                http.get(SENSOR + "/frame?number=999").status(),
                http.get(SENSOR + "/map?range_m=a").status()))
        .containsExactly(404, 400);
  }
}
