package periscope.service;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.detection.MapView;
import periscope.formats.Figures;
import periscope.proto.RadioProto;
import periscope.service.control.NoiseWatch;
import periscope.service.control.Planner;
import periscope.service.control.SiteDesign;
import periscope.service.pipeline.CpiRing;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.Processing;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.ScanProcessor;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.pipeline.SensorState;
import periscope.service.pipeline.Slot;
import periscope.service.pipeline.Stage;
import periscope.service.wire.ReportCodec;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;

/** One radio's connection, as the rest of the service sees it. Its methods are for any thread. */
public final class Sensor {
  private static final Logger LOG = LoggerFactory.getLogger(Sensor.class);

  private final String name;
  private final boolean fused;
  private final boolean simulated;
  private final boolean replayed;
  private final CpiRing ring;
  private final PreparedSite prepared;
  private final SensorMetrics metrics;
  private final Connection connection;
  private final Plans plans;
  private final Consumer<Sensor> onDisconnect;
  private final CompletableFuture<Sensor> drained = new CompletableFuture<>();

  /** It and the taps belong to the sensor's thread, so nothing that they do can hold up another. */
  private final ScanProcessor processor;

  private final DopplerHistory doppler = new DopplerHistory();
  private volatile @Nullable Report newestReport;

  /** Guarded by the lock of {@link Sensors}. */
  private @Nullable Liveness liveness;

  // The sensor's thread's own, once it runs.
  private Tap[] taps = new Tap[0];
  private final NoiseWatch noise = new NoiseWatch();
  private long arrivedNs;

  /** Makes all that is large. The sensor's thread then waits for CPIs. */
  Sensor(
      String name,
      RadioProto.Hello hello,
      boolean fused,
      PreparedSite prepared,
      SensorMetrics metrics,
      Connection connection,
      Plans plans,
      Consumer<Sensor> onDisconnect) {
    this.name = name;
    this.fused = fused;
    this.prepared = prepared;
    this.metrics = metrics;
    this.connection = connection;
    this.plans = plans;
    this.onDisconnect = onDisconnect;
    simulated = hello.getSimulated();
    replayed = hello.getReplay();
    processor =
        new ScanProcessor(
            prepared.processing(),
            prepared.configuration().ring().cores(),
            name,
            metrics,
            this::report);
    if (prepared.configuration().location().isEmpty()) {
      processor.leaveOutLooks();
    }
    ring =
        new CpiRing(
            name,
            prepared.configuration().ring(),
            prepared.slotBytes(),
            new Stages(),
            connection::resume);
  }

  /** Says whether its scans go into the joint picture. */
  public boolean fused() {
    return fused;
  }

  /** Says whether its radio has called its echoes made up. */
  public boolean simulated() {
    return simulated;
  }

  /** Says whether its sender plays a recording. */
  public boolean replayed() {
    return replayed;
  }

  public String name() {
    return name;
  }

  public Configuration configuration() {
    return prepared.configuration();
  }

  public Processing processing() {
    return prepared.processing();
  }

  public SensorMetrics metrics() {
    return metrics;
  }

  public Optional<Report> newestReport() {
    return Optional.ofNullable(newestReport);
  }

  public DopplerHistory doppler() {
    return doppler;
  }

  public Optional<BeamPlan> newestPlan() {
    return plans.newest();
  }

  /** Returns its control thread; there is none without a surface, or for a sender's own plans. */
  public Optional<Planner> planner() {
    return plans.planner();
  }

  /** Returns what its beams are designed for; there is nothing without a surface. */
  public Optional<DesignModel> designModel() {
    return planner()
        .map(planner -> planner.live().model())
        .or(() -> prepared.design().map(SiteDesign::model));
  }

  /**
   * Returns some beams' maps, all as of one moment. The sensor's thread copies them between two
   * CPIs, and each is made when it is got.
   */
  public CompletableFuture<List<Supplier<MapPicture>>> pictures(List<Integer> beams, MapView view) {
    return CompletableFuture.supplyAsync(
        () -> beams.stream().map(beam -> processor.picture(beam, view)).toList(), ring::run);
  }

  /** Returns every beam's map. Only for a tap, which runs on the sensor's thread. */
  public List<Supplier<MapPicture>> picturesForATap() {
    return IntStream.range(0, configuration().site().scan().beams())
        .mapToObj(beam -> processor.picture(beam, MapView.LIVE))
        .toList();
  }

  /** Answers the Hello, and returns what takes its messages. */
  Intake start(RadioProto.Hello hello, List<Tap.Source> sources, long nowNs) {
    try {
      var intake = new Intake(this, hello, connection.replies(), plans, ring, prepared.slotBytes());
      taps = sources.stream().map(source -> source.attach(this)).toArray(Tap[]::new);
      liveness = new Liveness(configuration().silence(), counts(), nowNs);
      metrics.guardS = configuration().site().radio().guardS();
      metrics.ringFill = ring::fill;
      metrics.coveredM = Double.NaN;
      metrics.goalOutOfReach = false;
      plans.start();
      return intake;
    } catch (RuntimeException | OutOfMemoryError e) {
      plans.close();
      ring.close();
      throw e;
    }
  }

