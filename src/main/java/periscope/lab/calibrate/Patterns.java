package periscope.lab.calibrate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import periscope.site.Direction;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.SurfaceLink;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.Precoder;
import periscope.site.beam.Reflection;
import periscope.site.beam.SurfacePattern;

/**
 * The patterns that separate each element's part of the surface's own return.
 *
 * <p>They are the rows of a Hadamard matrix on two of the surface's states, under a random mask so
 * that none forms a beam. Each is followed by its opposite. The difference of the two has no leak
 * in it, and no echo from the sky, which passes the surface twice.
 */
final class Patterns {

  /** Users are not served while a site is sounded, so this bounds their outage. */
  static final double MOST_AIR_S = 30;

  /** A radio goes on under the old plan for up to two scans, until the next one reaches it. */
  private static final int SCANS_FOR_A_PLAN = 3;

  private static final int MOST_ROUNDS = 2;

  private final Site site;
  private final SurfaceLink link;
  private final List<Surface.State> states;
  private final int[] pair;
  private final int rows;
  private final int rounds;
  private final boolean[][] masks;
  private final Precoder eachAntenna;

  Patterns(Site site) {
    this.site = site;
    link = SurfaceLink.of(site);
    Surface surface = site.surface().orElseThrow();
    states = surface.discrete() ? surface.states() : Surface.uniformStates(1);
    int furthest =
        IntStream.range(0, states.size() * states.size())
            .boxed()
            .max(
                Comparator.comparingDouble(
                    both ->
                        distance(
                            states.get(both / states.size()), states.get(both % states.size()))))
            .orElseThrow();
    pair = new int[] {furthest / states.size(), furthest % states.size()};
    rows = Integer.highestOneBit(2 * surface.panel().size() - 1);
    rounds =
        (int)
            Math.max(
                1,
                Math.min(
                    MOST_ROUNDS,
                    MOST_AIR_S / (2.0 * rows * SCANS_FOR_A_PLAN * site.radio().dwellS())));
    var random = new SplittableRandom(1);
    masks = new boolean[rounds][surface.panel().size()];
    for (boolean[] mask : masks) {
      IntStream.range(0, mask.length).forEach(element -> mask[element] = random.nextBoolean());
    }
    eachAntenna = Precoder.identity(site.station().transmit().size(), site.radio().subcarriers());
  }

  int count() {
    return 2 * rows * rounds;
  }

  /** Returns the air time if each plan is on for just one scan. */
  double leastAirS() {
    return count() * site.radio().dwellS();
  }

  /** Returns +1 or −1, for which of the two states an element has in a pattern. */
  int sign(int pattern, int element) {
    boolean odd = (Integer.bitCount(pattern / 2 % rows & element) + pattern) % 2 == 1;
    return odd == masks[pattern / 2 / rows][element] ? 1 : -1;
  }

  /** Returns half the distance between the two states. */
  double swing() {
    return distance(states.get(pair[0]), states.get(pair[1])) / 2;
  }

  /** Returns the plan whose beams have the patterns from one on, with a stream for each antenna. */
  BeamPlan plan(int first) {
    var beams = new ArrayList<Beam>();
    for (int beam = 0; beam < site.scan().beams(); beam++) {
      int pattern = (first + beam) % count();
      SurfacePattern shown =
          SurfacePattern.ofStates(
              IntStream.range(0, site.aperture().size())
                  .map(element -> pair[sign(pattern, element) > 0 ? 0 : 1])
                  .toArray(),
              states);
      Direction direction = site.scan().direction(beam);
      SurfacePattern sent =
          site.surface().orElseThrow().discrete()
              ? shown
              : SurfacePattern.ofPhases(shown.phasesRad());
      beams.add(
          new Beam(
              direction,
              sent,
              eachAntenna,
              new Reflection(site, link, sent, direction).signature(eachAntenna),
              0,
              List.of()));
    }
    return new BeamPlan(
        0,
        beams,
        Collections.nCopies(eachAntenna.streams(), 1.0 / eachAntenna.streams()),
        0,
        0,
        true);
  }

  private static double distance(Surface.State a, Surface.State b) {
    return Math.hypot(
        a.amplitude() * Math.cos(a.phaseRad()) - b.amplitude() * Math.cos(b.phaseRad()),
        a.amplitude() * Math.sin(a.phaseRad()) - b.amplitude() * Math.sin(b.phaseRad()));
  }
}
