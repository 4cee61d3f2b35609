package periscope.site.beam;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.Decibels;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.SurfaceLink;

/**
 * How far the surface's own return raises the receiver's noise.
 *
 * <p>The surface sends part of the signal straight back to the station. The signal in it is learned
 * and removed, but the transmitter's noise is not, and it arrives along the same mode as every
 * echo. The return is linear in the surface's response, so a design can keep it low. Immutable.
 */
final class OwnReturn {
  static final OwnReturn NONE = new OwnReturn(List.of());

  /**
   * For each band and transmit mode, what each element returns, in units of the noise's amplitude.
   */
  private final List<double[]> paths;

  private OwnReturn(List<double[]> paths) {
    this.paths = paths;
  }

  /**
   * The transmitter's noise is taken as white over its antennas, so many decibels below the signal.
   */
  static OwnReturn of(Site site, SurfaceLink link, Aperture aperture, double evmDb) {
    Radio radio = site.radio();
    var paths = new ArrayList<double[]>();
    int first = 0;
    for (Aperture.Band band : aperture.bands) {
      ZMatrixRMaj lit =
          Matrices.principalColumns(
              link.transmit().at(first + band.subcarriers() / 2), Aperture.MODE_FLOOR);
      first += band.subcarriers();
      double size =
          Math.sqrt(
              Decibels.toPower(evmDb)
                  * radio.powerW()
                  / radio.noiseW()
                  / site.station().transmit().size()
                  * band.subcarriers()
                  / radio.subcarriers());
      for (int mode = 0; mode < lit.numCols; mode++) {
        paths.add(Matrices.timesEach(column(lit, mode, size), column(band.receiveModes(), 0, 1)));
      }
    }
    return new OwnReturn(paths);
  }

  /** Returns the noise with the return over that without, for a response as I, Q pairs. */
  double rise(double[] response) {
    double rise = 1;
    for (double[] path : paths) {
      rise += Math.pow(re(path, response), 2) + Math.pow(im(path, response), 2);
    }
    return rise;
  }

  /** Adds the gradient of −ln(rise) by the response. */
  void addGradient(double[] response, double[] gradient) {
    double weight = -2 / rise(response);
    for (double[] path : paths) {
      double re = weight * re(path, response);
      double im = weight * im(path, response);
      for (int i = 0; i < path.length; i += 2) {
        gradient[i] += re * path[i] + im * path[i + 1];
        gradient[i + 1] += im * path[i] - re * path[i + 1];
      }
    }
  }

  private static double[] column(ZMatrixRMaj matrix, int column, double size) {
    return IntStream.range(0, 2 * matrix.numRows)
        .mapToDouble(i -> size * matrix.data[2 * (i / 2 * matrix.numCols + column) + i % 2])
        .toArray();
  }

  private static double re(double[] path, double[] response) {
    double sum = 0;
    for (int i = 0; i < path.length; i += 2) {
      sum += path[i] * response[i] - path[i + 1] * response[i + 1];
    }
    return sum;
  }

  private static double im(double[] path, double[] response) {
    double sum = 0;
    for (int i = 0; i < path.length; i += 2) {
      sum += path[i] * response[i + 1] + path[i + 1] * response[i];
    }
    return sum;
  }
}
