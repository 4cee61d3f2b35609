package periscope.site;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;

/** The channel between each element of the surface and each antenna of one panel. Immutable. */
public final class LinkChannel {
  private final int elements;
  private final int antennas;
  private final float[] pairs;

  /** Takes over I, Q pairs in the order [subcarrier][element][antenna]. */
  public LinkChannel(int elements, int antennas, float[] pairs) {
    this.elements = elements;
    this.antennas = antennas;
    this.pairs = pairs;
  }

  /** Returns the free-space channel, element by element, so that it holds in the near field too. */
  static LinkChannel lineOfSight(Radio radio, Surface surface, Vec3 stationM, Panel panel) {
    int elements = surface.panel().size();
    int perSubcarrier = elements * panel.size();
    var pairs = new float[2 * radio.subcarriers() * perSubcarrier];
    var phasors = new double[2 * perSubcarrier];
    var steps = new double[2 * perSubcarrier];
    for (int i = 0; i < perSubcarrier; i++) {
      Vec3 element = surface.positionM().plus(surface.panel().offset(i / panel.size()));
      Vec3 path = stationM.plus(panel.offset(i % panel.size())).minus(element);
      double distance = path.norm();
      // The panels are parallel, so both elements have the same gain along the path.
      double modulus = Math.PI * Math.max(0, path.y()) / distance / (2 * distance);
      phasors[2 * i] = modulus * Math.cos(radio.wavenumber(0) * distance);
      phasors[2 * i + 1] = -modulus * Math.sin(radio.wavenumber(0) * distance);
      steps[2 * i] = Math.cos(radio.delayStepRad(distance / 2));
      steps[2 * i + 1] = -Math.sin(radio.delayStepRad(distance / 2));
    }
    for (int q = 0, to = 0; q < radio.subcarriers(); q++) {
      double scale = 1 / radio.wavenumber(q);
      for (int i = 0; i < phasors.length; i += 2, to += 2) {
        double re = phasors[i];
        double im = phasors[i + 1];
        pairs[to] = (float) (scale * re);
        pairs[to + 1] = (float) (scale * im);
        phasors[i] = re * steps[i] - im * steps[i + 1];
        phasors[i + 1] = re * steps[i + 1] + im * steps[i];
      }
    }
    return new LinkChannel(elements, panel.size(), pairs);
  }

  public int antennas() {
    return antennas;
  }

  /** Returns one subcarrier's matrix, [element][antenna]. */
  public ZMatrixRMaj at(int subcarrier) {
    var matrix = new ZMatrixRMaj(elements, antennas);
    int from = subcarrier * matrix.data.length;
    Arrays.setAll(matrix.data, i -> pairs[from + i]);
    return matrix;
  }

  /** Returns the row vector Σ_i weights[i] G[i][antenna]; both are I, Q pairs. */
  public double[] through(int subcarrier, double[] weights) {
    var sum = new double[2 * antennas];
    int from = 2 * subcarrier * elements * antennas;
    for (int i = 0; i < 2 * elements; i += 2) {
      for (int j = 0; j < sum.length; j += 2, from += 2) {
        sum[j] += weights[i] * pairs[from] - weights[i + 1] * pairs[from + 1];
        sum[j + 1] += weights[i] * pairs[from + 1] + weights[i + 1] * pairs[from];
      }
    }
    return sum;
  }
}
