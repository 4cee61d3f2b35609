package periscope.detection;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Pairs;
import periscope.site.Direction;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.Vec3;
import periscope.site.beam.Beam;

/**
 * The beams' gains by direction. Evidence goes by their nominal shapes, so that one threshold holds
 * for every plan.
 */
final class BeamShapes {
  private final Site site;
  private final Panel panel;

  /** The link at the middle of the band, [element][antenna]; made when it is first needed. */
  private @Nullable ZMatrixRMaj transmit;

  private @Nullable ZMatrixRMaj receive;

  BeamShapes(Site site) {
    this.site = site;
    panel = site.aperture();
  }

  /** Returns a beam's gain towards a direction, against that in its centre. */
  double gain(Direction direction, Direction centre) {
    Vec3 off = direction.unit().minus(centre.unit());
    return gain(panel.columns(), panel.columnPitchM(), off.x())
        * gain(panel.rows(), panel.rowPitchM(), off.z());
  }

  /**
   * Returns the gain of a surface's beam and its matched filter by direction, in the units of its
   * two-way pattern.
   */
  ToDoubleFunction<Direction> actual(Beam beam, List<Double> shares) {
    double[] response = beam.pattern().response();
    if (response.length == 0) {
      return direction -> gain(direction, beam.direction());
    }
    if (transmit == null || receive == null) {
      SurfaceLink link = SurfaceLink.atCarrier(site);
      transmit = link.transmit().at(link.transmit().subcarriers() / 2);
      receive = link.receive().at(link.receive().subcarriers() / 2);
    }
    int middle = site.radio().subcarriers() / 2;
    ZMatrixRMaj precoder = beam.precoder().at(middle);
    var lit = new ZMatrixRMaj(transmit.numRows, precoder.numCols);
    CommonOps_ZDRM.mult(transmit, precoder, lit);
    double wavenumber = 2 * Math.PI / site.radio().wavelengthM();
    double[] pointing = panel.steering(beam.direction(), wavenumber);
    double[] out = matched(lit, response, pointing);
    double[] back = matched(receive, response, pointing);
    double unit =
        beam.signature().twoWay(shares)
            / (power(out, pointing) * power(back, pointing) + Double.MIN_NORMAL);
    return direction -> {
      double[] steering = panel.steering(direction, wavenumber);
      return unit * power(out, steering) * power(back, steering);
    };
  }

  /**
   * Returns the conjugate of what each element adds to a filter that is matched to one direction.
   *
   * @param link [element][antenna or stream]
   */
  private static double[] matched(ZMatrixRMaj link, double[] response, double[] pointing) {
    var path = new double[response.length];
    var sum = new double[response.length];
    for (int column = 0; column < link.numCols; column++) {
      for (int element = 0; element < link.numRows; element++) {
        double re = link.getReal(element, column);
        double im = link.getImag(element, column);
        path[2 * element] = re * response[2 * element] - im * response[2 * element + 1];
        path[2 * element + 1] = -(re * response[2 * element + 1] + im * response[2 * element]);
      }
      Pairs.add(Pairs.productRe(path, pointing), Pairs.productIm(path, pointing), path, sum);
    }
    Pairs.normalise(sum);
    return sum;
  }

  private static double power(double[] filter, double[] steering) {
    return Math.pow(Pairs.productRe(filter, steering), 2)
        + Math.pow(Pairs.productIm(filter, steering), 2);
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
