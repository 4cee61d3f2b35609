package periscope.lab.score;

import java.util.List;
import periscope.site.Course;
import periscope.site.Vec3;

/**
 * A flight log in the coordinates and on the clock of the reports.
 *
 * @param timeOffsetS how far the reports' clock is ahead of the log's
 * @param heightOffsetM how far the tracks lie above the log
 * @param timeSigmaS 0 for an offset that was given, and infinite for one that the tracks do not
 *     show
 * @param doubts what the user should know of the two offsets
 */
public record Truth(
    String name,
    Course course,
    double timeOffsetS,
    double timeSigmaS,
    double heightOffsetM,
    double heightSigmaM,
    List<String> doubts) {
  /** Returns where the flights are that are known at a report's time. */
  public static List<Vec3> positionsAt(List<Truth> flights, long timeNs) {
    return flights.stream()
        .map(Truth::course)
        .filter(course -> course.knownAt(timeNs * 1e-9))
        .map(course -> course.positionAt(timeNs * 1e-9))
        .toList();
  }
}
