package periscope.service.watch;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.dsp.Algebra;
import periscope.dsp.Decibels;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.pipeline.SiteState;
import periscope.service.pipeline.Slot;
import periscope.service.pipeline.Threads;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamPlan;

/**
 * Compares the surface's own return with the calibration, one scan every few seconds.
 *
 * <p>The users' streams are sent alike on every beam, so what differs between a scan's beams is the
 * surface's alone. The sensor's thread only copies samples, and another thread judges them. A
 * verdict takes effect at a set time of the radio's, so a replay has it in the same scan.
 */
public final class SiteWatch implements Tap {
  private static final Logger LOG = LoggerFactory.getLogger(SiteWatch.class);

  /** A site changes by accident and seldom, so one scan in thirty is enough to look at. */
  private static final long PERIOD_NS = TimeUnit.SECONDS.toNanos(2);

  /** One scan may have a glitch in it. */
  private static final int VERDICTS_IN_A_ROW = 2;

  private static final int MOST_BEAMS = 8;

  /**
   * Against the return that is expected. A station that has moved by a third of a beam leaves this
   * much.
   */
  private static final double MOST_MISFIT = 0.2;

  /**
   * Against the return of a random pattern, which is what elements that are 13 degrees off leave.
   */
  private static final double ELEMENTS_MISFIT = 0.05;

  /** Against the differences that are expected. */
  private static final double LEAST_SWITCHING = 0.02;

  /** The radio's gain may have changed by 6 dB either way. */
  private static final double GAIN_TOLERANCE = 2;

  /** A verdict takes effect this long after its scan, which is many times what it takes. */
  private static final long VERDICT_NS = PERIOD_NS / 2;

  private final String sensor;
  private final Site site;
  private final SensorMetrics metrics;
  private final Supplier<SurfaceLink> link;
  private final int[] subcarriers;
  private final List<Sounding> scan = new ArrayList<>();
  private @Nullable CompletableFuture<SiteState> judging;
  private long planId;
  private long lastNs = -PERIOD_NS;
  private SiteState verdict = SiteState.UNWATCHED;
  private int verdicts;

  private SiteWatch(String sensor, Site site, SensorMetrics metrics, Supplier<SurfaceLink> link) {
    this.sensor = sensor;
    this.site = site;
    this.metrics = metrics;
    this.link = link;
    subcarriers = Sounding.subcarriers(site.radio());
  }

  /** Returns the tap that watches a connection's site, if that is calibrated. */
  public static Tap of(Sensor sensor) {
    sensor.metrics().site = SiteState.UNWATCHED;
    Site site = sensor.configuration().site();
    return watched(site)
        ? new SiteWatch(
            sensor.name(), site, sensor.metrics(), () -> sensor.designModel().orElseThrow().link())
        : Tap.NONE;
  }

  /** Returns the watch of a replay, if its site is calibrated. */
  public static Optional<SiteWatch> of(String sensor, Site site, SensorMetrics metrics) {
    return Optional.of(site)
        .filter(SiteWatch::watched)
        .map(SurfaceLink::of)
        .map(link -> new SiteWatch(sensor, site, metrics, () -> link));
  }

  private static boolean watched(Site site) {
    return site.scan().beams() > 1
        && site.surface().filter(surface -> surface.built().returnDb().isPresent()).isPresent();
  }

  @Override
  public void onCpi(Slot slot) {
    see(slot.cpi, requireNonNull(slot.plan));
  }

  /** Takes a CPI just before the stages do. */
  public void see(Cpi cpi, BeamPlan plan) {
    if (judging != null && Math.abs(cpi.timeNs - lastNs) >= VERDICT_NS) {
      conclude(judging.join());
      judging = null;
    }
    if (cpi.beam != scan.size() || plan.id() != planId) {
      scan.clear();
    }
    planId = plan.id();
    if (cpi.beam != scan.size()
        || Math.abs(cpi.timeNs - lastNs) < PERIOD_NS
        || !Sounding.resolves(site.radio(), plan.shares().size())) {
      return;
    }
    scan.add(new Sounding(cpi, subcarriers));
    if (scan.size() == Math.min(MOST_BEAMS, site.scan().beams())) {
      List<Sounding> soundings = List.copyOf(scan);
      scan.clear();
      lastNs = cpi.timeNs;
      judging =
          CompletableFuture.supplyAsync(
                  () -> judge(site, link.get(), plan, soundings),
                  task -> Threads.start("site-watch", task))
              .exceptionally(
                  failure -> {
                    LOG.error(
                        "{}: judging the surface's return failed; please report this",
                        sensor,
                        failure);
                    return SiteState.UNWATCHED;
                  });
    }
  }

