package periscope.service;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import periscope.config.Configuration;
import periscope.service.pipeline.Threads;
import periscope.tracking.track.Calibration;

/** The prepared site of every sensor that the configuration names, and the one for all others. */
public final class Sites implements AutoCloseable {
  private final Configuration configuration;
  private final ExecutorService designThreads;
  private final PreparedSite common;
  private final double fusedThreshold;
  private final Map<String, PreparedSite> byName = new HashMap<>();

  public Sites(Configuration configuration) {
    this.configuration = configuration;
    // Half the cores at most: a redesign must never crowd out the rings.
    designThreads =
        Executors.newFixedThreadPool(
            Math.max(1, Runtime.getRuntime().availableProcessors() / 2), Threads.named("design"));
    var fusing =
        CompletableFuture.supplyAsync(
            () ->
                configuration
                    .fusion()
                    .map(fusion -> Calibration.threshold(fusion.network(), fusion.falseAlarmRate()))
                    .orElse(Double.NaN),
            task -> Threads.start("prepare-fusion", task));
    common = PreparedSite.of(configuration, designThreads);
    configuration.sensors().forEach((name, own) -> byName.put(name, prepare(own)));
    fusedThreshold = fusing.join();
  }

  /** Sensors that differ only in their controller or location share what is costly. */
  private PreparedSite prepare(Configuration own) {
    return all().stream()
        .filter(known -> sameRadar(known.configuration(), own))
        .findFirst()
        .map(known -> new PreparedSite(own, known.processing(), known.design(), known.need()))
        .orElseGet(() -> PreparedSite.of(own, designThreads));
  }

  private static boolean sameRadar(Configuration a, Configuration b) {
    return a.site().equals(b.site())
        && a.users().equals(b.users())
        && a.goal().equals(b.goal())
        && a.beams().equals(b.beams())
        && a.detector().equals(b.detector())
        && a.tracker().equals(b.tracker());
  }

  public Configuration configuration() {
    return configuration;
  }

  public PreparedSite common() {
    return common;
  }

  double fusedThreshold() {
    return fusedThreshold;
  }

  PreparedSite of(String sensor) {
    return byName.getOrDefault(sensor, common);
  }

  List<PreparedSite> all() {
    return Stream.concat(Stream.of(common), byName.values().stream()).toList();
  }

  /** Starts the cold designs, so that they are done or under way when the first radio connects. */
  public void startDesigning() {
    all()
        .forEach(
            site ->
                site.design()
                    .ifPresent(
                        design -> {
                          var unused = design.cold();
                        }));
  }

  @Override
  public void close() {
    designThreads.shutdownNow();
  }
}
