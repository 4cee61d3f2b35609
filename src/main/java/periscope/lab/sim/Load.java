package periscope.lab.sim;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Threads;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.Endpoint;
import periscope.service.wire.PlanCodec;
import periscope.service.wire.RadioClient;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Sends a scene's CPIs as fast as a service takes them. They are made beforehand, so sending is all
 * it does.
 */
public final class Load implements Closeable {
  /**
   * The same noise again and again would be learned as clutter, so each beam has a pool to draw
   * from.
   */
  private static final int FEWEST_POOLED = 3;

  private static final int MOST_POOLED = 200;

  private static final int REHEARSAL_ROUNDS = 10;
  private static final double REHEARSAL_ROUND_S = 0.05;
  private static final long REHEARSAL_POOL_BYTES = 4 << 20;

  private final Site site;
  private final BeamPlan plan;
  private final RadioClient client;
  private final List<Cpi> pool = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private final AtomicLong reportedSequence = new AtomicLong();
  private long sequence;

  /** Connects, and brings its own plan, so that the service designs nothing. */
  public Load(
      Site site,
      BeamPlan plan,
      Sky sky,
      SampleFormat format,
      Endpoint service,
      RadioProto.Hello.Builder hello,
      long poolBytes)
      throws IOException {
    this.site = site;
    this.plan = plan;
    do {
      for (int beam = 0; beam < site.cpisPerScan(); beam++) {
        // Always the same moment, so that any order of the scans is one that could happen.
        Cpi cpi = sky.dwell(plan, beam, 0);
        pool.add(
            format == SampleFormat.CI16
                ? new Quantizer().toCi16(cpi)
                : new Cpi(cpi.received.copy(), cpi.streams.copy()));
      }
    } while (pooledScans() < FEWEST_POOLED
        || (pooledScans() < MOST_POOLED && pool.size() * cpiBytes() < poolBytes));
    client =
        new RadioClient(
            service,
            hello.setOwnPlans(true).build(),
            message -> {
              if (message.hasReport()) {
                reportedSequence.set(message.getReport().getLastSequence());
              }
            });
    client.send(RadioProto.Uplink.newBuilder().setPlan(PlanCodec.encode(plan, true)).build());
  }

  /** Sends a site at work in each format, as a service's warm-up asks. */
  public static void rehearse(
      Site site,
      BeamPlan plan,
      Endpoint service,
      RadioProto.Hello.Builder hello,
      BooleanSupplier wanted)
      throws IOException {
    Sky sky = Sky.atWork(site, plan);
    for (SampleFormat format : List.of(SampleFormat.CI16, SampleFormat.CF32)) {
      if (!wanted.getAsBoolean()) {
        return;
      }
      try (var load = new Load(site, plan, sky, format, service, hello, REHEARSAL_POOL_BYTES)) {
        for (int round = 0; round < REHEARSAL_ROUNDS && wanted.getAsBoolean(); round++) {
          load.pour(REHEARSAL_ROUND_S);
        }
      }
    }
  }

  private int pooledScans() {
    return pool.size() / site.cpisPerScan();
  }

  public double cpiBytes() {
    return pool.get(0).received.lengthBytes()
        + (site.plain() ? 0.0 : pool.get(0).streams.lengthBytes());
  }

  /** Sends whole scans for a while, waits for the last report, and returns the number of CPIs. */
  public long pour(double seconds) throws IOException {
    long before = sequence;
    for (long endNs = System.nanoTime() + (long) (seconds * 1e9); System.nanoTime() - endNs < 0; ) {
      for (int beam = 0; beam < site.cpisPerScan(); beam++) {
        Cpi cpi = pool.get(random.nextInt(pooledScans()) * site.cpisPerScan() + beam);
        cpi.sequence = ++sequence;
        cpi.timeNs = Math.round(sequence * site.radio().dwellS() * 1e9);
        cpi.planId = plan.id();
        cpi.beam = beam;
        client.send(CpiCodec.message(cpi, !site.plain()));
      }
    }
    for (long endNs = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
        reportedSequence.get() < sequence;
        Threads.sleep(Duration.ofMillis(1))) {
      if (!client.open() || System.nanoTime() - endNs > 0) {
        throw new IOException("the service did not report the last scan");
      }
    }
    return sequence - before;
  }

  @Override
  public void close() throws IOException {
    client.close();
  }
}
