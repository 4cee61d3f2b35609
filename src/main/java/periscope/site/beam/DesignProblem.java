package periscope.site.beam;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import periscope.site.Direction;
import periscope.site.Surface;

/**
 * All that a solver needs to design one beam for one set of channels.
 *
 * @param coarse the objective on a grid that is quick, but misses peaks between its points
 * @param fine the objective on the 1° grid that the limits are judged on
 * @param states empty if the surface takes any phase
 */
record DesignProblem(
    Aperture aperture,
    Excitation excitation,
    Objective coarse,
    Objective fine,
    Direction pointing,
    List<Surface.State> states) {

  /** Steps of under 6 degrees, which is far finer than any surface's states. */
  private static final int COMMON_PHASES = 64;

  Candidate judge(SurfacePattern pattern, List<ZMatrixRMaj> feeds, double beta) {
    fine.value(pattern.response(), excitation.covariance(feeds), 0);
    return new Candidate(
        pattern.resting(aperture.dead, states),
        feeds,
        beta,
        fine.gainDb(),
        fine.noiseRiseDb(),
        fine.levels());
  }

  /** Returns the pattern with the radar columns that send the most along the pointing direction. */
  Candidate matched(SurfacePattern pattern) {
    return judge(pattern, matchedFeeds(pattern), 0);
  }

  List<ZMatrixRMaj> matchedFeeds(SurfacePattern pattern) {
    var feeds = new ArrayList<ZMatrixRMaj>();
    for (Aperture.Band band : aperture.bands) {
      double[] lit =
          Matrices.timesEach(
              aperture.shown(pattern.response()),
              aperture.panel.steering(pointing, band.wavenumber()));
      var row = new ZMatrixRMaj(1, lit.length / 2);
      row.data = lit;
      ZMatrixRMaj feed = Matrices.adjoint(Matrices.times(row, band.transmitModes()));
      feeds.add(Matrices.scaled(feed, 1 / Math.max(Matrices.norm(feed), Double.MIN_NORMAL)));
    }
    return aperture.tones.stream().map(tone -> feeds.get(tone.band())).toList();
  }

  /** Returns the phases that conjugate the steering vector times the link's strongest mode. */
  double[] steeredPhases() {
    Aperture.Band middle = aperture.bands.get(aperture.bands.size() / 2);
    double[] steering = aperture.panel.steering(pointing, middle.wavenumber());
    ZMatrixRMaj modes = middle.transmitModes();
    return IntStream.range(0, aperture.panel.size())
        .mapToDouble(
            i ->
                -Math.atan2(steering[2 * i + 1], steering[2 * i])
                    - Math.atan2(modes.getImag(i, 0), modes.getReal(i, 0)))
        .toArray();
  }

  /** Returns the closed-form beam. */
  Candidate steered() {
    return matched(realized(steeredPhases(), 0));
  }

  /** Returns phases as the surface can show them, under the common phase that suits it best. */
  SurfacePattern realized(double[] phasesRad, double beta) {
    return states.isEmpty()
        ? SurfacePattern.ofPhases(phasesRad)
        : roundings(phasesRad, beta).get(0);
  }

  /** Returns the ways to round phases to the surface's states, best first. */
  List<SurfacePattern> roundings(double[] phasesRad, double beta) {
    var values = new LinkedHashMap<SurfacePattern, Double>();
    for (int turn = 0; turn < COMMON_PHASES; turn++) {
      double common = 2 * Math.PI * turn / COMMON_PHASES;
      values.computeIfAbsent(
          SurfacePattern.nearest(Arrays.stream(phasesRad).map(p -> p + common).toArray(), states),
          pattern ->
              coarse.value(pattern.response(), excitation.covariance(matchedFeeds(pattern)), beta));
    }
    return values.entrySet().stream()
        .sorted(Map.Entry.<SurfacePattern, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }
}
