package periscope.lab.sim;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.detection.Cpi;
import periscope.dsp.Decibels;
import periscope.dsp.SampleFormat;
import periscope.proto.RadioProto;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Threads;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.Endpoint;
import periscope.service.wire.PlanCodec;
import periscope.service.wire.RadioClient;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.UserChannels;
import periscope.site.beam.BeamPlan;

/**
 * A radio that sends a scene's echoes to a service, made under the plans that the service sends it.
 *
 * <p>Where the site has a controller it waits for each BeamReady, as a real radio would. If the
 * connection breaks it connects again, and the scene flies on.
 */
public final class SimulatedRadio {
  private static final Logger LOG = LoggerFactory.getLogger(SimulatedRadio.class);
  private static final Duration FIRST_CONTACT = Duration.ofSeconds(20);
  private static final Duration RETRY = Duration.ofMillis(100);
  private static final Duration SURFACE_PATIENCE = Duration.ofMillis(250);
  private static final double MULTIPATH = Decibels.toPower(-20);
  private static final int REMEMBERED = 128;

  /**
   * How it sends.
   *
   * @param speed 1 for real time; infinite for as fast as the service takes it
   */
  public record Options(
      Endpoint service, RadioProto.Hello hello, SampleFormat format, double speed) {}

  /**
   * A report, with what only the radio knows.
   *
   * @param timeS the scene's time at the report
   * @param latencyNs from sending the scan's last CPI until the report was back
   */
  public record Seen(
      RadioProto.ScanReport report, double timeS, long latencyNs, double sumRateBits) {}

  private final Configuration configuration;
  private final Site site;
  private final Scene scene;
  private final Options options;
  private final Consumer<Seen> listener;
  private final @Nullable SurfaceLink link;
  private final SplittableRandom random;
  private final Quantizer quantizer = new Quantizer();
  private final AtomicLongArray sentAtNs = new AtomicLongArray(REMEMBERED * 64);
  private final NavigableMap<Long, RadioProto.BeamPlan> plans = new ConcurrentSkipListMap<>();
  private final BlockingQueue<RadioProto.BeamReady> ready = new ArrayBlockingQueue<>(1);
  private volatile boolean stopped;
  private volatile long epochNs;
  private volatile double sumRateBits;

  // The sending thread's own.
  private @Nullable Sky sky;
  private @Nullable BeamPlan plan;
  private UserChannels channels;
  private long dwells;
  private long sequence;
  private long startNs;

  public SimulatedRadio(
      Configuration configuration, Scene scene, Options options, Consumer<Seen> listener) {
    this.configuration = configuration;
    this.site = configuration.site();
    this.scene = scene;
    this.options = options;
    this.listener = listener;
    link = site.plain() ? null : SurfaceLink.of(site);
    random = new SplittableRandom(scene.seed() + 1);
    channels =
        UserChannels.lineOfSight(site, configuration.users().positionsM())
            .scattered(1, MULTIPATH, random);
  }

  /** Sends for so many of the scene's seconds, or until stopped, and waits for the last report. */
  public void run(double seconds) throws IOException {
    long giveUpNs = System.nanoTime() + FIRST_CONTACT.toNanos();
    for (boolean told = false; !stopped; Threads.sleep(RETRY)) {
      plans.clear();
      ready.clear();
      plan = null;
      try (var client =
          new RadioClient(
              options.service(),
              options.hello().toBuilder().setSimulated(true).build(),
              this::receive)) {
        told = false;
        send(client, seconds);
        client.finish();
        return;
      } catch (RadioClient.TurnedDownException e) {
        throw e;
      } catch (IOException e) {
        if (sky == null && System.nanoTime() - giveUpNs > 0) {
          throw e;
        }
        // Flat out, the scene has no time of its own to wait by, and gets that of the clock.
        double pace = Double.isFinite(options.speed()) ? options.speed() : 1;
        if (sky != null && (System.nanoTime() - startNs) * 1e-9 * pace > seconds) {
          throw new IOException(
              "the time is up, and the service has not come back: " + e.getMessage(), e);
        }
        if (!told && !stopped) {
          LOG.warn("{}; trying again", e.getMessage());
        }
        told = true;
      }
    }
  }

