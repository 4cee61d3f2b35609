package periscope.site;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;

/** The channel between each element of the surface and each antenna of one panel. Immutable. */
public final class LinkChannel {
  /** [element][antenna][subcarrier], so that a kernel can sum over the elements. */
  private final Samples gains;

  /** Takes over CF32 gains in the order [element][antenna][subcarrier]. */
  public LinkChannel(Samples gains) {
    this.gains = gains;
  }

  /** Returns the free-space channel, element by element, so that it holds in the near field too. */
  static LinkChannel lineOfSight(
      Radio radio, Surface surface, Mount mount, Panel panel, List<Surface.State> chains) {
    Frame station = stationFrame(surface, mount);
    Samples gains =
        Samples.allocate(
            SampleFormat.CF32, surface.panel().size(), panel.size(), radio.subcarriers());
    var ramp = new ComplexMatrix(1, radio.subcarriers());
    for (int pair = 0, i = 0; pair < gains.planes() * panel.size(); pair++) {
      Vec3 path =
          station
              .place(panel.offset(pair % panel.size()))
              .minus(surface.panel().offset(pair / panel.size()));
      double distance = path.norm();
      Surface.State chain =
          chains.isEmpty() ? new Surface.State(1, 0) : chains.get(pair % panel.size());
      ramp.setRamp(
          0, chain.phaseRad() - radio.wavenumber(0) * distance, -radio.wavenumberStep() * distance);
      for (int q = 0; q < radio.subcarriers(); q++, i++) {
        double modulus = chain.amplitude() * modulus(path, station, radio.wavenumber(q));
        gains.set(i, modulus * ramp.re[q], modulus * ramp.im[q]);
      }
    }
    return new LinkChannel(gains);
  }

  /** Returns the frame of a station's panels, in that of the surface. */
  public static Frame stationFrame(Surface surface, Mount station) {
    return station.frameFacingBack().within(surface.mount().frame());
  }

  /**
   * Returns the amplitude of a path from an element to an antenna, in the surface's frame. Each has
   * a gain of π times the cosine off its boresight.
   */
  public static double modulus(Vec3 path, Frame station, double wavenumber) {
    double cosines = Math.max(0, path.y()) * Math.max(0, path.dot(station.y()));
    return Math.PI * Math.sqrt(cosines) / (2 * wavenumber * path.dot(path));
  }

  public int subcarriers() {
    return gains.subcarriers();
  }

  /** Returns one subcarrier's matrix, [element][antenna]. */
  public ZMatrixRMaj at(int subcarrier) {
    return gains.atSubcarrier(subcarrier);
  }

  /** Returns Σ_i weights[i][q] G_q[i][antenna], as [antenna][subcarrier]. */
  public ComplexMatrix through(ComplexMatrix weights) {
    var sum = new ComplexMatrix(gains.symbols(), gains.subcarriers());
    Kernels.fastest().combine(gains, weights, 1, false, sum);
    return sum;
  }
}
