package periscope.beam;

import periscope.dsp.ComplexMatrix;
import periscope.site.Direction;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.SurfaceLink;

/** The paths between the station's antennas and one direction, by way of the surface. Immutable. */
public final class Reflection {
  private final ComplexMatrix receive;
  private final double[][] transmitRows;

  public Reflection(Site site, SurfaceLink link, SurfacePattern pattern, Direction direction) {
    Radio radio = site.radio();
    double[] response = pattern.response();
    receive = new ComplexMatrix(site.antennas(), radio.subcarriers());
    transmitRows = new double[radio.subcarriers()][];
    for (int q = 0; q < radio.subcarriers(); q++) {
      double[] lit =
          Matrices.timesEach(response, site.aperture().steering(direction, radio.wavenumber(q)));
      transmitRows[q] = link.transmit().through(q, lit);
      Matrices.setColumn(
          receive,
          q,
          link.receive().equals(link.transmit())
              ? transmitRows[q]
              : link.receive().through(q, lit));
    }
  }

  public Signature signature(Precoder precoder) {
    var transmit = new ComplexMatrix(precoder.streams(), transmitRows.length);
    for (int q = 0; q < transmitRows.length; q++) {
      Matrices.setColumn(transmit, q, precoder.after(transmitRows[q], q));
    }
    return new Signature(receive, transmit);
  }
}
