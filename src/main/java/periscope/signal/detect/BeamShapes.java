package periscope.signal.detect;

import periscope.site.Direction;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.Vec3;

/** The beams' nominal shapes, and not a plan's, so that one threshold holds for every plan. */
final class BeamShapes {
  private final Site site;
  private final Panel panel;

  BeamShapes(Site site) {
    this.site = site;
    panel = site.aperture();
  }

  /** Returns a beam's gain towards a direction, against that in its centre. */
  double gain(Direction direction, int beam) {
    Vec3 off = direction.unit().minus(site.scan().direction(beam).unit());
    return gain(panel.columns(), panel.columnPitchM(), off.x())
        * gain(panel.rows(), panel.rowPitchM(), off.z());
  }

  double byAzimuth(double offDeg) {
    return gain(panel.columns(), panel.columnPitchM(), Math.sin(Math.toRadians(offDeg)));
  }

  double byElevation(double offDeg) {
    return gain(panel.rows(), panel.rowPitchM(), Math.sin(Math.toRadians(offDeg)));
  }

  /** The array factor, which an echo passes twice if a surface forms the beams. */
  private double gain(int elements, double pitchM, double offSine) {
    double half = Math.PI * pitchM / site.radio().wavelengthM() * offSine;
    double factor =
        Math.abs(Math.sin(half)) < 1e-9
            ? 1
            : Math.sin(elements * half) / (elements * Math.sin(half));
    return Math.pow(factor, site.plain() ? 2 : 4);
  }
}
