package periscope.site;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The reconfigurable surface.
 *
 * @param states the responses that an element can take; empty if it can take any phase
 * @param measuredLink the channels to and from the station, if they were measured
 */
public record Surface(
    Mount mount,
    Panel panel,
    List<State> states,
    Optional<SurfaceLink> measuredLink,
    AsBuilt built) {
  /** One response of an element. */
  public record State(double amplitude, double phaseRad) {}

  /** Returns the lossless states of a surface with so many bits of phase; none for 0 bits. */
  public static List<State> uniformStates(int bits) {
    int count = bits == 0 ? 0 : 1 << bits;
    return IntStream.range(0, count).mapToObj(k -> new State(1, 2 * Math.PI * k / count)).toList();
  }

  public boolean discrete() {
    return !states.isEmpty();
  }
}
