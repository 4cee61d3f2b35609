package periscope.site.beam;

import java.util.List;
import periscope.site.Vec3;

/**
 * The base station's users and what the radar may take from them.
 *
 * @param positionsM where they are taken to be until their channels are known
 * @param radarShare the radar's share of the power
 * @param protect whether the radar's beam lies in the users' null space
 */
public record UserSettings(
    List<Vec3> positionsM, double radarShare, boolean protect, Precoding precoding) {
  /** How the radar's share is sent. */
  public enum Precoding {
    /** As a stream of its own. */
    SEPARATE,
    /** Within the users' streams, whose beams lean towards the surface. It needs the null space. */
    JOINT
  }

  public UserSettings withRadarShare(double share) {
    return new UserSettings(positionsM, share, protect, precoding);
  }
}
