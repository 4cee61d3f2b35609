package periscope.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import periscope.Fixtures;

/** A headless Chromium on the dashboard. It notes every text that is drawn on a canvas. */
final class Browser implements AutoCloseable {
  final ChromeDriver driver;

  Browser(Path profile) {
    var options =
        new ChromeOptions()
            .setBinary(Fixtures.program("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + profile);
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File(Fixtures.program("chromedriver")))
                .build(),
            options);
    driver.executeCdpCommand(
        "Page.addScriptToEvaluateOnNewDocument",
        Map.of(
            "source",
            """
        for (const way of ['fillText', 'strokeText']) {
          const draw = CanvasRenderingContext2D.prototype[way];
          CanvasRenderingContext2D.prototype[way] = function (text, ...at) {
            (this.canvas[way] ??= new Set()).add(text);
            draw.call(this, text, ...at);
          };
        }"""));
    resize(1366, 768);
  }

  void resize(int width, int height) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", width < 500));
  }

  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** Returns an expression's value, in which {@code $} finds an element by its id. */
  String value(String expression) {
    return String.valueOf(
        driver.executeScript("const $ = id => document.getElementById(id); return " + expression));
  }

  String text(String id) {
    return value("$('" + id + "').textContent");
  }

  void await(String condition) throws Exception {
    Fixtures.await(condition, () -> value("Boolean(" + condition + ")").equals("true"));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
