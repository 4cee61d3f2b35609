package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.interactions.WheelInput;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.lab.sim.Load;
import periscope.lab.sim.SimulatedRadio;
import periscope.lab.sim.Sky;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.TestService;
import periscope.service.monitor.Http;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Threads;
import periscope.service.replay.Take;
import periscope.service.server.ReplayDashboard;
import periscope.service.server.Server;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;

/** What a researcher does on the page, in a real browser. */
@Tag("long")
class DashboardIT {
  private static final String DRONES =
      "targets: [{position_m: [5, 120, 46], velocity_mps: [0, -5, 0], turn_mps2: 2, snr_db: 25, blade_rate_hz: 400}, {position_m: [-9, 70, 37], velocity_mps: [0, 6, 0], turn_mps2: 3, snr_db: 25}]";
  private static final String NOTHING_IS_CUT =
      """
      [...document.querySelectorAll('td, th')].every(cell => !cell.offsetWidth || cell.getBoundingClientRect().right <= cell.closest('section').getBoundingClientRect().right - 8)
      && [...document.querySelectorAll('section')].every(one => one.scrollHeight <= one.clientHeight + 1)
      && (document.querySelector('.scroll').scrollHeight <= document.querySelector('.scroll').clientHeight || document.querySelector('.scroll').clientHeight % $('tracks').rows[0].offsetHeight == 0)""";

  @TempDir static Path profile;
  private static Browser page;

  @TempDir Path folder;

  @BeforeAll
  static void open() {
    page = new Browser(profile);
  }

  @AfterAll
  static void close() {
    if (page != null) {
      page.close();
    }
  }

  @Test
  void aReplayHasEveryScanOnItsOwnTimeAndEnds() throws Exception {
    Configuration site = Fixtures.configuration(Fixtures.PLAIN);
    BeamPlan plan = BeamPlan.plain(site.site());
    Sky sky = Fixtures.sky(site, Fixtures.scene(TestService.PLAIN_TARGET), plan);
    try (var replay =
        new ReplayDashboard(
            new Take("capture", site, OptionalDouble.empty(), () -> null),
            0,
            Optional.empty(),
            report -> {},
            Load::rehearse)) {
      replay.showTruth(timeNs -> List.of(new Vec3(0, 120 - 15e-9 * timeNs, 0)));
      for (int scan = 0; scan < 250; scan++) {
        Cpi cpi = sky.dwell(plan, 0, 0.01 * scan);
        cpi.timeNs = 10_000_000L * scan;
        replay.accept(cpi, plan);
      }
      replay.showEnd();
      page.driver.get(replay.address());

      page.await(
          "$('moment').max == 249 && $('link').textContent == 'ended' && $('past').fillText?.has('2')");
      assertThat(
              page.value("document.body.className + $('thinned').textContent + $('csv').download"))
          .isEqualTo("tracks.csv");
      assertThat(
              new Http(java.net.URI.create(replay.address()).getPort())
                  .get("/api/sensors/capture/tracks.csv")
                  .body()
                  .lines()
                  .count())
          .isGreaterThan(235);

      WebElement past = page.find("#past");
      new Actions(page.driver)
          .scrollFromOrigin(WheelInput.ScrollOrigin.fromElement(past), 0, -100)
          .moveToElement(past)
          .click()
          .perform();
      page.await(
          "$('past').className == 'zoomed' && Math.abs(parseFloat($('clock').textContent) - 1.25) < 0.1");
      page.await("[...$('sky').fillText].some(text => text.includes('the truth'))");
    }
  }

