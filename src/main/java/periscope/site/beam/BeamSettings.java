package periscope.site.beam;

import java.util.List;
import java.util.OptionalDouble;

/**
 * How beams are designed.
 *
 * @param codebook the user's own pattern for each beam, or empty if they are to be designed
 * @param transmitterEvmDb the transmitter's noise against its signal; without it, taken to be none
 */
public record BeamSettings(
    Method method,
    List<Guard> guards,
    List<SurfacePattern> codebook,
    OptionalDouble transmitterEvmDb) {
  /** The ways to choose the surface's phases and the radar's beamformer. */
  public enum Method {
    STEER,
    PAPER,
    OPTIMIZE
  }

  public BeamSettings withGuards(List<Guard> others) {
    return new BeamSettings(method, others, codebook, transmitterEvmDb);
  }

  /** Returns the settings for plain steered beams. */
  public BeamSettings steered() {
    return new BeamSettings(Method.STEER, List.of(), List.of(), transmitterEvmDb);
  }
}
