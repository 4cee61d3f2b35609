package periscope.lab.score;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import periscope.site.Vec3;
import periscope.tracking.track.Track;

/**
 * Holds a run of reports against the truth. In each, tracks and bodies are paired within a gate at
 * the least squared distance, as GOSPA does with p = 2 (Rahmathullah, García-Fernández and
 * Svensson, 2017).
 */
public final class Score {
  /** What 3GPP TR 38.765 asks of a drone's place. */
  public static final double GATE_M = 10;

  private final double gateM;
  private final ToDoubleBiFunction<Vec3, Vec3> distance;
  private final Set<Long> ids = new HashSet<>();
  private long reports;
  private long bodies;
  private long pairs;
  private long otherTracks;
  private double gospaM;

  /** The distance is between a track and a body, in the coordinates that the truth has. */
  public Score(double gateM, ToDoubleBiFunction<Vec3, Vec3> distance) {
    this.gateM = gateM;
    this.distance = distance;
  }

  /**
   * Takes one report's tracks, and where the bodies were at its time. Returns each body's track, or
   * −1.
   */
  public int[] add(List<Track> tracks, List<Vec3> truth) {
    Matching.Gain saved =
        (body, track) ->
            gateM * gateM
                - Math.pow(
                    distance.applyAsDouble(tracks.get(track).positionM(), truth.get(body)), 2);
    int[] trackOf = Matching.best(truth.size(), tracks.size(), saved);
    double cost = gateM * gateM / 2 * (tracks.size() + truth.size());
    int paired = 0;
    for (int body = 0; body < trackOf.length; body++) {
      if (trackOf[body] >= 0) {
        cost -= saved.of(body, trackOf[body]);
        paired++;
      }
    }
    tracks.forEach(track -> ids.add(track.id()));
    reports++;
    bodies += truth.size();
    pairs += paired;
    otherTracks += tracks.size() - paired;
    gospaM += Math.sqrt(Math.max(0, cost));
    return trackOf;
  }

  /** Returns the share of the bodies, over all reports, that had a track. */
  public double held() {
    return (double) pairs / bodies;
  }

  /** Returns the mean number of tracks in a report that are no body's. */
  public double otherTracks() {
    return (double) otherTracks / reports;
  }

  /** Returns how many ids all the tracks had. */
  public int ids() {
    return ids.size();
  }

  /** Returns the mean over the reports. */
  public double gospaM() {
    return gospaM / reports;
  }
}
