package periscope.site.beam;

import periscope.dsp.ComplexMatrix;
import periscope.site.Direction;
import periscope.site.Site;
import periscope.site.SurfaceLink;

/** The paths between the station's antennas and one direction, by way of the surface. Immutable. */
public final class Reflection {
  /** Each [antenna][subcarrier]. */
  private final ComplexMatrix receive;

  private final ComplexMatrix transmit;

  public Reflection(Site site, SurfaceLink link, SurfacePattern pattern, Direction direction) {
    ComplexMatrix lit = site.aperture().steering(direction, site.radio());
    double[] response = pattern.response();
    for (int element = 0; element < lit.rows; element++) {
      for (int q = 0; q < lit.columns; q++) {
        lit.scale(element, q, response[2 * element], response[2 * element + 1]);
      }
    }
    transmit = link.transmit().through(lit);
    receive = link.receive().equals(link.transmit()) ? transmit : link.receive().through(lit);
  }

  public Signature signature(Precoder precoder) {
    var byStream = new ComplexMatrix(precoder.streams(), transmit.columns);
    var row = new double[2 * transmit.rows];
    for (int q = 0; q < transmit.columns; q++) {
      for (int antenna = 0; antenna < transmit.rows; antenna++) {
        row[2 * antenna] = transmit.re(antenna, q);
        row[2 * antenna + 1] = transmit.im(antenna, q);
      }
      double[] sums = precoder.after(row, q);
      for (int stream = 0; stream < byStream.rows; stream++) {
        byStream.set(stream, q, sums[2 * stream], sums[2 * stream + 1]);
      }
    }
    return new Signature(receive, byStream);
  }
}
