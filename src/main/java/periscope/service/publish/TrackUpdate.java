package periscope.service.publish;

import periscope.site.Location;
import periscope.tracking.track.Track;

/**
 * What an operator's display is told of one track.
 *
 * @param number from 1 to 65535, and no other live track of this output has it
 * @param startNs the time of the track's first update, which tells it from an earlier namesake
 */
record TrackUpdate(
    Destination.Source source,
    Track track,
    int number,
    long startNs,
    long timeNs,
    boolean first,
    boolean last) {
  Location location() {
    return source.location().orElseThrow();
  }

  /** Makes the datagram for an update. */
  interface Format {
    byte[] encode(TrackUpdate update);
  }
}
