package periscope.service.server;

import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.detection.Cpi;
import periscope.proto.RadioProto;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.replay.CpiSink;
import periscope.service.replay.RemoteSink;
import periscope.service.replay.Take;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;

/** A service of its own on loopback, which shows a replay. It drives no surface. */
public final class ReplayDashboard implements CpiSink {
  private final Server server;
  private final RemoteSink sink;
  private final String sensor;

  public ReplayDashboard(
      Take take,
      int httpPort,
      Optional<String> token,
      Consumer<RadioProto.ScanReport> reports,
      Rehearsal rehearsal)
      throws IOException {
    // The last scan is to stay on the page, and not be ended as a silent radio's.
    Configuration configuration =
        take.configuration()
            .with(
                YamlFile.parse(
                    "replay",
                    "{sensors: none, fusion: {enabled: false}, ris: {controller: none}, service: {silence_s: 1e6}}"));
    sensor = take.sensor();
    server =
        new Server(
            configuration,
            Service.Options.of(
                new Access(InetAddress.getLoopbackAddress(), token, Optional.empty()),
                0,
                Optional.empty()),
            httpPort,
            List.of(),
            rehearsal);
    try {
      sink =
          new RemoteSink(
              Endpoint.loopback(server.port()),
              RadioClient.hello(take.sensor(), token)
                  .setSimulated(take.simulated())
                  .setReplay(true),
              configuration,
              reports);
    } catch (IOException | RuntimeException e) {
      server.close();
      throw e;
    }
  }

  /** Draws the true positions, given a report's time. */
  public void showTruth(LongFunction<List<Vec3>> positionsM) {
    server.monitor().showTruth(sensor, positionsM);
  }

  /** Says that all has been played. */
  public void showEnd() {
    server.monitor().showEnd(sensor);
  }

  public String address() {
    return server.dashboard();
  }

  @Override
  public void accept(Cpi cpi, BeamPlan plan) throws IOException {
    sink.accept(cpi, plan);
  }

  @Override
  public void finish() throws IOException {
    sink.finish();
  }

  @Override
  public void close() throws IOException {
    try (server) {
      sink.close();
    }
  }
}
