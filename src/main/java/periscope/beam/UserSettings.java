package periscope.beam;

import java.util.List;
import periscope.site.Vec3;

/**
 * The base station's users and what the radar may take from them.
 *
 * @param positionsM where they are taken to be until their channels are known
 * @param radarShare the radar's share of the power
 * @param protect whether the radar's beam lies in the users' null space
 */
public record UserSettings(List<Vec3> positionsM, double radarShare, boolean protect) {
  public UserSettings withRadarShare(double share) {
    return new UserSettings(positionsM, share, protect);
  }
}
