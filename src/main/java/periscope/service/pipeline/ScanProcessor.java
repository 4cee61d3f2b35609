package periscope.service.pipeline;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.detection.Detector;
import periscope.detection.LeakWatch;
import periscope.detection.MapView;
import periscope.detection.Scan;
import periscope.detection.condition.UnusableSamplesException;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;
import periscope.tracking.fusion.Look;
import periscope.tracking.track.Sighting;
import periscope.tracking.track.Track;
import periscope.tracking.track.Tracker;
import periscope.tracking.track.TrackerSettings;

/**
 * The three stages for one sensor: correlate each CPI and, once a scan is over, extract its plots
 * and track. The service, replay and the benchmarks all run this. It belongs to one thread.
 */
public final class ScanProcessor {
  /** The sensor whose made-up CPIs warm the code up. Nothing is logged about it. */
  public static final String REHEARSAL = "(rehearsal)";

  private static final Logger LOG = LoggerFactory.getLogger(ScanProcessor.class);

  private final Site site;
  private final String sensor;
  private final SensorMetrics metrics;
  private final Consumer<Report> reports;
  private final Detector detector;
  private final Tracker tracker;
  private final double dwellNs;
  private final RadioClock clock;
  private final boolean keepsTargets;
  private boolean looks = true;
  private boolean tracking;
  private boolean scanOpen;
  private long lastSequence;

  private int lastBeam;

  public ScanProcessor(
      Processing processing, String sensor, SensorMetrics metrics, Consumer<Report> reports) {
    this(processing, 0, sensor, metrics, reports);
  }

  /** Makes stages that use so many cores, or for 0 as many as the CPIs are worth. */
  public ScanProcessor(
      Processing processing,
      int cores,
      String sensor,
      SensorMetrics metrics,
      Consumer<Report> reports) {
    this.site = processing.site();
    this.sensor = sensor;
    this.metrics = metrics;
    this.reports = reports;
    detector = processing.newDetector(cores);
    tracker = processing.newTracker();
    metrics.radio = Optional.of(detector.health());
    dwellNs = site.radio().dwellS() * 1e9;
    TrackerSettings settings = processing.tracker();
    clock = new RadioClock(site.radio().dwellS(), settings.scans() * site.scanS());
    keepsTargets = settings.method() == TrackerSettings.Method.DOPPLER && settings.scans() > 1;
  }

  /** Spares a sensor that cannot be fused the making of what fusion would take. */
  public void leaveOutLooks() {
    looks = false;
  }

  /** Takes a CPI whose sizes and beam were checked against its plan. */
  public void process(Cpi cpi, BeamPlan plan) throws RefusedException {
    boolean setBack = clock.setsBack(cpi.timeNs, lastSequence);
    if (scanOpen && (setBack || startsLaterScan(cpi))) {
      finishScan();
    }
    long began = System.nanoTime();
    try {
      detector.correlate(cpi, plan);
    } catch (UnusableSamplesException e) {
      throw new RefusedException(Fault.valueOf(e.flaw().name()), requireNonNull(e.getMessage()));
    }
    metrics.time(Stage.CORRELATE, System.nanoTime() - began);
    logLeak(detector.leakNews());
    if (setBack) {
      LOG.warn(
          "{}: the radio's clock went back by {} s, and is followed",
          sensor,
          Math.round(((double) clock.lastNs() - cpi.timeNs) * 1e-6) / 1e3);
    }
    clock.accept(cpi.timeNs);
    scanOpen = true;
    lastSequence = cpi.sequence;

    lastBeam = cpi.beam;
    if (site.plain() || cpi.beam == site.cpisPerScan() - 1) {
      finishScan();
    }
    metrics.processed.increment();
  }

  /** Reports the scan that is under way, if there is one. */
  public void finishScan() {
    if (!scanOpen) {
      return;
    }
    scanOpen = false;
    long began = System.nanoTime();
    Scan scan = detector.extractPlots(clock.lastNs());
    long extracted = System.nanoTime();
    List<Track> tracks = List.of();
    List<Sighting> sightings = null;
    // A leap ends every target, which one stamp alone may not do.
    if (!(clock.inDoubt() && keepsTargets && tracking)) {
      Scan steady = clock.forTracker(scan);
      tracks = tracker.update(steady);
      sightings =
          looks ? inRadioTime(tracker.sightings(steady), scan.timeNs() - steady.timeNs()) : null;
      if (tracker.turnedAway() > 0) {
        metrics.faults.report(
            Fault.TOO_MANY_TARGETS,
            "a new target is not tracked, since " + Tracker.MOST_TARGETS + " are");
      }
      detector.heed(tracker.cues());
    }
    tracking = !tracks.isEmpty();
    String doubt = metrics.site.doubt();
    if (tracking && (!doubt.isEmpty() || site.rangeOnly())) {
      tracks = tracks.stream().map(track -> track.doubted(doubt, site.rangeOnly())).toList();
    }
    Optional<Look> look =
        sightings == null || !doubt.isEmpty()
            ? Optional.empty()
            : Optional.of(
                new Look(
                    sensor, scan.timeNs(), sightings, tracks, (BitSet) scan.lostBeams().clone()));
    long tracked = System.nanoTime();
    reports.accept(
        new Report(
            sensor,
            lastSequence,
            scan.timeNs(),
            scan.allPlots(),
            tracks,
            detector.rangeOffsetM(),
            look,
            List.of()));
    metrics.time(Stage.EXTRACT, extracted - began);
    metrics.time(Stage.TRACK, tracked - extracted);
    metrics.scans.increment();
    metrics.plots.increment(scan.plots().size());
    metrics.tracks = tracks.size();
  }

  /** See {@link Detector#noiseW}. */
  public double noiseW(double rangeM) {
    return detector.noiseW(rangeM);
  }

  /** Copies what one of a beam's maps is made from. Any thread may then have the picture made. */
  public Supplier<MapPicture> picture(int beam, MapView view) {
    Supplier<float[]> power = detector.picture(beam, view);
    return () -> new MapPicture(detector.grid(), beam, view, power.get());
  }

  private static List<Sighting> inRadioTime(List<Sighting> sightings, long laterNs) {
    return laterNs == 0 ? sightings : sightings.stream().map(one -> one.later(laterNs)).toList();
  }

  /** A higher beam can belong to a later scan too, if a whole turn of the beams fits in between. */
  private boolean startsLaterScan(Cpi cpi) {
    double dwells = ((double) cpi.timeNs - clock.lastNs()) / dwellNs;
    return cpi.beam <= lastBeam || dwells > cpi.beam - lastBeam + site.cpisPerScan() - 0.5;
  }

  private void logLeak(LeakWatch.News news) {
    if (news == LeakWatch.News.NONE || sensor.equals(REHEARSAL)) {
      return;
    }
    if (news == LeakWatch.News.FOUND) {
      LOG.info(
          "The direct leak gives a range offset of {} m for {}",
          Math.round(detector.rangeOffsetM() * 100) / 100.0,
          sensor);
    } else {
      LOG.warn(
          "No direct leak stands out for {}, so ranges are left as they are until one does; or set radio.range_offset_m by hand",
          sensor);
    }
  }
}
