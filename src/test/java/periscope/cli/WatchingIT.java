package periscope.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.interactions.WheelInput;
import org.openqa.selenium.logging.LogType;
import periscope.Child;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.dsp.SampleFormat;
import periscope.lab.sim.Load;
import periscope.lab.sim.Scene;
import periscope.lab.sim.SimulatedRadio;
import periscope.lab.sim.SimulatedSurface;
import periscope.service.Service;
import periscope.service.TestRadio;
import periscope.service.monitor.Http;
import periscope.service.pipeline.Threads;
import periscope.service.server.Server;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;

/** A browser and Prometheus, each against a running service with a simulated radio. */
@Tag("long")
class WatchingIT {
  private static final String NAME = "<img src=x> \"mast\"";

  @TempDir Path folder;

  /** A service in this process, a surface, and a radio that can be stopped. */
  private static final class Running implements AutoCloseable {
    final SimulatedSurface surface = new SimulatedSurface(0, command -> {});
    final Server server;
    final SimulatedRadio radio;

    Running(int httpPort) throws IOException {
      Configuration configuration =
          Fixtures.configuration("ris: {controller: 'tcp://127.0.0.1:" + surface.port() + "'}");
      server =
          new Server(configuration, Service.Options.local(), httpPort, List.of(), Load::rehearse);
      radio =
          new SimulatedRadio(
              configuration,
              Scene.demo(),
              new SimulatedRadio.Options(
                  Endpoint.loopback(server.port()),
                  RadioClient.hello(NAME, Optional.empty()).build(),
                  SampleFormat.CF32,
                  1),
              seen -> {});
      Threads.start("radio", () -> assertThatCode(() -> radio.run(600)).doesNotThrowAnyException());
    }

    @Override
    public void close() throws IOException {
      radio.stop();
      server.close();
      surface.close();
    }
  }

  @Test
  void theDashboardShowsTracksChangesThePlanAndOutlivesTheService() throws Exception {
    var page = new Browser(folder);
    ChromeDriver browser = page.driver;
    Function<String, String> text = page::text;
    int port = Fixtures.freePort();
    try {
      try (var running = new Running(port)) {
        browser.get(running.server.dashboard());
        Fixtures.await(
            "tracks and a plan",
            () ->
                text.apply("tracks").contains("held")
                    && text.apply("plan").contains("settled")
                    && text.apply("controller").equals("up"));
        assertThat(text.apply("sensor")).isEqualTo(NAME);
        assertThat(browser.findElements(By.tagName("img"))).isEmpty();
        for (String canvas : List.of("sky", "map", "past", "pattern", "phases", "latency")) {
          assertThat(
                  (Long)
                      browser.executeScript(
                          "const c = document.getElementById(arguments[0]);"
                              + "return new Set(new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width, c.height).data.buffer)).size",
                          canvas))
              .as("colours in " + canvas)
              .isGreaterThan(30);
        }
        assertThat(
                (Boolean)
                    browser.executeScript(
                        "return performance.getEntriesByType('resource').every(r => r.name.startsWith(location.origin))"))
            .isTrue();
        assertThat(browser.manage().logs().get(LogType.BROWSER).getAll())
            .noneMatch(entry -> !entry.getMessage().contains("404"));

        study(browser, text);

        browser.findElement(By.id("share")).sendKeys(Keys.END);
        Fixtures.await("the users to get nothing", () -> text.apply("sum-rate").equals("0"));
        browser.findElement(By.cssSelector("#add-region button")).click();
        Fixtures.await(
            "a second jammer",
            () ->
                text.apply("levels").contains("jammer 2")
                    && text.apply("regions").contains("jammer 2"));
        browser.findElement(By.cssSelector("#regions button")).click();
        Fixtures.await("no eavesdropper", () -> !text.apply("levels").contains("eavesdropper"));

        page.resize(360, 740);
        assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
            .as("the page on a phone")
            .isEqualTo(360);
        page.resize(1366, 768);

        running.radio.stop();
        Fixtures.await(
            "word of the radio's leaving", () -> text.apply("link").contains("disconnected"));
        assertThat(browser.findElement(By.id("waiting")).getText())
            .contains("simulate --to 127.0.0.1:" + running.server.port());
        try (TestRadio unused =
            new TestRadio(Configuration.defaults(), running.server.port()).hello(NAME)) {
          Fixtures.await(
              "word of blindness",
              () ->
                  text.apply("link").startsWith("blind") && text.apply("controller").equals("up"));
        }
      }
      Fixtures.await("word of the link", () -> text.apply("link").contains("link down"));
      assertThat(List.of(text.apply("rate"), text.apply("controller"))).containsOnly("\u2013");
      try (var demo =
          new Child(
              Served.command(
                  "demo",
                  "--sites",
                  "2",
                  "--http-port",
                  "" + port,
                  "--config",
                  Files.writeString(folder.resolve("small.yaml"), Fixtures.PLAIN).toString(),
                  "--scene",
                  Files.writeString(
                          folder.resolve("scene.yaml"),
                          "targets: [{position_m: [5, 120, 0], velocity_mps: [0, 5, 0], turn_mps2: 5, snr_db: 22}]")
                      .toString()))) {
        Fixtures.await(
            "the page to reconnect",
            () -> text.apply("sensor").contains("site-2") || !demo.process().isAlive());
        browser.findElement(By.cssSelector("#sensor [value=fused]")).click();
        Fixtures.await(
            "the joint picture",
            () ->
                text.apply("tracks").contains("site-1, site-2")
                    && text.apply("members").contains("site-2fused"));
        assertThat(browser.findElement(By.id("earth")).isDisplayed()).isTrue();
        assertThat(
                new Http(port)
                    .get("/api/fusion/tracks.geojson")
                    .json()
                    .at("/features/0/properties/sensor")
                    .asText())
            .isEqualTo("fused");
      }
    } finally {
      page.close();
    }
  }

