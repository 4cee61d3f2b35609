package periscope.cli;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.Output;
import periscope.config.YamlFile;
import periscope.service.Access;
import periscope.service.cluster.FusionCluster;
import periscope.service.monitor.Monitor;
import periscope.service.pipeline.Faults;
import periscope.service.server.Server;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Fuses the sensors of many services, by way of Kafka. */
@Command(
    name = "fuse",
    description =
        "Fuse the sensors of several services from their kafka:// output. Instances share the work.",
    footer = "  periscope fuse --config network.yaml")
final class FuseCommand extends Action {
  @Option(
      names = "--to-topic",
      paramLabel = "TOPIC",
      description = "Gets the fused reports. Without it, the sensors' topic with -fused added.")
  private @Nullable String toTopic;

  @Option(names = "--threads", paramLabel = "N", description = "That fuse tiles in this instance.")
  private int threads = 1;

  @Option(
      names = "--http-port",
      paramLabel = "<port>",
      description = "For the map, the API, /metrics and /health. Without it 7412, or any free one.")
  private @Nullable Integer httpPort;

  @Mixin private ListenOptions listen;

  @Override
  void run() throws IOException {
    require(threads >= 1 && threads <= 64, "--threads must be from 1 to 64");
    Configuration given = configuration();
    List<Output> topics =
        given.outputs().stream().filter(output -> output.format() == Output.Format.KAFKA).toList();
    require(
        !topics.isEmpty() && !given.locatedSensors().isEmpty(),
        "--config must give the sensors' topic as outputs: [kafka://HOST:PORT/TOPIC], and their locations under sensors:");
    String topic = toTopic != null ? toTopic : topics.get(0).topic() + "-fused";
    require(
        topic.matches("[\\w.-]{1,200}") && !topic.equals(topics.get(0).topic()),
        "--to-topic must be a topic's name, and not the sensors' own");
    require(httpPort == null || (httpPort >= 0 && httpPort <= 65_535), "ports run from 0 to 65535");
    Access access = listen.access(token());
    PrometheusMeterRegistry registry = Monitor.registry();
    var faults = new Faults(registry, "");
    var signal = new CompletableFuture<Boolean>();
    try (var stop = Stop.later();
        var monitor =
            new Monitor(
                access,
                httpPort != null ? httpPort : Server.preferring(7412, access.address()),
                given.mapTiles(),
                registry,
                faults);
        var cluster =
            new FusionCluster(
                given.with(YamlFile.parse("fuse", "fusion: {enabled: true}")),
                topics.get(0),
                topic,
                threads,
                registry,
                faults,
                monitor.taps())) {
      stop.runs(() -> signal.complete(true));
      monitor.show(cluster.shown());
      err().println("The dashboard is at " + monitor.address());
      CompletableFuture.anyOf(signal, cluster.failure()).join();
    }
  }
}
