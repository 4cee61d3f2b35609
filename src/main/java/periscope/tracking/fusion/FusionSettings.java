package periscope.tracking.fusion;

import java.time.Duration;
import periscope.site.Location;
import periscope.tracking.track.Network;

/**
 * How sensors are fused.
 *
 * @param origin the frame of the fused positions
 * @param falseAlarmRate the share of the pictures of an empty sky that may hold a track
 * @param mostWait how long a scan waits for the other sensors' scans of its time
 * @param tileM the side of the squares that share the work among machines
 */
public record FusionSettings(
    Location origin, Network network, double falseAlarmRate, Duration mostWait, double tileM) {
  /** The name under which the joint picture is reported. */
  public static final String NAME = "fused";
}