  @Test
  void eachSensorKeepsItsOwnSettingsAndItsPast() throws Exception {
    Configuration site =
        Fixtures.configuration(
            TestService.STEER,
            "sensors: {south: {beams: {jammers: []}, users: {radar_share: 0.3}}}");
    try (var server = new Server(site, Service.Options.local(), 0, List.of(), Load::rehearse)) {
      var http = new Http(server.monitor().port());
      SimulatedRadio north = fly(site, "north", server);
      SimulatedRadio south = fly(site, "south", server);
      try {
        page.driver.get(server.dashboard() + "#sensor=north");
        page.await(
            "$('regions').textContent.includes('jammer 1') && $('tracks').rows.length == 2 && $('thinned').textContent && $('csv').download.includes('thinned')");
        look();
        pauseAndReload();

        page.value(
            "[-40, -55].forEach(azimuth => { $('azimuth').value = azimuth; $('add-region').requestSubmit(); })");
        page.await("$('regions').textContent.includes('jammer 3')");
        page.value(
            "[...document.querySelectorAll('#regions button')].slice(0, 2).forEach(button => button.click())");
        page.await(
            "$('regions').children.length == 2 && $('regions').textContent.includes('-60 to -50')");
        page.find("#share").sendKeys(Keys.END);
        page.await("$('sum-rate').textContent == '0'");

        page.find("#sensor [value=south]").click();
        page.await("$('share-value').textContent == '30%' && $('plan').textContent");
        assertThat(page.text("regions") + page.text("levels")).doesNotContain("jammer");
        page.find("#share").sendKeys(Keys.HOME);
        Fixtures.await(
            "south's share",
            () -> http.get("/api/sensors/south").json().get("radar_share").asDouble() == 0);
        page.value(
            "($('azimuth').max = 999, $('azimuth').value = 500, $('add-region').requestSubmit())");
        page.await("$('problem').textContent.startsWith('Not changed')");
        page.find("#sensor [value=north]").click();
        page.await("$('share-value').textContent == '100%' && !$('problem').textContent");

        north.stop();
        page.await(
            "$('link').textContent.includes('disconnected') && !$('moment').disabled && $('clock').textContent.includes('UTC')");
        String last = page.text("clock");
        page.find("#moment").sendKeys(Keys.HOME);
        page.await("$('clock').textContent < '" + last + "'");
        assertThat(http.get("/api/sensors/north/tracks.csv").body().lines().count())
            .isGreaterThan(10);

        north = fly(site, "north", server);
        page.await("$('link').textContent == 'paused' && $('clock').textContent < '" + last + "'");
        page.await(
            "$('share-value').textContent == '100%' && $('sum-rate').textContent == '0' && $('regions').children.length == 2");
      } finally {
        north.stop();
        south.stop();
      }
    }
  }

  @Test
  void aServiceThatStartsIsNoLostLink() throws Exception {
    PrometheusMeterRegistry registry = periscope.service.monitor.Monitor.registry();
    try (var monitor =
        new periscope.service.monitor.Monitor(
            Access.local(), 0, Optional.empty(), registry, new Faults(registry, ""))) {
      page.driver.get(monitor.address());

      page.await("$('link').textContent == 'the service is starting'");
    }
  }

  /** The axes, the labels and the tables, on a laptop and on a phone. */
  private static void look() throws Exception {
    page.await(
        "$('doppler').fillText && [...$('doppler').fillText].some(text => /^-0\\.\\d+$|^-\\d+$/.test(text)) && $('map').strokeText?.has('#1')");
    assertThat(page.value("import('./page.js').then(({ticks}) => ticks(-1.75, 1.75, 1.4).length)"))
        .isEqualTo("3");
    assertThat(
            page.value(
                "import('./latency.js').then(({Latencies}) => { const chart = new Latencies(); chart.add({end_to_end: {p50: 1e-3, p99: 0.3, worst: 2}}); chart.draw(5e-3); return $('latency').fillText.has('1 s'); })"))
        .isEqualTo("true");
    for (int width : new int[] {360, 1366}) {
      page.resize(width, 768);
      page.await(NOTHING_IS_CUT);
    }
  }

  private static void pauseAndReload() throws Exception {
    page.find("#beam [value='2']").click();
    page.find("#stage [value=raw]").click();
    page.find("#track [value='2']").click();
    page.await("$('plan').textContent.startsWith('beam 2')");
    String frozen = page.value("($('pause').click(), $('map').toDataURL())");
    page.await("$('link').textContent == 'paused' && location.hash.includes('moment')");
    String moment = page.text("clock");
    assertThat(page.value("[$('map').toDataURL(), $('beam').value, $('stage').value].join(' ')"))
        .isEqualTo(frozen + " 2 raw");

    page.driver.executeCdpCommand("Network.enable", Map.of());
    for (List<String> blocked : List.of(List.of("*/api/*"), List.<String>of())) {
      page.driver.executeCdpCommand("Network.setBlockedURLs", Map.of("urls", blocked));
      page.await(
          "$('link').textContent.startsWith('"
              + (blocked.isEmpty() ? "paused" : "link down")
              + "')");
    }
    page.await("$('beam').value + $('stage').value == 'alllive'");
    page.driver.navigate().refresh();
    page.await(
        "$('link').textContent == 'paused' && $('clock').textContent == '"
            + moment
            + "' && $('track').value + $('sensor').value == '2north'");
    page.find("#pause").click();
    page.await("$('link').textContent == 'live'");
  }

  private static SimulatedRadio fly(Configuration site, String sensor, Server server)
      throws IOException {
    var radio =
        new SimulatedRadio(
            site.forSensor(sensor),
            Fixtures.scene(DRONES),
            new SimulatedRadio.Options(
                Endpoint.loopback(server.port()),
                RadioClient.hello(sensor, Optional.empty()).build(),
                SampleFormat.CF32,
                1),
            seen -> {});
    Threads.start(sensor, () -> assertThatCode(() -> radio.run(600)).doesNotThrowAnyException());
    return radio;
  }
}
