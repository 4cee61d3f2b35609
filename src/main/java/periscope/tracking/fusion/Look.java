package periscope.tracking.fusion;

import java.util.BitSet;
import java.util.List;
import periscope.tracking.track.Sighting;
import periscope.tracking.track.Track;

/**
 * One sensor's scan, as fusion takes it.
 *
 * @param tracks the sensor's own, in its site's coordinates; they serve to estimate its bias, or to
 *     be crossed if it measures no bearing
 */
public record Look(
    String sensor, long timeNs, List<Sighting> sightings, List<Track> tracks, BitSet lostBeams) {
  /** Returns the same scan, so much later. */
  public Look later(long byNs) {
    return byNs == 0
        ? this
        : new Look(
            sensor,
            timeNs + byNs,
            sightings.stream().map(one -> one.later(byNs)).toList(),
            tracks,
            lostBeams);
  }
}
