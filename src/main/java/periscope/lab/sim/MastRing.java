package periscope.lab.sim;

import java.util.ArrayList;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.site.Direction;
import periscope.site.Location;
import periscope.site.Vec3;

/**
 * Masts that stand in a ring and face one piece of sky. The first one's site is the scene's frame.
 */
public final class MastRing {
  /** The middle of the ring lies at this share of the scan's range. */
  private static final double RADIUS_SHARE = 0.6;

  private final Configuration configuration;

  /** Takes one site. Without a location it stands at Cassino. */
  public MastRing(Configuration site, int masts) {
    Location origin = site.location().orElse(new Location(41.49, 13.83, 40, 0));
    Vec3 inView =
        site.site()
            .pose()
            .place(
                RADIUS_SHARE * site.site().scan().rangeM().to(),
                new Direction(site.site().scan().volume().centre().azimuthDeg(), 0));
    Vec3 middle = new Vec3(inView.x(), inView.y(), site.site().originM().z());
    var sensors = new ArrayList<String>();
    for (int i = 0; i < masts; i++) {
      // Two masts face to face would measure the same range twice.
      double turnDeg = 360.0 * i / Math.max(3, masts);

      Vec3 turned = new Location(0, 0, 0, turnDeg).eastNorthUp(middle);
      sensors.add(
          name(i)
              + ": {location: "
              + Configuration.yaml(origin.at(middle.minus(turned), turnDeg))
              + (i == 0 ? "}" : ", ris: {controller: none}}"));
    }
    configuration =
        site.with(
            YamlFile.parse(
                "demo",
                "{fusion: {enabled: true}, location: "
                    + Configuration.yaml(origin)
                    + ", sensors: {"
                    + String.join(", ", sensors)
                    + "}}"));
  }

  public static String name(int mast) {
    return "site-" + (mast + 1);
  }

  public Configuration configuration() {
    return configuration;
  }

  /** Returns a scene as one mast sees it. */
  public Scene seenBy(int mast, Scene scene) {
    return scene.seenFrom(
        configuration.fusion().orElseThrow().network().masts().get(mast).siteFrame,
        scene.seed() + 100L * mast);
  }
}
