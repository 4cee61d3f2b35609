package periscope.lab.study;

import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import periscope.tracking.track.TrackerSettings;

/**
 * The cases of a study: every combination of these.
 *
 * @param snrDb of a target in a beam's centre, with all power on the radar and no users; empty to
 *     fit it
 * @param wantedPd what the planner's answer is for
 */
public record Sweep(
    List<Integer> users,
    List<Integer> scans,
    List<Double> shares,
    List<Boolean> protect,
    List<TrackerSettings.Method> trackers,
    int trials,
    OptionalDouble snrDb,
    double wantedPd) {
  int longest() {
    return Collections.max(scans);
  }
}
