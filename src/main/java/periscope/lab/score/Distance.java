package periscope.lab.score;

import java.util.List;
import periscope.formats.flight.FlightLog;
import periscope.site.Pose;
import periscope.site.Vec3;
import periscope.tracking.track.Track;

/** How far a track is from a body. */
public enum Distance {
  SPACE,
  GROUND,
  RANGE;

  /** Returns the one that asks for all that both the tracks and the logs have. */
  public static Distance fitting(Run run, List<FlightLog> logs) {
    return run.scans().stream().flatMap(scan -> scan.tracks().stream()).anyMatch(Track::rangeOnly)
        ? RANGE
        : logs.stream().allMatch(FlightLog::hasHeights) ? SPACE : GROUND;
  }

  double between(Pose pose, Vec3 track, Vec3 body) {
    return switch (this) {
      case SPACE -> track.minus(body).norm();
      case GROUND -> track.minus(body).groundNorm();
      case RANGE -> Math.abs(pose.rangeM(track) - pose.rangeM(body));
    };
  }
}
