package periscope.site.beam;

import java.util.ArrayList;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.Decibels;
import periscope.site.Panel;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.SurfaceLink;

/**
 * The link between station and surface, reduced to what shapes the patterns.
 *
 * <p>The station lights the surface in a few modes, since G is nearly of rank 1, and neighbouring
 * subcarriers differ little. So the subcarriers fall into bands, and within a band Gtx_q ≈ U T_q
 * with a handful of orthonormal columns U. That makes a pattern about a hundred times cheaper than
 * its definition. Immutable.
 */
final class Aperture {
  /** Modes this far below the first cannot move a level near −30 dB by a tenth of a decibel. */
  static final double MODE_FLOOR = Decibels.toPower(-45);

  private static final double MOST_SQUINT_RAD = 0.05;
  private static final double MOST_RESIDUAL = Decibels.toPower(-30);
  private static final int MOST_BANDS = 16;
  private static final int MOST_TONES = 128;

  /**
   * Subcarriers that share their modes.
   *
   * @param transmitModes U, [element][mode]
   * @param receiveModes [element][mode], scaled so that their powers add up to ‖a‖²
   */
  record Band(
      int subcarriers, double wavenumber, ZMatrixRMaj transmitModes, ZMatrixRMaj receiveModes) {}

  /** A subcarrier that the design looks at, and how many it stands for. */
  record Tone(int subcarrier, int band, int weight) {}

  final Panel panel;
  final List<Integer> dead;
  private final Surface.State rest;
  final List<Band> bands;
  final List<Tone> tones = new ArrayList<>();
  private final int[] toneOf;
  private final ZMatrixRMaj[] drives;

  Aperture(Site site, SurfaceLink link) {
    int subcarriers = site.radio().subcarriers();
    panel = site.aperture();
    Surface surface = site.surface().orElseThrow();
    dead = surface.built().deadElements();
    rest = surface.discrete() ? surface.states().get(0) : new Surface.State(1, 0);
    bands = fewestBands(site, link);
    toneOf = new int[subcarriers];
    drives = new ZMatrixRMaj[subcarriers];
    int stride = (subcarriers + MOST_TONES - 1) / MOST_TONES;
    for (int band = 0, first = 0; band < bands.size(); first += bands.get(band++).subcarriers()) {
      int end = first + bands.get(band).subcarriers();
      ZMatrixRMaj modes = Matrices.adjoint(bands.get(band).transmitModes());
      for (int q = first; q < end; q++) {
        if ((q - first) % stride == 0) {
          int weight = Math.min(stride, end - q);
          tones.add(new Tone(q + weight / 2, band, weight));
        }
        toneOf[q] = tones.size() - 1;
        drives[q] = Matrices.adjoint(Matrices.times(modes, link.transmit().at(q)));
      }
    }
  }

  /** Returns a response, as I, Q pairs, with the dead elements at rest. */
  double[] shown(double[] response) {
    double[] shown = dead.isEmpty() ? response : response.clone();
    for (int element : dead) {
      shown[2 * element] = rest.amplitude() * Math.cos(rest.phaseRad());
      shown[2 * element + 1] = rest.amplitude() * Math.sin(rest.phaseRad());
    }
    return shown;
  }

  int toneOf(int subcarrier) {
    return toneOf[subcarrier];
  }

  /** Returns T_qᴴ, [antenna][mode]: the antenna weights that drive each mode best. */
  ZMatrixRMaj drives(int subcarrier) {
    return drives[subcarrier];
  }

  private static List<Band> fewestBands(Site site, SurfaceLink link) {
    Radio radio = site.radio();
    double reachM = site.aperture().offset(0).norm();
    double squintRad =
        (radio.wavenumber(radio.subcarriers() - 1) - radio.wavenumber(0)) / 2 * reachM;
    int most = Math.min(MOST_BANDS, radio.subcarriers());
    int count = (int) Math.max(1, Math.min(most, Math.ceil(squintRad / MOST_SQUINT_RAD)));
    for (; ; count = Math.min(most, 2 * count)) {
      var bands = new ArrayList<Band>();
      double residual = 0;
      for (int band = 0; band < count; band++) {
        int first = band * radio.subcarriers() / count;
        int end = (band + 1) * radio.subcarriers() / count;
        ZMatrixRMaj modes =
            Matrices.principalColumns(link.transmit().at((first + end) / 2), MODE_FLOOR);
        Matrices.normalizeColumns(modes);
        ZMatrixRMaj edge = link.transmit().at(first);
        residual =
            Math.max(
                residual,
                1
                    - Math.pow(
                        Matrices.norm(Matrices.times(Matrices.adjoint(modes), edge))
                            / Matrices.norm(edge),
                        2));
        bands.add(
            new Band(
                end - first,
                radio.wavenumber((first + end - 1) / 2.0),
                modes,
                Matrices.principalColumns(link.receive().at((first + end) / 2), MODE_FLOOR)));
      }
      if (residual < MOST_RESIDUAL || count == most) {
        return bands;
      }
    }
  }
}
