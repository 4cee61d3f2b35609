package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.service.Service;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the service until it is told to stop. */
@Command(
    name = "serve",
    description = "Run the service: CPIs in, tracks and beam plans out.",
    footer = "  periscope serve --config site.yaml --record flights")
final class ServeCommand extends Action {
  @Option(names = "--port", description = "For radios.")
  private int port = 7410;

  @Option(
      names = "--http-port",
      paramLabel = "<port>",
      description = "For the dashboard, the API, /metrics and /health.")
  private int httpPort = 7411;

  @Mixin private ListenOptions listen;

  @Option(
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "Certificates to trust for a tls:// controller, in place of the JVM's own.")
  private @Nullable Path trusted;

  @Override
  void run() throws IOException {
    require(
        Math.min(port, httpPort) >= 0 && Math.max(port, httpPort) <= 65_535,
        "ports run from 0 to 65535");
    Configuration configuration = configuration();
    var options = Service.Options.of(listen.access(token()), port, Optional.ofNullable(trusted));
    var signal = new CompletableFuture<Boolean>();
    try (Stop unused = Stop.onSignal(() -> signal.complete(true));
        var unusedServer = new Server(configuration, options, httpPort, List.of())) {
      signal.join();
    }
  }
}
