package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.lab.sim.Load;
import periscope.service.recording.Recorder;
import periscope.service.server.Server;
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
      names = "--record",
      paramLabel = "DIR",
      description = "Record every connection's configuration, plans and CPIs here.")
  private @Nullable Path recording;

  @Option(
      names = "--record-limit",
      paramLabel = "SIZE",
      description = "The most to record, such as 500MB or 20GB. At that, recording stops.")
  private @Nullable String limit;

  @Option(
      names = "--record-drop-oldest",
      description = "At the limit, delete this run's oldest segments and go on.")
  private boolean dropOldest;

  @Override
  void run() throws IOException {
    require(
        Math.min(port, httpPort) >= 0 && Math.max(port, httpPort) <= 65_535,
        "ports run from 0 to 65535");
    require(
        (recording != null || limit == null) && (limit != null || !dropOldest),
        "--record-limit needs --record, and --record-drop-oldest needs both");
    Configuration configuration = configuration();
    var options = listen.options(token(), port);
    var signal = new CompletableFuture<Boolean>();
    try (var stop = Stop.later();
        Recorder recorder =
            recording == null ? null : new Recorder(recording, limitBytes(), dropOldest);
        var unusedServer =
            new Server(
                configuration,
                options,
                httpPort,
                recorder == null ? List.of() : List.of(recorder),
                Load::rehearse)) {
      stop.runs(() -> signal.complete(true));
      signal.join();
    }
  }

  private long limitBytes() {
    if (limit == null) {
      return Long.MAX_VALUE;
    }
    Matcher size =
        Pattern.compile("(\\d{1,6}(?:\\.\\d+)?) ?([MGT])(I?)B?")
            .matcher(limit.toUpperCase(Locale.ROOT));
    require(size.matches(), "--record-limit must be a size such as 500MB or 20GB");
    return (long)
        (Double.parseDouble(size.group(1))
            * Math.pow(size.group(3).isEmpty() ? 1000 : 1024, 2 + "MGT".indexOf(size.group(2))));
  }
}
