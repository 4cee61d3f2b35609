package periscope.pipeline;

import java.util.List;
import periscope.detect.Plot;
import periscope.track.Track;

/**
 * What one scan gave.
 *
 * @param timeNs that of the scan's last CPI; the tracks are as of then
 */
public record Report(
    String sensor,
    long lastSequence,
    long timeNs,
    List<Plot> plots,
    List<Track> tracks,
    double rangeOffsetM) {}