  /**
   * Gives the scene's start, by the calendar and by {@link System#nanoTime}, so that several radios
   * see one sky.
   */
  public void startAt(Instant epoch, long nanoTime) {
    epochNs = Duration.between(Instant.EPOCH, epoch).toNanos();
    startNs = nanoTime;
  }

  /** Makes {@link #run} return. For any thread. */
  public void stop() {
    stopped = true;
  }

  /** Returns the scene's time at a report's time. */
  public double sceneTimeS(long timeNs) {
    return (timeNs - epochNs) * 1e-9;
  }

  private void send(RadioClient client, double seconds) throws IOException {
    double dwellS = site.radio().dwellS();
    double updateAtS = 0;
    startOrCatchUp();
    for (int beam = 0;
        !stopped && dwells * dwellS < seconds - dwellS / 2;
        beam = (beam + 1) % site.cpisPerScan()) {
      double timeS = ++dwells * dwellS;
      if (!site.plain() && timeS >= updateAtS) {
        updateAtS =
            scene.usersUpdateS() > 0 ? timeS + scene.usersUpdateS() : Double.POSITIVE_INFINITY;
        client.send(RadioProto.Uplink.newBuilder().setChannels(PlanCodec.encode(channels)).build());
        channels =
            channels.scattered(channels.id() + 1, Decibels.toPower(scene.usersChangeDb()), random);
      }
      RadioProto.BeamReady shown = configuration.controller().isPresent() ? awaitSurface() : null;
      beam = shown == null ? beam : shown.getBeam();
      Cpi cpi = dwell(shown == null ? plans.lastKey() : shown.getPlanId(), beam, timeS);
      Threads.sleepUntil(startNs + (long) (timeS / options.speed() * 1e9));
      // A radio in step with its surface cannot lose a CPI without stalling both.
      if (shown != null || random.nextDouble() >= scene.lostCpis()) {
        sentAtNs.set((int) (cpi.sequence % sentAtNs.length()), System.nanoTime());
        client.send(CpiCodec.message(cpi, !site.plain() || scene.cell().isPresent()));
      }
    }
  }

  /** The sky does not wait for a connection: after an outage, time has leapt. */
  private void startOrCatchUp() {
    if (epochNs == 0) {
      startAt(Instant.now(), System.nanoTime());
    } else if (Double.isFinite(options.speed())) {
      dwells =
          Math.max(
              dwells,
              (long)
                  ((System.nanoTime() - startNs) * 1e-9 * options.speed() / site.radio().dwellS()));
    }
  }

  private Cpi dwell(long planId, int beam, double timeS) {
    if (plan == null || planId > plan.id()) {
      RadioProto.BeamPlan message = requireNonNull(plans.ceilingEntry(planId)).getValue();
      try {
        plan = PlanCodec.decode(message, site, () -> requireNonNull(link));
      } catch (RefusedException e) {
        throw new ConfigurationException(
            "the service's plan does not fit this radio: " + e.reason());
      }
      sumRateBits = plan.sumRateBits();
    }
    sky = sky == null ? new Sky(site, link, scene, plan, false) : sky;
    Cpi cpi = sky.dwell(plan, beam, timeS);
    cpi.sequence = ++sequence;
    cpi.timeNs = epochNs + Math.round(timeS * 1e9);
    return options.format() == SampleFormat.CI16 ? quantizer.toCi16(cpi) : cpi;
  }

  private RadioProto.@Nullable BeamReady awaitSurface() throws InterruptedIOException {
    try {
      return ready.poll(SURFACE_PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      throw new InterruptedIOException();
    }
  }

  private void receive(RadioProto.Downlink message) {
    switch (message.getMessageCase()) {
      case PLAN -> {
        plans.put(message.getPlan().getId(), message.getPlan());
        plans.headMap(message.getPlan().getId() - REMEMBERED / 4).clear();
      }
      case READY -> {
        ready.clear();
        ready.add(message.getReady());
      }
      case REPORT -> {
        RadioProto.ScanReport report = message.getReport();
        long latencyNs =
            System.nanoTime() - sentAtNs.get((int) (report.getLastSequence() % sentAtNs.length()));
        listener.accept(new Seen(report, sceneTimeS(report.getTimeNs()), latencyNs, sumRateBits));
      }
      case REFUSAL -> LOG.warn("The service refused: {}", message.getRefusal().getReason());
      case MESSAGE_NOT_SET -> {}
    }
  }
}