  /** Pauses, goes back, reads a value, zooms, and goes live again. */
  private static void study(ChromeDriver browser, Function<String, String> text) throws Exception {
    Fixtures.await("a track's history", () -> text.apply("followed").startsWith("followed"));
    browser.findElement(By.id("pause")).click();
    Fixtures.await("the pause", () -> text.apply("link").equals("paused"));
    String pausedAt = text.apply("clock");
    browser.findElement(By.id("moment")).sendKeys(Keys.HOME);
    Fixtures.await("an earlier moment", () -> text.apply("clock").compareTo(pausedAt) < 0);

    WebElement map = browser.findElement(By.id("map"));
    new Actions(browser).moveToElement(map, 120, 0).perform();
    String far = text.apply("tip");
    assertThat(far).matches("[\\d.]+ m, [-\\d.]+ m/s, [-\\d.]+ dB");
    new Actions(browser)
        .scrollFromOrigin(WheelInput.ScrollOrigin.fromElement(map), 0, -100)
        .perform();
    Fixtures.await(
        "a nearer range at the same place",
        () -> {
          new Actions(browser).moveToElement(map, 120, 0).perform();
          return Double.parseDouble(text.apply("tip").split(" ", -1)[0])
              < Double.parseDouble(far.split(" ", -1)[0]);
        });

    browser.findElement(By.id("pause")).click();
    Fixtures.await("the present", () -> text.apply("clock").compareTo(pausedAt) > 0);
  }

  @Test
  void prometheusAcceptsTheMetricsAndRulesAndAnswersEveryGrafanaQuery() throws Exception {
    String promtool = Fixtures.program("promtool");
    Child.run(promtool, "check", "rules", "docker/prometheus/alerts.yml");
    Child.run(promtool, "test", "rules", "docker/prometheus/alerts-test.yml");
    var prometheus = new Http(Fixtures.freePort());
    try (var running = new Running(0)) {
      Files.copy(Path.of("docker/prometheus/alerts.yml"), folder.resolve("alerts.yml"));
      Files.writeString(folder.resolve("token"), "any");
      Path settings =
          Files.writeString(
              folder.resolve("prometheus.yml"),
              Files.readString(Path.of("docker/prometheus/prometheus.yml"))
                  .replace("periscope:7411", "127.0.0.1:" + running.server.monitor().port())
                  .replace("/run/secrets/", "")
                  .replace("5s", "1s"));
      try (var unused =
          new Child(
              Fixtures.program("prometheus"),
              "--config.file=" + settings,
              "--storage.tsdb.path=" + folder.resolve("data"),
              "--web.listen-address=127.0.0.1:" + prometheus.port())) {
        Fixtures.await("Prometheus", () -> prometheus.answers("/-/ready"));
        List<String> queries =
            new ObjectMapper()
                .readTree(new File("docker/grafana/dashboards/periscope.json"))
                .findValuesAsText("expr");
        assertThat(queries).hasSizeGreaterThan(10);
        for (String query : queries) {
          String path =
              "/api/v1/query?query="
                  + URLEncoder.encode(
                      query.replace("$sensor", ".*").replace("$__rate_interval", "1m"), UTF_8);
          Fixtures.await(
              "data for " + query,
              () ->
                  prometheus
                      .get(path)
                      .json()
                      .at("/data/result/0/value/1")
                      .asText()
                      .matches("[\\d.e+-]+"));
        }
      }
      String metrics = new Http(running.server.monitor().port()).get("/metrics").body();
      Child.run(
          "sh",
          "-c",
          "\"$0\" check metrics < \"$1\"",
          promtool,
          Files.writeString(folder.resolve("metrics"), metrics).toString());
    }
  }
}
