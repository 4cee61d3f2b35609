package periscope.tracking.track;

import java.awt.geom.Path2D;
import java.util.List;
import periscope.site.Vec3;

/**
 * A part of a site in which no track starts, such as a road.
 *
 * @param cornersM its outline on the ground; empty for everywhere
 */
public record Zone(List<Vec3> cornersM, double lowestM, double highestM) {
  boolean holds(Vec3 placeM) {
    if (placeM.z() < lowestM || placeM.z() > highestM) {
      return false;
    }
    if (cornersM.isEmpty()) {
      return true;
    }
    var outline = new Path2D.Double();
    outline.moveTo(cornersM.get(0).x(), cornersM.get(0).y());
    cornersM.forEach(corner -> outline.lineTo(corner.x(), corner.y()));
    return outline.contains(placeM.x(), placeM.y());
  }
}
