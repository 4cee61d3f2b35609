package periscope.lab.sim;

import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.config.Setting;
import periscope.dsp.Decibels;
import periscope.site.AsBuilt;
import periscope.site.Mount;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.Surface;

/**
 * A site that was built otherwise than drawn. Its surface also returns the signal straight to the
 * station.
 *
 * @param station how the station is really mounted
 * @param chainsDb the standard deviation of the chains' gains
 * @param chainsDeg how far their phases are spread, to either side
 * @param stuck whether the surface does not switch at all
 */
public record Built(
    Mount station, double chainsDb, double chainsDeg, List<Integer> deadElements, boolean stuck) {
  static Built of(Setting section) {
    section.allow(
        "station_m", "turn_deg", "tilt_deg", "chains_db", "chains_deg", "dead_elements", "stuck");
    return new Built(
        new Mount(
            section.get("station_m").vector(1e6),
            Scene.optional(section, "turn_deg", -360, 360).orElse(0),
            Scene.optional(section, "tilt_deg", -90, 90).orElse(0)),
        Scene.optional(section, "chains_db", 0, 20).orElse(0),
        Scene.optional(section, "chains_deg", 0, 180).orElse(0),
        Scene.each(section, "dead_elements", element -> element.integer(0, 4095)),
        section.find("stuck").map(Setting::flag).orElse(false));
  }

  /** Returns the true site, whatever a calibration has written into the given one. */
  public Site apply(Site drawn, long seed) {
    var random = new SplittableRandom(seed);
    List<Integer> dead =
        IntStream.range(0, drawn.aperture().size())
            .filter(element -> stuck || deadElements.contains(element))
            .boxed()
            .toList();
    return drawn.builtAs(
        station,
        new AsBuilt(
            chains(drawn.station().transmit(), random),
            chains(drawn.station().receive(), random),
            dead,
            OptionalDouble.empty()));
  }

  private List<Surface.State> chains(Panel panel, SplittableRandom random) {
    return Stream.generate(
            () ->
                new Surface.State(
                    Math.sqrt(Decibels.toPower(chainsDb * random.nextGaussian())),
                    Math.toRadians(chainsDeg * random.nextDouble(-1, 1))))
        .limit(panel.size())
        .toList();
  }
}
