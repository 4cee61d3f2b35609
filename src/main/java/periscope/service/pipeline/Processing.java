package periscope.service.pipeline;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import periscope.detection.Detector;
import periscope.detection.DetectorSettings;
import periscope.dsp.Kernels;
import periscope.formats.cache.Cache;
import periscope.site.Site;
import periscope.tracking.track.Calibration;
import periscope.tracking.track.Tracker;
import periscope.tracking.track.TrackerSettings;

/**
 * All that decides what CPIs become. The same CPIs and plans under it give the same reports.
 *
 * @param threshold the score that makes a trajectory a track
 */
public record Processing(
    Site site, DetectorSettings detector, TrackerSettings tracker, double threshold) {
  /**
   * Raise this with any change to the default detector or tracker that moves the scores of noise.
   */
  public static final int REVISION = 5;

  /** A recording may have hundreds of takes of one site, and each would else be calibrated anew. */
  private static final Map<List<Object>, Processing> RECENT = new ConcurrentHashMap<>();

  private static final int MOST_RECENT = 64;

  /**
   * Finds the threshold for the false alarm rate. That takes a second or two, unless it is cached.
   */
  public static Processing calibrated(
      Site site, DetectorSettings detector, TrackerSettings tracker) {
    if (detector.method() == DetectorSettings.Method.MTI) {
      return new Processing(site, detector, tracker, 0);
    }
    List<Object> key = List.of(site, detector, tracker);
    Processing known = RECENT.get(key);
    if (known == null) {
      double threshold =
          Cache.ofUser()
              .number(
                  "the tracker's threshold",
                  key,
                  () -> new Calibration(site, detector).threshold(tracker));
      known = new Processing(site, detector, tracker, threshold);
      if (RECENT.size() >= MOST_RECENT) {
        RECENT.clear();
      }
      RECENT.put(key, known);
    }
    return known;
  }

  public Detector newDetector() {
    return new Detector(site, detector, Kernels.fastest());
  }

  /** Returns a detector that uses so many cores, or for 0 as many as its CPIs are worth. */
  public Detector newDetector(int cores) {
    return new Detector(site, detector, Kernels.fastest(), Crew.of(site, cores));
  }

  public Tracker newTracker() {
    return Tracker.of(site, detector, tracker, threshold);
  }
}
