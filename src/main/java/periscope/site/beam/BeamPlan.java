package periscope.site.beam;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import periscope.site.Site;

/**
 * What the radio and the surface are to do for each beam. Plans are immutable and swapped whole.
 *
 * @param shares the power of each user's stream, then the radar's
 * @param settled whether no better plan is coming for these channels
 */
public record BeamPlan(
    long id,
    List<Beam> beams,
    List<Double> shares,
    double sumRateBits,
    long channelsId,
    boolean settled) {
  /** Returns the only plan that a radar without a surface needs. */
  public static BeamPlan plain(Site site) {
    List<Beam> beams =
        IntStream.range(0, site.scan().beams())
            .mapToObj(site.scan()::direction)
            .map(
                to ->
                    new Beam(
                        to,
                        SurfacePattern.NONE,
                        Precoder.NONE,
                        Signature.plain(site, to),
                        0,
                        List.of()))
            .toList();
    return new BeamPlan(1, beams, List.of(1.0), 0, 0, true);
  }

  public BeamPlan issued(long newId, boolean isSettled) {
    return new BeamPlan(newId, beams, shares, sumRateBits, channelsId, isSettled);
  }

  public List<SurfacePattern> patterns() {
    return beams.stream().map(Beam::pattern).toList();
  }

  /** Names each limit that a beam misses. */
  public List<String> warnings() {
    var warnings = new ArrayList<String>();
    for (int i = 0; i < beams.size(); i++) {
      for (Level level : beams.get(i).levels()) {
        if (!level.kept()) {
          warnings.add(
              String.format(
                  Locale.ROOT,
                  "beam %d: %s at %.1f dB, limit %.1f dB",
                  i,
                  level.region(),
                  level.levelDb(),
                  level.limitDb()));
        }
      }
    }
    return warnings;
  }
}
