package periscope.sources.waveform;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;

/**
 * Takes reflections out of the reference, each of which would repeat every echo at another range.
 *
 * <p>They ripple its power over the band. The direct path is the first and the strongest, so the
 * channel has minimum phase: the logarithm of the power is twice the real part of a sum of delays,
 * and that sum is the channel's logarithm. It needs no knowledge of the modulation.
 */
final class ReferenceEqualiser {
  /** Two reflections of −5 and −9 dB need about thirty terms. */
  private static final int MOST_TERMS = 96;

  /** Over the median power of all delays, which noise passes in one of 30,000. */
  private static final double STANDS_OUT = 15;

  /** A smaller term leaves a ghost 46 dB under its echo. */
  private static final double LEAST_TERM = 0.005;

  /**
   * A slower ripple is a filter's or an allocation's, and moves an echo by less than so many cells.
   */
  private static final double NEAREST_CELLS = 2;

  /** From fewer symbols, a subcarrier's power is mostly that of its data. */
  private static final int FEWEST_SYMBOLS = 8;

  /** The logarithm of the reference's channel, by subcarrier. */
  private final ComplexMatrix logarithm;

  /** What takes the reflections out, by subcarrier. */
  final ComplexMatrix inverse;

  private int terms;

  /** Finds the reflections that are up to so large a share of a symbol late. */
  ReferenceEqualiser(LeakFit fit, double latest) {
    int subcarriers = fit.sent.length;
    logarithm = new ComplexMatrix(1, subcarriers);
    inverse = new ComplexMatrix(1, subcarriers);
    int[] used =
        IntStream.range(0, subcarriers).filter(q -> fit.counts[q] >= FEWEST_SYMBOLS).toArray();
    double[] left = centred(used, q -> Math.log(fit.sent[q]));
    Fft fft = Fft.oversampling(2 * subcarriers);
    var ramp = new ComplexMatrix(1, subcarriers);
    int first = (int) Math.ceil(NEAREST_CELLS * fft.length() / subcarriers);
    for (; terms < MOST_TERMS && used.length > 0; terms++) {
      fft.clear();
      for (int i = 0; i < used.length; i++) {
        fft.pairs[2 * used[i]] = (float) left[i];
      }
      fft.backward();
      int peak = first;
      for (int bin = first; bin < latest * fft.length(); bin++) {
        peak = fft.power(bin) > fft.power(peak) ? bin : peak;
      }
      double median =
          IntStream.range(0, fft.length() / 2)
              .mapToDouble(fft::power)
              .sorted()
              .toArray()[fft.length() / 4];
      if (!(fft.power(peak)
          > Math.max(STANDS_OUT * median, Math.pow(LEAST_TERM * used.length, 2)))) {
        break;
      }
      ramp.setRamp(0, 0, -fft.turnRad(peak == first ? peak : fft.peakNear(peak)));
      take(ramp, used, left);
    }
    terms = sharedWithTheEcho(fit, used) ? 0 : terms;
    for (int q = 0; q < subcarriers; q++) {
      inverse.setPolar(0, q, Math.exp(-logarithm.re[q]), -logarithm.im[q]);
    }
  }

  /** Returns the reflections' power against the direct path's. */
  double reflected() {
    return terms == 0
        ? 0
        : IntStream.range(0, inverse.columns)
                .mapToDouble(q -> Math.exp(2 * logarithm.re[q]))
                .average()
                .orElseThrow()
            - 1;
  }

  /** Moves one delay from what is left of the ripple to the logarithm. */
  private void take(ComplexMatrix ramp, int[] used, double[] left) {
    double re = 0;
    double im = 0;
    for (int i = 0; i < used.length; i++) {
      re += left[i] * ramp.re[used[i]] / used.length;
      im -= left[i] * ramp.im[used[i]] / used.length;
    }
    for (int i = 0; i < used.length; i++) {
      left[i] -= 2 * (re * ramp.re[used[i]] - im * ramp.im[used[i]]);
    }
    for (int q = 0; q < ramp.columns; q++) {
      logarithm.re[q] += (float) (re * ramp.re[q] - im * ramp.im[q]);
      logarithm.im[q] += (float) (re * ramp.im[q] + im * ramp.re[q]);
    }
  }

  /** A ripple that a clear leak has too arose before the ways parted, and so is in every echo. */
  private boolean sharedWithTheEcho(LeakFit fit, int[] used) {
    double[] transfer =
        centred(
            used,
            q -> Math.log(Math.hypot(fit.transfer.re[q], fit.transfer.im[q]) + Double.MIN_NORMAL));
    double own = 0;
    double whole = 0;
    for (int i = 0; i < used.length; i++) {
      own -= transfer[i] * logarithm.re[used[i]];
      whole += Math.pow(logarithm.re[used[i]], 2);
    }
    return fit.leakPower > fit.restPower && own < whole / 2;
  }

  private static double[] centred(int[] used, IntToDoubleFunction of) {
    double mean = Arrays.stream(used).mapToDouble(of).average().orElse(0);
    return Arrays.stream(used).mapToDouble(q -> of.applyAsDouble(q) - mean).toArray();
  }
}
