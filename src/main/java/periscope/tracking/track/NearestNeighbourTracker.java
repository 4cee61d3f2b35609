package periscope.tracking.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import periscope.detection.Plot;
import periscope.detection.Scan;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * The textbook's tracker, to compare with. Each track takes the nearest plot in its gate into an
 * alpha-beta filter, and is reported once it has had three plots in five scans.
 */
final class NearestNeighbourTracker implements Tracker {
  private static final int HITS = 3;
  private static final int OF_SCANS = 5;

  /** A reported track coasts for this long, and for no fewer scans than confirm one. */
  private static final double COAST_S = 1;

  // The gains of a critically damped filter that remembers about five plots.
  private static final double ALPHA = 0.36;
  private static final double BETA = 0.04;

  private static final class Followed {
    long id;
    int scans;
    int hits = 1;
    int misses;
    double rangeM;
    double rateMps;
    double azimuthDeg;
    double elevationDeg;
  }

  private final Site site;
  private final double maxSpeedMps;
  private final double gateM;
  private final double gateMps;
  private final List<Followed> followed = new ArrayList<>();
  private long lastNs;
  private long lastId;

  NearestNeighbourTracker(Site site, TrackerSettings settings) {
    this.site = site;
    maxSpeedMps = settings.maxSpeedMps();
    gateM = 2 * site.radio().rangeResolutionM() + maxSpeedMps * site.scanS();
    gateMps =
        site.radio().symbols() == 1
            ? Double.POSITIVE_INFINITY
            : site.radio().rateResolutionMps() + settings.maxAccelerationMps2() * COAST_S / 2;
  }

  @Override
  public List<Track> update(Scan scan) {
    double stepS = (scan.timeNs() - lastNs) * 1e-9;
    lastNs = scan.timeNs();
    var free = new ArrayList<>(scan.plots());
    for (Followed track : followed) {
      track.rangeM += track.rateMps * stepS;
      track.scans++;
      track.misses++;
      free.stream()
          .filter(
              plot ->
                  inGate(track, plot) && Math.abs(plot.rangeRateMps() - track.rateMps) < gateMps)
          .min(Comparator.comparingDouble(plot -> Math.abs(plot.rangeM() - track.rangeM)))
          .ifPresent(plot -> take(track, plot, stepS));
      free.removeIf(plot -> inGate(track, plot));
      track.id = track.id == 0 && track.hits >= HITS ? ++lastId : track.id;
    }
    followed.removeIf(
        track ->
            track.id == 0
                ? track.scans >= OF_SCANS - 1
                : track.misses > Math.max(OF_SCANS, COAST_S / site.scanS()));
    for (Plot plot : free) {
      if (followed.size() < MOST_TARGETS
          && followed.stream().noneMatch(track -> inGate(track, plot))) {
        followed.add(startedBy(plot));
      }
    }
    return followed.stream()
        .filter(track -> track.id != 0)
        .map(this::report)
        .sorted(Comparator.comparingLong(Track::id))
        .toList();
  }

  private boolean inGate(Followed track, Plot plot) {
    return Math.abs(plot.rangeM() - track.rangeM) < gateM
        && Math.abs(plot.azimuthDeg() - track.azimuthDeg) < 1.5 * site.scan().azimuthSpacingDeg()
        && Math.abs(plot.elevationDeg() - track.elevationDeg)
            < 1.5 * site.scan().elevationSpacingDeg();
  }

  private static Followed startedBy(Plot plot) {
    var track = new Followed();
    track.rangeM = plot.rangeM();
    track.rateMps = plot.rangeRateMps();
    track.azimuthDeg = plot.azimuthDeg();
    track.elevationDeg = plot.elevationDeg();
    return track;
  }

  private void take(Followed track, Plot plot, double stepS) {
    double offM = plot.rangeM() - track.rangeM;
    track.rangeM += ALPHA * offM;
    track.rateMps +=
        plot.rateSigmaMps() < Plot.UNMEASURED
            ? ALPHA * (plot.rangeRateMps() - track.rateMps)
            : BETA * offM / stepS;
    track.rateMps = Math.max(-maxSpeedMps, Math.min(maxSpeedMps, track.rateMps));
    track.azimuthDeg += ALPHA * (plot.azimuthDeg() - track.azimuthDeg);
    track.elevationDeg += ALPHA * (plot.elevationDeg() - track.elevationDeg);
    track.hits++;
    track.misses = 0;
  }

  /** The filter keeps no covariance, so a track is said to lie anywhere in its cell. */
  private Track report(Followed track) {
    Radio radio = site.radio();
    return new PolarState(
            within(
                track.rangeM,
                track.rateMps,
                radio.rangeResolutionM(),
                Math.min(maxSpeedMps, radio.rateResolutionMps())),
            within(
                track.azimuthDeg,
                0,
                site.scan().azimuthSpacingDeg(),
                Math.toDegrees(maxSpeedMps / Math.max(gateM, track.rangeM))),
            within(
                track.elevationDeg,
                0,
                site.scan().elevationSpacingDeg(),
                Math.toDegrees(maxSpeedMps / Math.max(gateM, track.rangeM))))
        .toTrack(site.pose(), track.id, track.hits, track.misses > 0);
  }

  private static PolarState.Coordinate within(
      double value, double rate, double cell, double rateCell) {
    return new PolarState.Coordinate(value, rate, cell * cell / 12, rateCell * rateCell / 12);
  }

  /** It has no threshold to calibrate. */
  @Override
  public double bestScore() {
    return Double.NEGATIVE_INFINITY;
  }

  @Override
  public Optional<Track> bestGuess() {
    return Optional.empty();
  }
}
