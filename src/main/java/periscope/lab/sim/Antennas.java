package periscope.lab.sim;

import java.util.List;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.jspecify.annotations.Nullable;
import periscope.dsp.ComplexMatrix;
import periscope.site.Direction;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.SurfaceLink;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.Reflection;
import periscope.site.beam.Signature;
import periscope.site.beam.SurfacePattern;

/**
 * How a direction couples to the simulated radio's samples: by every receive antenna or, as a
 * shortcut, by the one signal that is left once the beam has combined them.
 *
 * <p>Combining is linear and keeps white noise white, so the shortcut is exact for targets in noise
 * and spares all but one antenna's work.
 */
final class Antennas {
  private final Site site;
  private final @Nullable SurfaceLink link;
  private final boolean combined;

  Antennas(Site site, @Nullable SurfaceLink link, boolean combined) {
    this.site = site;
    this.link = link;
    this.combined = combined;
  }

  int count() {
    return combined ? 1 : site.antennas();
  }

  Signature towards(Direction direction, Beam beam) {
    Signature full =
        link == null
            ? Signature.plain(site, direction)
            : new Reflection(site, link, shown(beam), direction).signature(beam.precoder());
    return new Signature(heard(full.receive(), beam), full.transmit());
  }

  /** Returns, for each stream, what the surface sends straight back, [antenna][subcarrier]. */
  List<ComplexMatrix> ownReturn(Beam beam) {
    List<ComplexMatrix> byStream =
        Stream.generate(() -> new ComplexMatrix(site.antennas(), site.radio().subcarriers()))
            .limit(beam.precoder().streams())
            .toList();
    for (int q = 0; link != null && q < site.radio().subcarriers(); q++) {
      var returned = new ZMatrixRMaj(site.antennas(), byStream.size());
      CommonOps_ZDRM.mult(
          link.ownReturn(shown(beam).response(), q), beam.precoder().at(q), returned);
      for (int i = 0; i < returned.getNumElements(); i++) {
        byStream
            .get(i % returned.numCols)
            .set(i / returned.numCols, q, returned.data[2 * i], returned.data[2 * i + 1]);
      }
    }
    return byStream;
  }

  private SurfacePattern shown(Beam beam) {
    Surface surface = site.surface().orElseThrow();
    return beam.pattern().resting(surface.built().deadElements(), surface.states());
  }

  /** Returns what the samples hold of a response [antenna][subcarrier]. */
  ComplexMatrix heard(ComplexMatrix byAntenna, Beam beam) {
    if (!combined) {
      return byAntenna;
    }
    ComplexMatrix weights = beam.signature().receive();
    var one = new ComplexMatrix(1, byAntenna.columns);
    for (int q = 0; q < one.columns; q++) {
      double re = 0;
      double im = 0;
      for (int r = 0; r < byAntenna.rows; r++) {
        re += byAntenna.re(r, q) * weights.re(r, q) + byAntenna.im(r, q) * weights.im(r, q);
        im += byAntenna.im(r, q) * weights.re(r, q) - byAntenna.re(r, q) * weights.im(r, q);
      }
      double norm = weights.columnNorm(q);
      one.set(0, q, re / norm, im / norm);
    }
    return one;
  }

  /** Returns the plan under which a detector must correlate these samples. */
  BeamPlan asHeard(BeamPlan plan) {
    List<Beam> beams =
        plan.beams().stream()
            .map(
                beam ->
                    new Beam(
                        beam.direction(),
                        beam.pattern(),
                        beam.precoder(),
                        new Signature(
                            heard(beam.signature().receive(), beam), beam.signature().transmit()),
                        beam.gainDb(),
                        beam.levels()))
            .toList();
    return new BeamPlan(
        plan.id(), beams, plan.shares(), plan.sumRateBits(), plan.channelsId(), plan.settled());
  }
}
