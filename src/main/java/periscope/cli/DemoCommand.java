package periscope.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.lab.sim.Load;
import periscope.lab.sim.MastRing;
import periscope.lab.sim.Scene;
import periscope.lab.sim.SimulatedRadio;
import periscope.lab.sim.SimulatedSurface;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.Tap;
import periscope.service.server.Server;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.service.wire.ReportCodec;
import periscope.tracking.fusion.FusionSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the service, simulated radios and a simulated surface controller, on real sockets. */
@Command(
    name = "demo",
    description =
        "Run the service with a simulated radio and surface, and print the tracks beside the truth.",
    footer = {"  periscope demo --seconds 20", "  periscope demo --sites 3"})
final class DemoCommand extends Action {
  private static final String SENSOR = "demo";
  private static final int USUAL_HTTP_PORT = 7411;
  private static final int MOST_SITES = 8;

  @Mixin private SceneOptions flight;

  @Option(
      names = "--http-port",
      paramLabel = "<port>",
      description = "For the dashboard; without it, 7411 if that is free.")
  private @Nullable Integer httpPort;

  @Option(
      names = "--sites",
      paramLabel = "N",
      description = "Masts around the same sky. Several are fused into one picture.")
  private int sites = 1;

  @Option(
      names = "--uplink",
      description = "A station without a surface, which senses on a phone's sounding pilots.")
  private boolean uplink;

  @Override
  void run() throws IOException {
    require(httpPort == null || (httpPort >= 0 && httpPort <= 65_535), "ports run from 0 to 65535");
    require(
        sites >= 1 && sites <= MOST_SITES && (sites == 1 || flight.paced()),
        "--sites must be from 1 to "
            + MOST_SITES
            + ", and several need a --speed that keeps them in step");
    require(!uplink || sites == 1, "--uplink shows one station");
    Configuration given =
        uplink
            ? over(
                Configuration.defaults().with(YamlFile.embedded("uplink.yaml")).forSensor("desk"))
            : configuration();
    Scene scene = uplink ? flight.scene("uplink-scene.yaml") : flight.scene();
    try (var surface = new SimulatedSurface(0, command -> {})) {
      // Whatever controller the file names, a demo must not drive real hardware.
      Configuration site =
          given.with(
              YamlFile.parse(
                  "demo",
                  "{sensors: none, fusion: {enabled: false}, ris: {controller: "
                      + (given.site().plain() ? "none" : "'tcp://127.0.0.1:" + surface.port() + "'")
                      + "}}"));
      if (sites == 1) {
        showOne(site, scene);
      } else {
        showRing(new MastRing(site, sites), scene);
      }
    }
  }

  private void showOne(Configuration configuration, Scene scene) throws IOException {
    try (Server server = serve(configuration, List.of())) {
      SimulatedRadio radio =
          flight.radio(
              configuration,
              scene,
              Endpoint.loopback(server.port()),
              RadioClient.hello(SENSOR, token()).build(),
              out());
      server.monitor().showTruth(SENSOR, timeNs -> scene.positionsAt(radio.sceneTimeS(timeNs)));
      fly(server, List.of(radio));
    }
  }

  private void showRing(MastRing ring, Scene scene) throws IOException {
    var radios = new CopyOnWriteArrayList<SimulatedRadio>();
    Consumer<SimulatedRadio.Seen> printer = flight.printer(scene, out());
    Tap.Source printing =
        Tap.Source.of(
            report -> {
              if (report.sensor().equals(FusionSettings.NAME)) {
                printer.accept(
                    new SimulatedRadio.Seen(
                        ReportCodec.encode(report),
                        radios.get(0).sceneTimeS(report.timeNs()),
                        0,
                        Double.NaN));
                if (out().checkError()) {
                  radios.forEach(SimulatedRadio::stop);
                }
              }
            });
    try (Server server = serve(ring.configuration(), List.of(printing))) {
      Instant epoch = Instant.now();
      long startNs = System.nanoTime();
      for (int i = 0; i < sites; i++) {
        String name = MastRing.name(i);
        Scene own = ring.seenBy(i, scene);
        SimulatedRadio radio =
            flight.quietRadio(
                ring.configuration().forSensor(name),
                own,
                Endpoint.loopback(server.port()),
                RadioClient.hello(name, token()).build());
        radio.startAt(epoch, startNs);
        radios.add(radio);
        server.monitor().showTruth(name, timeNs -> own.positionsAt(radio.sceneTimeS(timeNs)));
      }
      server
          .monitor()
          .showTruth(
              FusionSettings.NAME, timeNs -> scene.positionsAt(radios.get(0).sceneTimeS(timeNs)));
      fly(server, radios);
    }
  }

  private Server serve(Configuration configuration, List<Tap.Source> taps) throws IOException {
    var access = new Access(InetAddress.getLoopbackAddress(), token(), Optional.empty());
    return new Server(
        configuration,
        Service.Options.of(access, 0, Optional.empty()),
        httpPort != null ? httpPort : Server.preferring(USUAL_HTTP_PORT, access.address()),
        taps,
        Load::rehearse);
  }

  private void fly(Server server, List<SimulatedRadio> radios) {
    err().println("\nWatch it at " + server.dashboard() + " and stop it with Ctrl-C.");
    flight.fly(radios);
  }
}
