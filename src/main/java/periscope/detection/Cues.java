package periscope.detection;

import java.util.List;

/**
 * What a tracker tells its detector for the next scan.
 *
 * @param movers the targets that must not be learned as clutter
 * @param probes where to listen for rotors
 */
public record Cues(List<Mover> movers, List<Probe> probes) {
  public static final Cues NONE = new Cues(List.of(), List.of());

  public Cues {
    movers = List.copyOf(movers);
    probes = List.copyOf(probes);
  }
}
