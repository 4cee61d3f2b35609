package periscope.detection;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.NormOps_ZDRM;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.Parabola;
import periscope.dsp.Samples;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.Beam;

/**
 * One CPI's power by delay, in which the direct leak between the panels is looked for.
 *
 * <p>Each receive antenna is correlated with each transmit antenna's signal, and the delay profiles
 * are added in power. What came by way of the surface arrives along the beam's signature, and is
 * projected out first, so that a strong scatterer is not taken for the leak.
 */
final class LeakProfile {
  private static final int OVERSAMPLING = 4;

  /** Noise peaks stay below this many times the profile's median. */
  private static final double STANDS_OUT = 20;

  /** An offset is wrong once it is this far off, which is well above a clear peak's scatter. */
  private static final double TOLERANCE_CELLS = 0.25;

  /** Someone close to the antennas may outshine the leak for a while, but hardly by 10 dB. */
  private static final double OUTSHONE = 10;

  private final Radio radio;
  private final double[] profile;

  LeakProfile(Site site, Samples received, Samples streams, Beam beam) {
    radio = site.radio();
    var responses = new ZMatrixRMaj[radio.subcarriers()];
    Arrays.setAll(responses, q -> response(site, received, streams, beam, q));
    Fft fft = Fft.oversampling(OVERSAMPLING * radio.subcarriers());
    double scale =
        1 / Arrays.stream(responses).mapToDouble(NormOps_ZDRM::normF).max().orElseThrow();
    profile = new double[fft.length()];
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
  }

  /** Returns the leak's apparent range, within ± half the unambiguous one, if one stands out. */
  OptionalDouble strongestM() {
    int peak = peak(0, profile.length);
    return standsOut(peak) ? OptionalDouble.of(rangeM(peak)) : OptionalDouble.empty();
  }

  /** Says whether a leak stands out, but not at this apparent range. */
  boolean contradicts(double expectedM) {
    int strongest = peak(0, profile.length);
    int expected = (int) Math.round(expectedM / radio.unambiguousRangeM() * profile.length);
    int near = peak(expected - OVERSAMPLING / 2, expected + OVERSAMPLING / 2 + 1);
    double offCells =
        Math.IEEEremainder((rangeM(near) - expectedM) / radio.unambiguousRangeM(), 1)
            * radio.subcarriers();
    return standsOut(strongest)
        && (at(strongest) > OUTSHONE * at(near) || !(Math.abs(offCells) < TOLERANCE_CELLS));
  }

  private int peak(int from, int until) {
    int peak = from;
    for (int bin = from + 1; bin < until; bin++) {
      peak = at(bin) > at(peak) ? bin : peak;
    }
    return peak;
  }

  private boolean standsOut(int peak) {
    double[] sorted = profile.clone();
    Arrays.sort(sorted);
    return at(peak) > STANDS_OUT * sorted[sorted.length / 2];
  }

  private double rangeM(int peak) {
    double bin = peak + Parabola.offset(at(peak - 1), at(peak), at(peak + 1));
    return Math.IEEEremainder(bin / profile.length, 1) * radio.unambiguousRangeM();
  }

  private double at(int bin) {
    return profile[Math.floorMod(bin, profile.length)];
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
