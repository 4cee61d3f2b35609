package periscope.beam;

import java.util.List;

/**
 * How beams are designed.
 *
 * @param codebook the user's own pattern for each beam, or empty if they are to be designed
 */
public record BeamSettings(Method method, List<Guard> guards, List<SurfacePattern> codebook) {
  /** The ways to choose the surface's phases and the radar's beamformer. */
  public enum Method {
    STEER,
    PAPER,
    OPTIMIZE
  }

  public BeamSettings withGuards(List<Guard> others) {
    return new BeamSettings(method, others, codebook);
  }
}
