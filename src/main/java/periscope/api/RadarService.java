package periscope.api;

import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import periscope.config.ConfigurationException;
import periscope.lab.sim.Load;
import periscope.proto.RadioProto;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.Tap;
import periscope.service.server.Server;
import periscope.service.wire.ReportCodec;

/**
 * The whole service inside your own program, as {@code periscope serve} runs it: both ports,
 * surfaces, fusion and outputs.
 */
public final class RadarService implements AutoCloseable {
  private final Server server;

  private RadarService(Server server) {
    this.server = server;
  }

  /**
   * Starts on loopback, and returns once it takes CPIs. If PERISCOPE_TOKEN is set, clients must
   * present it.
   *
   * @param port for radios; 0 for any free one
   * @param httpPort for the dashboard and the metrics; 0 for any free one
   * @param reports gets every sensor's reports and the joint picture's, each on its own thread. It
   *     must not block, since that sensor waits for it.
   * @throws IOException if a port is taken
   */
  public static RadarService start(
      Settings settings, int port, int httpPort, Consumer<RadioProto.ScanReport> reports)
      throws IOException {
    var access =
        new Access(
            InetAddress.getLoopbackAddress(), Access.tokenOfTheEnvironment(), Optional.empty());
    try {
      return new RadarService(
          new Server(
              settings.configuration,
              Service.Options.of(access, port, Optional.empty()),
              httpPort,
              List.of(Tap.Source.of(report -> reports.accept(ReportCodec.encode(report)))),
              Load::rehearse));
    } catch (ConfigurationException e) {
      throw new BadInputException(e);
    }
  }

  /** Returns the port that radios connect to. */
  public int port() {
    return server.port();
  }

  /** Returns the port of the dashboard and the metrics. */
  public int httpPort() {
    return server.monitor().port();
  }

  /** Reports on the CPIs that have arrived, and then closes the ports. */
  @Override
  public void close() {
    server.close();
  }
}
