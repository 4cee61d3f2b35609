package periscope.tracking.track;

import java.util.List;
import java.util.Optional;
import periscope.detection.Cues;
import periscope.detection.DetectorSettings;
import periscope.detection.Scan;
import periscope.site.Site;

/** Sums plots over a window of scans, and reports the trajectories that pass a threshold. */
public interface Tracker {
  /**
   * What one sensor follows at once. Ghosts are sought among all pairs, so the cost is its square.
   */
  int MOST_TARGETS = 128;

  /**
   * Returns a tracker with no history. It belongs to one thread.
   *
   * @param threshold from {@link Calibration}
   */
  static Tracker of(
      Site site, DetectorSettings detector, TrackerSettings settings, double threshold) {
    if (detector.method() == DetectorSettings.Method.MTI) {
      return new NearestNeighbourTracker(site, settings);
    }
    return switch (settings.method()) {
      case PAPER -> new PaperTracker(site, settings, threshold);
      case DOPPLER -> new DopplerTracker(site, detector, settings, threshold);
    };
  }

  /** Takes the next scan, which must be later than the last, and returns the tracks by id. */
  List<Track> update(Scan scan);

  /** Returns what the detector should know for the next scan. */
  default Cues cues() {
    return Cues.NONE;
  }

  /** Returns those plots of the last scan that are worth fusing with other sensors' plots. */
  default List<Sighting> sightings(Scan last) {
    return last.plots().stream().map(plot -> new Sighting(plot)).toList();
  }

  /**
   * Returns how many trajectories passed the threshold in the last scan, but found no room as
   * targets.
   */
  default int turnedAway() {
    return 0;
  }

  /** Returns the best score in the last scan of a trajectory that was not yet a track. */
  double bestScore();

  /** Returns where the best trajectory that is not a track ends, for studies. It has the id 0. */
  Optional<Track> bestGuess();
}