  private void conclude(SiteState now) {
    verdicts = now == verdict ? verdicts + 1 : 1;
    verdict = now;
    if (verdicts == VERDICTS_IN_A_ROW && now != metrics.site) {
      metrics.site = now;
      LOG.atLevel(now.doubt().isEmpty() ? org.slf4j.event.Level.INFO : org.slf4j.event.Level.WARN)
          .log(
              "{}: the site's state is {}{}",
              sensor,
              now.label(),
              now.doubt().isEmpty() ? "" : "; its tracks are marked, since " + now.doubt());
    }
  }

  /** Judges the soundings of a plan's first beams. */
  public static SiteState judge(
      Site site, SurfaceLink link, BeamPlan plan, List<Sounding> soundings) {
    int[] subcarriers = Sounding.subcarriers(site.radio());
    int middle = site.radio().subcarriers() / 2;
    ZMatrixRMaj common = commonStreams(plan, middle);
    if (Algebra.energy(common) == 0 || !soundings.stream().allMatch(Sounding::usable)) {
      return SiteState.UNWATCHED;
    }
    var heard = new ArrayList<ZMatrixRMaj[]>();
    var expected = new ArrayList<ZMatrixRMaj[]>();
    double scale =
        Math.sqrt(
            site.radio().powerW()
                * Decibels.toPower(site.surface().orElseThrow().built().returnDb().orElseThrow()));
    for (int beam = 0; beam < soundings.size(); beam++) {
      Beam shown = plan.beams().get(beam);
      heard.add(
          Arrays.stream(soundings.get(beam).channel())
              .map(part -> Algebra.times(part, common))
              .toArray(ZMatrixRMaj[]::new));
      expected.add(
          Arrays.stream(subcarriers)
              .mapToObj(
                  q ->
                      Algebra.scaled(
                          Algebra.times(
                              link.ownReturn(shown.pattern().response(), q),
                              Algebra.times(shown.precoder().at(q), common)),
                          scale,
                          0))
              .toArray(ZMatrixRMaj[]::new));
    }
    // A few streams' leak has as few directions, so only the model can say which are the surface's.
    var lock = new LeakLock(site.radio(), subcarriers, heard, expected);
    List<ZMatrixRMaj[]> changes = LeakLock.changes(heard.stream().map(lock::aligned).toList());
    LeakLock.Comparison both = lock.compare(LeakLock.changes(expected), changes);
    double measured = both.heard();
    double predicted = both.expected();
    if (measured < LEAST_SWITCHING * predicted) {
      return SiteState.NOT_SWITCHING;
    }
    double along = both.along();
    double gain = Math.max(1 / GAIN_TOLERANCE, Math.min(GAIN_TOLERANCE, along / predicted));
    // A design may null the return, and then only the elements' errors are left of it.
    double random =
        2
            * changes.size()
            * scale
            * scale
            * Arrays.stream(subcarriers)
                .mapToDouble(
                    q ->
                        randomReturn(
                            link, Algebra.times(plan.beams().get(0).precoder().at(q), common), q))
                .average()
                .orElse(0);
    return measured - 2 * gain * along + gain * gain * predicted
            < gain * gain * (MOST_MISFIT * predicted + ELEMENTS_MISFIT * random)
        ? SiteState.MATCHES
        : SiteState.MISMATCH;
  }

  /**
   * Returns the matrix that keeps the streams which have power and the same column on every beam.
   */
  private static ZMatrixRMaj commonStreams(BeamPlan plan, int q) {
    List<ZMatrixRMaj> precoders = plan.beams().stream().map(beam -> beam.precoder().at(q)).toList();
    var keep = new ZMatrixRMaj(plan.shares().size(), plan.shares().size());
    for (int stream = 0; stream < keep.numRows; stream++) {
      int k = stream;
      boolean same =
          precoders.stream()
              .allMatch(
                  other ->
                      IntStream.range(0, other.numRows)
                          .allMatch(
                              antenna ->
                                  other.getReal(antenna, k)
                                      == precoders.get(0).getReal(antenna, k)));
      keep.setReal(k, k, same ? Math.sqrt(plan.shares().get(k)) : 0);
    }
    return keep;
  }

  private static double randomReturn(SurfaceLink link, ZMatrixRMaj columns, int q) {
    ZMatrixRMaj lit = Algebra.times(link.transmit().at(q), columns);
    return Algebra.energy(lit) * Algebra.energy(link.receive().at(q)) / lit.numRows;
  }
}
