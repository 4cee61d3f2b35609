package periscope.service.watch;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import periscope.detection.Cpi;
import periscope.dsp.Algebra;
import periscope.dsp.LeastSquares;
import periscope.dsp.Samples;
import periscope.site.Radio;

/**
 * A copy of some of a CPI's samples, and the channel from its streams to the antennas that they
 * give.
 *
 * <p>Each symbol's phase is found first, as the turn under which all symbols fit one channel. That
 * undoes phase noise and a carrier offset with no reference.
 */
public final class Sounding {

  /** A chain has one gain over the band, so a sample of the CPI says as much as all of it. */
  private static final int MOST_SUBCARRIERS = 32;

  private static final int MOST_SYMBOLS = 128;

  /** The symbols' phases are found from every so many of the subcarriers. */
  private static final int PHASE_STRIDE = 4;

  /** A symbol is weighed down once it fits this many times worse than most. */
  private static final double LOUD = 3;

  private final ZMatrixRMaj[] heard;
  private final ZMatrixRMaj[] sent;

  /** Copies them in true units, so that the CPI may be reused. */
  public Sounding(Cpi cpi, int[] subcarriers) {
    heard =
        Arrays.stream(subcarriers).mapToObj(q -> copy(cpi.received, q)).toArray(ZMatrixRMaj[]::new);
    sent =
        Arrays.stream(subcarriers).mapToObj(q -> copy(cpi.streams, q)).toArray(ZMatrixRMaj[]::new);
  }

  /** Returns the subcarriers that are looked at, evenly spread. */
  public static int[] subcarriers(Radio radio) {
    int stride = (radio.subcarriers() + MOST_SUBCARRIERS - 1) / MOST_SUBCARRIERS;
    return IntStream.iterate(stride / 2, q -> q < radio.subcarriers(), q -> q + stride)
        .filter(q -> !radio.emptySubcarriers().contains(q))
        .toArray();
  }

  /** Says whether a CPI has the symbols to tell so many streams and the radio's phase apart. */
  public static boolean resolves(Radio radio, int streams) {
    return Math.min(radio.symbols(), MOST_SYMBOLS) >= 2 * streams;
  }

  public boolean usable() {
    return Stream.of(heard, sent)
        .mapToDouble(parts -> Arrays.stream(parts).mapToDouble(Algebra::energy).sum())
        .allMatch(energy -> energy > 0 && Double.isFinite(energy));
  }

  /** Returns, for each subcarrier, [antenna][stream]. */
  public ZMatrixRMaj[] channel() {
    int symbols = heard[0].numCols;
    ZMatrixRMaj misfit = misfit();
    double[] misfits = IntStream.range(0, symbols).mapToDouble(n -> misfit.getReal(n, n)).toArray();
    double usual = median(misfits);
    for (int n = 0; n < symbols; n++) {
      // A symbol in which nothing came would otherwise be a perfect fit on its own.
      misfit.setReal(n, n, misfits[n] > 0 ? misfits[n] + 1e-9 * usual : usual);
    }
    CommonOps_ZDRM.scale(1 / usual, 0, misfit);
    CommonOps_ZDRM.invert(misfit);
    ZMatrixRMaj turns = Algebra.leading(misfit, 8);
    double meanRad =
        Math.atan2(
            IntStream.range(0, symbols).mapToDouble(n -> turns.getImag(n, 0)).sum(),
            IntStream.range(0, symbols).mapToDouble(n -> turns.getReal(n, 0)).sum());
    var turnsRad = new double[symbols];
    Arrays.setAll(turnsRad, n -> Math.atan2(turns.getImag(n, 0), turns.getReal(n, 0)) - meanRad);
    double[] weights = Arrays.stream(misfits).map(Math::signum).toArray();
    double[] left = leftBySymbol(turnsRad, weights);
    double usualLeft = median(left);
    Arrays.setAll(
        weights, n -> left[n] > LOUD * usualLeft ? Math.sqrt(usualLeft / left[n]) : weights[n]);
    return IntStream.range(0, heard.length)
        .mapToObj(
            q ->
                Algebra.adjoint(
                    LeastSquares.conjugateGains(
                        bySymbol(sent[q], weights, new double[symbols]),
                        bySymbol(heard[q], weights, turnsRad))))
        .toArray(ZMatrixRMaj[]::new);
  }

  /** Returns the energy that a plain fit leaves in each symbol. */
  private double[] leftBySymbol(double[] turnsRad, double[] weights) {
    var left = new double[weights.length];
    for (int q = 0; q < heard.length; q++) {
      ZMatrixRMaj rest = bySymbol(heard[q], weights, turnsRad);
      LeastSquares.removeRowSpace(bySymbol(sent[q], weights, new double[weights.length]), rest);
      for (int i = 0; i < rest.getDataLength(); i++) {
        left[i / 2 % left.length] += rest.data[i] * rest.data[i];
      }
    }
    return left;
  }

  /** Of the values above zero. */
  private static double median(double[] values) {
    double[] sorted = Arrays.stream(values).filter(value -> value > 0).sorted().toArray();
    return sorted.length == 0 ? 1 : sorted[sorted.length / 2];
  }

  /**
   * Returns the M for which dᴴ M d is what no channel explains, once symbol n is multiplied by d_n.
   */
  private ZMatrixRMaj misfit() {
    int symbols = heard[0].numCols;
    var sum = new ZMatrixRMaj(symbols, symbols);
    for (int q = 0; q < heard.length; q += heard.length > PHASE_STRIDE ? PHASE_STRIDE : 1) {
      ZMatrixRMaj outside = CommonOps_ZDRM.identity(symbols);
      LeastSquares.removeRowSpace(sent[q], outside);
      ZMatrixRMaj products = Algebra.times(Algebra.adjoint(heard[q]), heard[q]);
      // A subcarrier with a tone on it counts no more than another.
      double weight = 1 / (Algebra.energy(heard[q]) + Double.MIN_NORMAL);
      for (int i = 0; i < sum.getDataLength(); i += 2) {
        sum.data[i] +=
            weight
                * (products.data[i] * outside.data[i] + products.data[i + 1] * outside.data[i + 1]);
        sum.data[i + 1] +=
            weight
                * (products.data[i + 1] * outside.data[i] - products.data[i] * outside.data[i + 1]);
      }
    }
    return sum;
  }

  private static ZMatrixRMaj bySymbol(ZMatrixRMaj values, double[] weights, double[] turnsRad) {
    ZMatrixRMaj result = values.createLike();
    for (int n = 0; n < values.numCols; n++) {
      double re = weights[n] * Math.cos(turnsRad[n]);
      double im = weights[n] * Math.sin(turnsRad[n]);
      for (int row = 0; row < values.numRows; row++) {
        result.set(
            row,
            n,
            values.getReal(row, n) * re - values.getImag(row, n) * im,
            values.getReal(row, n) * im + values.getImag(row, n) * re);
      }
    }
    return result;
  }

  private static ZMatrixRMaj copy(Samples samples, int q) {
    var values = new ZMatrixRMaj(samples.planes(), Math.min(samples.symbols(), MOST_SYMBOLS));
    for (int plane = 0; plane < values.numRows; plane++) {
      for (int n = 0; n < values.numCols; n++) {
        int i = samples.index(plane, n, q);
        values.set(plane, n, samples.re(i) * samples.scale(), samples.im(i) * samples.scale());
      }
    }
    return values;
  }
}
