package periscope.tracking.track;

import java.util.List;

/**
 * How tracks are found.
 *
 * @param scans the length of the window
 * @param falseAlarmRate the share of noise-only scans that may report a track
 * @param ignored where no track starts
 */
public record TrackerSettings(
    Method method,
    int scans,
    double falseAlarmRate,
    double maxSpeedMps,
    double maxAccelerationMps2,
    List<Zone> ignored) {
  /** The trackers. */
  public enum Method {
    /** Sums statistics along trajectories that keep within a top speed and acceleration. */
    PAPER,
    /** Sums likelihood ratios along trajectories whose range rates predict their ranges. */
    DOPPLER
  }

  public TrackerSettings with(Method otherMethod, int otherScans) {
    return new TrackerSettings(
        otherMethod, otherScans, falseAlarmRate, maxSpeedMps, maxAccelerationMps2, ignored);
  }
}
