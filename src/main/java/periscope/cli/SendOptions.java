package periscope.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import periscope.config.ConfigurationException;
import periscope.proto.RadioProto;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import picocli.CommandLine.Option;

/** How a command reaches a service. */
final class SendOptions {
  private static final Pattern ADDRESS =
      Pattern.compile("(?i)(tcp://|tls://)?(\\[[0-9a-f:.]+\\]|[\\w.-]+):(\\d{1,5})/?");
  private static final int DEFAULT_PORT = 7410;

  @Option(
      names = "--to",
      paramLabel = "HOST:PORT",
      description =
          "The service to send to; tls://HOST:PORT for TLS. The token is PERISCOPE_TOKEN.")
  private @Nullable String to;

  @Option(
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "Certificates to trust, in place of the JVM's own.")
  private @Nullable Path trusted;

  @Option(
      names = "--drop-when-late",
      description = "Have the service drop CPIs when it is behind, and not slow this sender.")
  private boolean dropWhenLate;

  boolean given() {
    return to != null;
  }

  /** Returns the service that was named, or else the one on this machine. */
  Endpoint endpoint() {
    if (to == null) {
      return Endpoint.loopback(DEFAULT_PORT);
    }
    Matcher address = ADDRESS.matcher(to);
    if (!address.matches() || Integer.parseInt(address.group(3)) > 65_535) {
      throw new ConfigurationException("--to must be HOST:PORT or tls://HOST:PORT, not " + to);
    }
    return new Endpoint(
        address.group(2),
        Integer.parseInt(address.group(3)),
        "tls://".equalsIgnoreCase(address.group(1)),
        Optional.ofNullable(trusted));
  }

  RadioProto.Hello.Builder hello(String sensor) {
    return RadioClient.hello(sensor, Action.token()).setDropWhenLate(dropWhenLate);
  }
}
