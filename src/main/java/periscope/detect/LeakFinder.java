package periscope.detect;

import java.util.Arrays;
import java.util.Comparator;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.NormOps_ZDRM;
import periscope.beam.Beam;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.Parabola;
import periscope.dsp.Samples;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * Finds the range at which the direct leak from the transmit to the receive panel appears.
 *
 * <p>Each receive antenna is correlated with each transmit antenna's signal, and the delay profiles
 * are added in power. What came by way of the surface arrives along the beam's signature, and is
 * projected out first, so that a strong scatterer is not taken for the leak.
 */
final class LeakFinder {
  private static final int OVERSAMPLING = 4;

  /** Noise peaks stay below this many times the profile's median. */
  private static final double STANDS_OUT = 20;

  private LeakFinder() {}

  /** Returns the leak's apparent range, within ± half the unambiguous one, if one stands out. */
  static OptionalDouble apparentRangeM(Site site, Samples received, Samples streams, Beam beam) {
    Radio radio = site.radio();
    var responses = new ZMatrixRMaj[radio.subcarriers()];
    Arrays.setAll(responses, q -> response(site, received, streams, beam, q));
    Fft fft = Fft.oversampling(OVERSAMPLING * radio.subcarriers());
    double scale =
        1 / Arrays.stream(responses).mapToDouble(NormOps_ZDRM::normF).max().orElseThrow();
    var profile = new double[fft.length()];
    for (int pair = 0; pair < responses[0].getNumElements(); pair++) {
      fft.clear();
      for (int q = 0; q < responses.length; q++) {
        fft.pairs[2 * q] = (float) (scale * responses[q].data[2 * pair]);
        fft.pairs[2 * q + 1] = (float) (scale * responses[q].data[2 * pair + 1]);
      }
      fft.backward();
      for (int bin = 0; bin < profile.length; bin++) {
        profile[bin] += fft.power(bin);
      }
    }
    int peak =
        IntStream.range(0, profile.length)
            .boxed()
            .max(Comparator.comparingDouble(bin -> profile[bin]))
            .orElseThrow();
    double median =
        Arrays.stream(profile).sorted().skip(profile.length / 2).findFirst().orElseThrow();
    if (!(profile[peak] > STANDS_OUT * median)) {
      return OptionalDouble.empty();
    }
    double bin =
        peak
            + Parabola.offset(
                profile[Math.floorMod(peak - 1, profile.length)],
                profile[peak],
                profile[(peak + 1) % profile.length]);
    return OptionalDouble.of(
        Math.IEEEremainder(bin / profile.length, 1) * radio.unambiguousRangeM());
  }

  /** Returns Σ_n y sᴴ on one subcarrier, [receive antenna][transmit antenna]. */
  private static ZMatrixRMaj response(
      Site site, Samples received, Samples streams, Beam beam, int q) {
    var byStream = new ZMatrixRMaj(received.planes(), streams.planes());
    CommonOps_ZDRM.multTransB(received.atSubcarrier(q), streams.atSubcarrier(q), byStream);
    if (site.plain()) {
      return byStream;
    }
    if (received.planes() > 1) {
      projectOut(beam.signature().receive(), q, byStream);
    }
    var byAntenna = new ZMatrixRMaj(received.planes(), beam.precoder().antennas());
    CommonOps_ZDRM.multTransB(byStream, beam.precoder().at(q), byAntenna);
    return byAntenna;
  }

  private static void projectOut(ComplexMatrix signature, int q, ZMatrixRMaj values) {
    var along = new ZMatrixRMaj(signature.rows, 1);
    double norm = signature.columnNorm(q) + Double.MIN_NORMAL;
    for (int antenna = 0; antenna < signature.rows; antenna++) {
      along.set(antenna, 0, signature.re(antenna, q) / norm, signature.im(antenna, q) / norm);
    }
    var amounts = new ZMatrixRMaj(1, values.numCols);
    CommonOps_ZDRM.multTransA(along, values, amounts);
    CommonOps_ZDRM.multAdd(-1, 0, along, amounts, values);
  }
}
