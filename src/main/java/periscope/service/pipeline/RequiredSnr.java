package periscope.service.pipeline;

import java.util.List;
import java.util.SplittableRandom;
import periscope.detection.SyntheticScans;
import periscope.dsp.Decibels;
import periscope.site.Direction;
import periscope.site.ScanGrid;
import periscope.site.Sector;
import periscope.site.Vec3;
import periscope.tracking.track.Track;
import periscope.tracking.track.Tracker;

/**
 * Measures the SNR at which a site with a surface finds a Swerling I target with a given
 * probability, anywhere in its volume and within one window.
 *
 * <p>Synthetic targets fly through the real detector and tracker. Each flight's SNR goes down after
 * a hit and up after a miss, in steps that shrink and balance at the wanted probability (Robbins
 * and Monro, 1951). It is seeded, and good to about 0.4 dB.
 */
public final class RequiredSnr {
  /** Against the scans that set the threshold; about two seconds in all. */
  private static final int EFFORT = 3;

  /** The search's error falls with the root of the flights, and is near 0.4 dB at this number. */
  private static final int FEWEST_FLIGHTS = 150;

  /**
   * How fast the log odds of a hit rise with the SNR, as measured from 6 to 12 dB at the default
   * site.
   */
  private static final double LOG_ODDS_PER_DB = 0.7;

  // The first guess: one scan needs this for even odds, and a window gains 7 dB for each tenfold
  // length.
  private static final double ONE_SCAN_DB = 14;
  private static final double WINDOW_GAIN = 0.7;

  /** Keeps one early miss from throwing the search far off. */
  private static final double LONGEST_STEP_DB = 1.5;

  /** As the study counts a hit. */
  private static final double HIT_M = 25;

  private final Processing processing;
  private final SyntheticScans source;
  private final SplittableRandom random = new SplittableRandom(1951);

  private RequiredSnr(Processing processing) {
    this.processing = processing;
    source = new SyntheticScans(processing.site(), processing.detector());
  }

  /** Returns the mean SNR in one scan, at a beam's centre. */
  public static double db(Processing processing, double pd) {
    var search = new RequiredSnr(processing);
    int scans = processing.tracker().scans();
    int flights = Math.max(FEWEST_FLIGHTS, EFFORT * search.source.affordableScans() / scans);
    double snrDb =
        ONE_SCAN_DB - WINDOW_GAIN * Decibels.of(scans) + Math.log(pd / (1 - pd)) / LOG_ODDS_PER_DB;
    for (int flight = 1; flight <= flights; flight++) {
      double stepDb = Math.min(LONGEST_STEP_DB, 1.5 / (LOG_ODDS_PER_DB * pd * (1 - pd) * flight));
      snrDb += stepDb * (pd - (search.finds(Decibels.toPower(snrDb)) ? 1 : 0));
    }
    return snrDb;
  }

  private boolean finds(double snr) {
    ScanGrid grid = source.grid();
    Sector volume = grid.volume();
    double scanS = processing.site().scanS();
    int scans = processing.tracker().scans();
    Vec3 end =
        new Direction(
                random.nextDouble(volume.azimuthFromDeg(), volume.azimuthToDeg()),
                random.nextDouble(volume.elevationFromDeg(), volume.elevationToDeg()))
            .unit()
            .times(grid.rangeM().from() + grid.rangeM().span() * random.nextDouble(0.3, 0.7));
    // The flight has to stay on the map, which may be only a patch.
    double mostMps =
        Math.min(
            processing.tracker().maxSpeedMps(),
            Math.min(
                0.3 * grid.rangeM().span() / (scans * scanS),
                grid.rateMps().steps() > 1 ? grid.rateMps().span() / 2 : Double.MAX_VALUE));
    Vec3 velocity =
        new Direction(random.nextDouble(360), 0).unit().times(random.nextDouble() * mostMps);
    Tracker tracker = processing.newTracker();
    List<Track> tracks = List.of();
    for (int scan = 1 - scans; scan <= 0; scan++) {
      Vec3 at = end.plus(velocity.times(scan * scanS));
      tracks =
          tracker.update(
              source.next(
                  new SyntheticScans.Echo(
                      at.norm(),
                      at.dot(velocity) / at.norm(),
                      Direction.of(at),
                      snr * random.nextExponential())));
    }
    Vec3 truth = processing.site().mount().frame().place(end);
    return tracks.stream().anyMatch(track -> track.positionM().minus(truth).groundNorm() < HIT_M);
  }
}
