package periscope.service.server;

import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.service.pipeline.Threads;
import periscope.service.wire.Endpoint;
import periscope.service.wire.Frames;
import periscope.service.wire.PlanCodec;
import periscope.service.wire.RadioClient;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Rehearses while no radio has connected, so that the first one meets compiled code.
 *
 * <p>The kernels are compiled by then. This adds the detector and the tracker on clutter and strong
 * echoes, the sockets, the ring, the codecs and the making of plans, on a private port that drives
 * no surface and is not recorded. It gives way to the first radio.
 */
final class WarmUp {
  private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);

  private static final Duration TIME_FOR_PLANS = Duration.ofMillis(150);

  /** Larger CPIs keep each loop hot by their size alone, and rehearsing them would take seconds. */
  private static final int MOST_SAMPLES = 1 << 17;

  private final Service live;
  private final Thread thread;
  private volatile boolean closed;

  WarmUp(Sites sites, Service live, Rehearsal rehearsal) {
    this.live = live;
    thread =
        Threads.start(
            "warm-up",
            () -> {
              try {
                rehearse(sites, rehearsal);
              } catch (IOException e) {
                LOG.warn(
                    "The warm-up failed, so the first reports may be late: {}", e.getMessage());
              }
            });
  }

  void close() {
    closed = true;
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean wanted() {
    return !closed && live.sensors().isEmpty();
  }

  private void rehearse(Sites sites, Rehearsal rehearsal) throws IOException {
    Site site = sites.configuration().site();
    if (site.receivedSamples() > MOST_SAMPLES) {
      return;
    }
    BeamPlan plan = sites.common().quickPlan();
    for (long endNs = System.nanoTime() + TIME_FOR_PLANS.toNanos();
        !site.plain() && System.nanoTime() - endNs < 0; ) {
      Frames.of(PlanCodec.encode(sites.common().quickPlan(), false));
    }
    if (!wanted()) {
      return;
    }
    String token = UUID.randomUUID().toString();
    var access = new Access(InetAddress.getLoopbackAddress(), Optional.of(token), Optional.empty());
    try (Service service = Service.rehearsal(sites, access)) {
      rehearsal.send(
          site,
          plan,
          Endpoint.loopback(service.port()),
          RadioClient.hello(Service.REHEARSAL, Optional.of(token)),
          this::wanted);
    }
  }
}
