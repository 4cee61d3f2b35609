package periscope.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.service.Access;
import periscope.service.Service;
import periscope.sim.Scene;
import periscope.sim.SimulatedRadio;
import periscope.sim.SimulatedSurface;
import periscope.wire.Endpoint;
import periscope.wire.RadioClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the service, a simulated radio and a simulated surface controller, on real sockets. */
@Command(
    name = "demo",
    description =
        "Run the service with a simulated radio and surface, and print the tracks beside the truth.",
    footer = "  periscope demo --seconds 20")
final class DemoCommand extends Action {
  private static final String SENSOR = "demo";
  private static final int USUAL_HTTP_PORT = 7411;

  @Mixin private SceneOptions flight;

  @Option(
      names = "--http-port",
      paramLabel = "<port>",
      description = "For the dashboard; without it, 7411 if that is free.")
  private @Nullable Integer httpPort;

  @Override
  void run() throws IOException {
    require(httpPort == null || (httpPort >= 0 && httpPort <= 65_535), "ports run from 0 to 65535");
    Configuration given = configuration();
    Scene scene = flight.scene();
    var access = new Access(InetAddress.getLoopbackAddress(), token(), Optional.empty());
    try (var surface = new SimulatedSurface(0, command -> {})) {
      // Whatever controller the file names, a demo must not drive real hardware.
      Configuration configuration =
          given.with(
              YamlFile.parse(
                  "demo",
                  "{sensors: none, ris: {controller: 'tcp://127.0.0.1:" + surface.port() + "'}}"));
      try (var server =
          new Server(
              configuration,
              Service.Options.of(access, 0, Optional.empty()),
              httpPort != null ? httpPort : Server.preferring(USUAL_HTTP_PORT, access.address()),
              List.of())) {
        SimulatedRadio radio =
            flight.radio(
                configuration,
                scene,
                Endpoint.loopback(server.port()),
                RadioClient.hello(SENSOR, token()).build(),
                out());
        server.monitor().showTruth(SENSOR, timeNs -> scene.positionsAt(radio.sceneTimeS(timeNs)));
        err().println("\nWatch it at " + server.dashboard() + " and stop it with Ctrl-C.");
        flight.fly(radio);
      }
    }
  }
}
