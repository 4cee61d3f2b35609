package periscope.service.server;

import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import periscope.io.wire.Endpoint;
import periscope.io.wire.Frames;
import periscope.io.wire.PlanCodec;
import periscope.io.wire.RadioClient;
import periscope.lab.sim.Load;
import periscope.lab.sim.Sky;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.signal.dsp.SampleFormat;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Rehearses before the first radio connects, so that it meets compiled code.
 *
 * <p>Calibration has by then run the detector and tracker on noise. This adds clutter and strong
 * echoes, the sockets, the ring, the codecs and the making of plans, on a private port that drives
 * no surface and is not recorded.
 */
final class WarmUp {
  private static final double SECONDS_FOR_EACH_FORMAT = 0.2;
  private static final Duration TIME_FOR_PLANS = Duration.ofMillis(150);

  /** Larger CPIs keep each loop hot by their size alone, and rehearsing them would take seconds. */
  private static final int MOST_SAMPLES = 1 << 17;

  private static final long POOL_BYTES = 4 << 20;

  private WarmUp() {}

  static void run(Sites sites) throws IOException {
    Site site = sites.configuration().site();
    if (site.receivedSamples() > MOST_SAMPLES) {
      return;
    }
    BeamPlan plan = sites.common().quickPlan();
    for (long endNs = System.nanoTime() + TIME_FOR_PLANS.toNanos();
        !site.plain() && System.nanoTime() - endNs < 0; ) {
      Frames.of(PlanCodec.encode(sites.common().quickPlan(), false));
    }
    Sky sky = Sky.atWork(site, plan);
    String token = UUID.randomUUID().toString();
    var access = new Access(InetAddress.getLoopbackAddress(), Optional.of(token), Optional.empty());
    try (Service service = Service.rehearsal(sites, access)) {
      for (SampleFormat format : List.of(SampleFormat.CI16, SampleFormat.CF32)) {
        try (var load =
            new Load(
                site,
                plan,
                sky,
                format,
                Endpoint.loopback(service.port()),
                RadioClient.hello(Service.REHEARSAL, Optional.of(token)),
                POOL_BYTES)) {
          load.pour(SECONDS_FOR_EACH_FORMAT);
        }
      }
    }
  }
}
