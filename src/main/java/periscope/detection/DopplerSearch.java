package periscope.detection;

import java.util.Arrays;
import periscope.detection.clutter.PointEcho;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;

/**
 * Finds the Doppler of an echo that shows nowhere on the map, yet is strong enough to raise its
 * noise.
 *
 * <p>Noise is white from symbol to symbol, and such an echo is not. That test is cheap, so the
 * spectrum is taken only of the dwells that fail it.
 */
final class DopplerSearch {
  /** These show an echo that adds a twelfth to the noise. */
  private static final int PRODUCTS = 2048;

  /** Noise fails the test in one dwell of a million. */
  private static final double COLOURED = 14;

  /** The floats in a cache line. */
  private static final int LINE = 16;

  private static final int SUBCARRIERS = 32;

  private final Dwell dwell;
  private final Fft fft;
  private final double[] spectrum;

  DopplerSearch(Dwell dwell) {
    this.dwell = dwell;
    fft = Fft.oversampling(dwell.symbols);
    spectrum = new double[fft.length()];
  }

  /**
   * Says whether the demodulated residual holds such an echo, and if so starts one at its Doppler.
   */
  boolean find(PointEcho echo) {
    if (!coloured()) {
      return false;
    }
    ComplexMatrix z = dwell.loudest().demodulated;
    Arrays.fill(spectrum, 0);
    for (int q = 0; q < z.columns; q += Math.max(1, z.columns / SUBCARRIERS)) {
      fft.clear();
      for (int n = 0; n < z.rows; n++) {
        fft.pairs[2 * n] = z.re(n, q);
        fft.pairs[2 * n + 1] = z.im(n, q);
      }
      fft.backward();
      for (int bin = 0; bin < spectrum.length; bin++) {
        spectrum[bin] += fft.power(bin);
      }
    }
    int best = 0;
    for (int bin = 1; bin < spectrum.length; bin++) {
      best = spectrum[bin] > spectrum[best] ? bin : best;
    }
    echo.dopplerRad = fft.turnRad(best);
    echo.power = 0;
    return true;
  }

  private boolean coloured() {
    ComplexMatrix z = dwell.loudest().demodulated;
    int end = (z.rows - 1) * z.stride;
    float re = 0;
    float im = 0;
    float spread = 0;
    // Whole cache lines, spread over the dwell.
    for (int from = 0; from < end; from += LINE * ((end / PRODUCTS) | 1)) {
      for (int i = from, next = from + z.stride; i < from + LINE; i++, next++) {
        float productRe = z.re[next] * z.re[i] + z.im[next] * z.im[i];
        float productIm = z.im[next] * z.re[i] - z.re[next] * z.im[i];
        re += productRe;
        im += productIm;
        spread += productRe * productRe + productIm * productIm;
      }
    }
    return (double) re * re + (double) im * im > COLOURED * spread;
  }
}
