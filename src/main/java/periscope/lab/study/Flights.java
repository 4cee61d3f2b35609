package periscope.lab.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import periscope.detection.Cpi;
import periscope.detection.Detector;
import periscope.detection.DetectorSettings;
import periscope.detection.Scan;
import periscope.detection.condition.UnusableSamplesException;
import periscope.lab.sim.Body;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Fluctuation;
import periscope.lab.sim.Sky;
import periscope.service.pipeline.Processing;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;
import periscope.tracking.track.Track;
import periscope.tracking.track.Tracker;

/**
 * Flies single targets through one plan, and scores several detectors and trackers on the very same
 * echoes. Each flight lasts for the longest window, and a shorter window sees its end.
 */
public final class Flights {
  /** Scans of noise before the first flight, in which the adaptive detector settles. */
  private static final int SETTLING_SCANS = 30;

  /**
   * One flight as one processing saw it.
   *
   * @param best the best trajectory's end, even if that is no track
   */
  public record Seen(
      Flight flight, double endS, List<Scan> scans, List<Track> tracks, Optional<Track> best) {}

  private final Site site;
  private final BeamPlan plan;
  private final BeamPlan heard;
  private final List<Processing> rivals;
  private final Map<DetectorSettings, Detector> detectors = new LinkedHashMap<>();
  private final Sky sky;
  private final SplittableRandom random;
  private final int longest;
  private long dwells;
  private Body body = Body.point(Fluctuation.SWERLING);

  /** The sky's CPIs may be whole, or have their antennas combined. */
  public Flights(Sky sky, BeamPlan plan, List<Processing> rivals, long seed) {
    this.sky = sky;
    this.plan = plan;
    this.rivals = rivals;
    site = rivals.get(0).site();
    heard = sky.asHeard(plan);
    random = new SplittableRandom(seed);
    rivals.forEach(
        rival -> detectors.computeIfAbsent(rival.detector(), unused -> rival.newDetector()));
    longest = rivals.stream().mapToInt(rival -> rival.tracker().scans()).max().orElseThrow();
    watch(SETTLING_SCANS);
  }

  /** Makes the targets to come of this kind. */
  public Flights of(Fluctuation fluctuation) {
    body = Body.point(fluctuation);
    return this;
  }

  /** Returns an outcome for each processing, in their order. */
  public List<Outcome> score(int trials, double snrDb, double turnMps2) {
    List<Outcome> outcomes = Stream.generate(Outcome::new).limit(rivals.size()).toList();
    Vec3 middle =
        site.pose()
            .place(
                site.scan().rangeM().from() + site.scan().rangeM().span() / 2,
                site.scan().volume().centre());
    for (int trial = 0; trial < trials; trial++) {
      List<Seen> seen = fly(snrDb, turnMps2);
      for (int i = 0; i < seen.size(); i++) {
        Vec3 truth = seen.get(i).flight().positionAt(seen.get(i).endS());
        double error =
            seen.get(i).tracks().stream()
                .mapToDouble(track -> track.positionM().minus(truth).groundNorm())
                .min()
                .orElse(Double.POSITIVE_INFINITY);
        outcomes
            .get(i)
            .add(
                error,
                error < Outcome.HIT_M
                    ? error
                    : seen.get(i)
                        .best()
                        .map(Track::positionM)
                        .orElse(middle)
                        .minus(truth)
                        .groundNorm());
      }
    }
    return outcomes;
  }

  /** Flies one target, and returns what each processing made of it. */
  public List<Seen> fly(double snrDb, double turnMps2) {
    double endS = (dwells + (long) longest * site.cpisPerScan()) * site.radio().dwellS();
    Flight flight =
        Flight.anywhere(site, rivals.get(0).tracker().maxSpeedMps(), turnMps2, endS, snrDb, random)
            .with(body);
    sky.setTargets(List.of(flight));
    Map<DetectorSettings, List<Scan>> scans = watch(longest);
    var seen = new ArrayList<Seen>();
    for (Processing rival : rivals) {
      List<Scan> window =
          requireNonNull(scans.get(rival.detector()))
              .subList(longest - rival.tracker().scans(), longest);
      Tracker tracker = rival.newTracker();
      List<Track> tracks = List.of();
      for (Scan scan : window) {
        tracks = tracker.update(scan);
      }
      seen.add(
          new Seen(
              flight,
              endS,
              window,
              tracks,
              tracks.stream()
                  .max(Comparator.comparingDouble(Track::score))
                  .or(tracker::bestGuess)));
    }
    return seen;
  }

  /**
   * Returns, for each processing, the share of so many scans of an empty sky that report a track.
   */
  public double[] falseAlarms(int scans) {
    sky.setTargets(List.of());
    List<Tracker> trackers = rivals.stream().map(Processing::newTracker).toList();
    var shares = new double[rivals.size()];
    for (int scan = 0; scan < scans; scan++) {
      Map<DetectorSettings, List<Scan>> seen = watch(1);
      for (int i = 0; i < shares.length; i++) {
        shares[i] +=
            trackers
                    .get(i)
                    .update(requireNonNull(seen.get(rivals.get(i).detector())).get(0))
                    .isEmpty()
                ? 0
                : 1.0 / scans;
      }
    }
    return shares;
  }

  private Map<DetectorSettings, List<Scan>> watch(int count) {
    var scans = new HashMap<DetectorSettings, List<Scan>>();
    for (int scan = 0; scan < count; scan++) {
      long timeNs = 0;
      for (int beam = 0; beam < site.cpisPerScan(); beam++) {
        double timeS = ++dwells * site.radio().dwellS();
        Cpi cpi = sky.dwell(plan, beam, timeS);
        timeNs = Math.round(timeS * 1e9);
        cpi.timeNs = timeNs;
        detectors.values().forEach(detector -> correlate(detector, cpi));
      }
      for (Map.Entry<DetectorSettings, Detector> entry : detectors.entrySet()) {
        scans
            .computeIfAbsent(entry.getKey(), unused -> new ArrayList<>())
            .add(entry.getValue().extractPlots(timeNs));
      }
    }
    return scans;
  }

  private void correlate(Detector detector, Cpi cpi) {
    try {
      detector.correlate(cpi, heard);
    } catch (UnusableSamplesException e) {
      // A cell may send nothing for a whole dwell.
      if (e.flaw() != UnusableSamplesException.Flaw.ALL_ZERO) {
        throw new IllegalStateException("the detector refused a simulated CPI", e);
      }
    }
  }
}
