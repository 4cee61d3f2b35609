package periscope.service;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.lab.sim.Sky;
import periscope.proto.RadioProto;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Threads;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.Endpoint;
import periscope.service.wire.Frames;
import periscope.service.wire.PlanCodec;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.UserChannels;
import periscope.site.beam.BeamPlan;

/**
 * A radio on loopback that can also send what no good radio would. Replies wait in a queue for each
 * kind.
 */
public final class TestRadio implements AutoCloseable {
  public final BlockingQueue<RadioProto.BeamPlan> plans = new LinkedBlockingQueue<>();
  public final BlockingQueue<RadioProto.ScanReport> reports = new LinkedBlockingQueue<>();
  public final BlockingQueue<RadioProto.Refusal> refusals = new LinkedBlockingQueue<>();
  public final BlockingQueue<RadioProto.BeamReady> ready = new LinkedBlockingQueue<>();
  public final Socket socket;

  private final Configuration configuration;
  private final Thread reader;
  private BeamPlan plan;
  private Sky sky;
  private long dwells;

  /** Connects without saying Hello. */
  public TestRadio(Configuration configuration, int port) throws IOException {
    this(configuration, Endpoint.loopback(port).connect(Duration.ofSeconds(60)));
  }

  public TestRadio(Configuration configuration, Socket socket) {
    this.configuration = configuration;
    this.socket = socket;
    reader = Threads.start("test-radio", this::listen);
  }

  public TestRadio hello(RadioProto.Hello.Builder hello) throws IOException {
    send(RadioProto.Uplink.newBuilder().setHello(hello).build());
    return this;
  }

  public TestRadio hello(String sensor) throws IOException {
    return hello(RadioProto.Hello.newBuilder().setSensor(sensor));
  }

  /** Takes the next plan, and sees a scene under it. */
  public TestRadio watching(String scene) throws Exception {
    use(Fixtures.next(plans));
    sky = Fixtures.sky(configuration, Fixtures.scene(scene), plan);
    return this;
  }

  public void use(RadioProto.BeamPlan message) throws RefusedException {
    plan =
        PlanCodec.decode(message, configuration.site(), () -> SurfaceLink.of(configuration.site()));
  }

  public RadioProto.BeamPlan settled(long channelsId) throws InterruptedException {
    while (true) {
      RadioProto.BeamPlan next = Fixtures.next(plans);
      if (next.getSettled() && next.getChannelsId() == channelsId) {
        return next;
      }
    }
  }

  public RadioProto.Cpi.Builder nextCpi() {
    Site site = configuration.site();
    Cpi cpi =
        sky.dwell(plan, (int) (dwells % site.cpisPerScan()), (dwells + 1) * site.radio().dwellS());
    cpi.sequence = ++dwells;
    cpi.timeNs = 1_800_000_000_000_000_000L + Math.round(dwells * site.radio().dwellS() * 1e9);
    return CpiCodec.message(cpi, !site.plain()).getCpi().toBuilder();
  }

  public void send(RadioProto.Cpi.Builder cpi) throws IOException {
    send(RadioProto.Uplink.newBuilder().setCpi(cpi).build());
  }

  public void send(UserChannels channels) throws IOException {
    send(RadioProto.Uplink.newBuilder().setChannels(PlanCodec.encode(channels)).build());
  }

  public void send(RadioProto.Uplink message) throws IOException {
    socket.getOutputStream().write(Frames.of(message));
  }

  public void sendCpis(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      send(nextCpi());
    }
  }

  /** Sends scans, each after the last one's report, and returns the reports. */
  public List<RadioProto.ScanReport> scan(int scans) throws Exception {
    var got = new ArrayList<RadioProto.ScanReport>();
    for (int i = 0; i < scans; i++) {
      sendCpis(configuration.site().cpisPerScan());
      got.add(Fixtures.next(reports));
    }
    return got;
  }

  public void awaitClosed() throws Exception {
    Fixtures.await("the service to hang up", () -> !reader.isAlive());
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void listen() {
    try {
      for (byte[] bytes; (bytes = Frames.read(socket.getInputStream(), 1 << 28)) != null; ) {
        RadioProto.Downlink message = RadioProto.Downlink.parseFrom(bytes);
        switch (message.getMessageCase()) {
          case PLAN -> plans.add(message.getPlan());
          case REPORT -> reports.add(message.getReport());
          case REFUSAL -> refusals.add(message.getRefusal());
          default -> ready.add(message.getReady());
        }
      }
    } catch (IOException expected) {
      // One end has closed.
    }
  }
}