  /** Updates its state, and says whether it has just gone blind. */
  boolean goesBlind(long nowNs) {
    SensorState was = metrics.state;
    metrics.state = requireNonNull(liveness).at(nowNs, counts());
    if (was.blind() && !metrics.state.blind()) {
      LOG.info("{} is scanning again", name);
    }
    return metrics.state.blind() && !was.blind();
  }

  /**
   * Ends its tracks for all who follow them. The tracker keeps them, since it goes by the radio's
   * time alone.
   */
  void sayBlind() {
    metrics.faults.report(
        Fault.SILENT_RADIO,
        metrics.state.cause()
            + " for "
            + Figures.of(configuration().silence().toMillis() * 1e-3, "s")
            + ", so this sensor is blind and its tracks are ended");
    newestReport =
        newestReport()
            .map(
                last ->
                    new Report(
                        name,
                        last.lastSequence(),
                        last.timeNs(),
                        List.of(),
                        List.of(),
                        last.rangeOffsetM()))
            .orElse(null);
    metrics.tracks = 0;
    ring.run(() -> tell(Tap::onBlind));
  }

  /** Says that the whole process has stood still, which is no fault of the radio's. */
  void excuse(long stallNs) {
    requireNonNull(liveness).excuse(stallNs);
  }

  private Liveness.Counts counts() {
    return new Liveness.Counts(
        (long) metrics.received.count(),
        (long) metrics.processed.count(),
        metrics.faults.refusedCpis());
  }

  private void tell(Consumer<Tap> news) {
    for (Tap tap : taps) {
      try {
        news.accept(tap);
      } catch (RuntimeException e) {
        metrics.faults.report(
            Fault.INTERNAL_ERROR, "ending the tracks failed; please report this", e);
      }
    }
  }

  /**
   * Ends its connection, with a refusal if one is given. What is in the ring is still processed.
   */
  void end(@Nullable RefusedException refusal) {
    connection.endSoon(refusal);
  }

  void disconnected() {
    plans.close();
    onDisconnect.accept(this);
  }

  CompletableFuture<Sensor> drained() {
    return drained;
  }

  long bytes() {
    return prepared.bytesPerSensor();
  }

  private void report(Report report) {
    connection
        .replies()
        .send(RadioProto.Downlink.newBuilder().setReport(ReportCodec.encode(report)));
    long tookNs = System.nanoTime() - arrivedNs;
    metrics.time(Stage.END_TO_END, tookNs);
    if (tookNs > metrics.guardS * 1e9) {
      metrics.deadlineMisses.increment();
    }
    newestReport = report;
    doppler.add(report);
    if (prepared.need().isPresent()) {
      noise
          .add(processor.noiseW(prepared.need().get().goal().rangeM()))
          .ifPresent(noiseW -> planner().ifPresent(planner -> planner.followNoise(noiseW)));
    }
    for (Tap tap : taps) {
      tap.onReport(report);
    }
  }

  private final class Stages implements CpiRing.Handler {
    /** A failure that repeats in every CPI has its stack logged once. */
    private String lastFailure = "";

    @Override
    public void onCpi(Slot slot) {
      arrivedNs = slot.arrivedNs;
      metrics.time(Stage.QUEUE, System.nanoTime() - arrivedNs);
      try {
        for (Tap tap : taps) {
          tap.onCpi(slot);
        }
        processor.process(slot.cpi, requireNonNull(slot.plan));
      } catch (RefusedException e) {
        connection.replies().refuse(e, slot.cpi.sequence);
      } catch (RuntimeException | OutOfMemoryError e) {
        failed(e, slot.cpi.sequence);
      }
    }

    @Override
    public void onDrained() {
      try {
        arrivedNs = System.nanoTime();
        processor.finishScan();
      } catch (RuntimeException | OutOfMemoryError e) {
        failed(e, 0);
      }
      tell(Tap::onEnd);
      connection.replies().close();
      // A service that stops would otherwise close the socket on the last reports.
      connection.replies().whenClosed(() -> drained.complete(Sensor.this));
    }

    private void failed(Throwable failure, long sequence) {
      String kind = failure.getClass() + Arrays.toString(failure.getStackTrace());
      if (!kind.equals(lastFailure)) {
        LOG.error("{}: a stage failed; please report this", name, failure);
      }
      lastFailure = kind;
      connection
          .replies()
          .refuse(
              new RefusedException(
                  Fault.STAGE_EXCEPTION,
                  "a stage failed on this CPI, and goes on with the next: " + failure),
              sequence);
    }
  }
}
