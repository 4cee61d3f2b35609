package periscope.tracking.fusion;

import java.util.BitSet;
import java.util.List;
import periscope.tracking.track.Sighting;
import periscope.tracking.track.Track;

/**
 * One sensor's scan, as fusion takes it.
 *
 * @param tracks the sensor's own, in its site's coordinates; they serve only to estimate its bias
 */
public record Look(
    String sensor, long timeNs, List<Sighting> sightings, List<Track> tracks, BitSet lostBeams) {}
