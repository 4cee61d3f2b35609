package periscope.detection.condition;

import java.util.Arrays;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;

/**
 * Finds a delay of a cell or more between the echo and the expected scene, such as a slipped sample
 * leaves, as the peak of their cross-correlation. Symbols may each have their own, as packets do.
 */
final class SlipSearch {
  /** A symbol takes its own peak where that is this much higher than at the CPI's. */
  private static final double OWN_PEAK = 1.5;

  /** And where it stands this far above its mean over all delays, as noise does once in 1e4. */
  private static final double STANDS_OUT = 14;

  /** A slip lasts, so it shows in any symbol; three guard against a burst in one. */
  private static final int SYMBOLS_LOOKED_AT = 3;

  /** With fewer the whole search is cheap, and it also finds single packets that have slipped. */
  private static final int MANY_SUBCARRIERS = 512;

  private final Dwell dwell;
  private final Fft fft;
  private final double[] profile;
  private final int[] peakBin;
  private final double[] peakPower;

  SlipSearch(Dwell dwell) {
    this.dwell = dwell;
    fft = Fft.oversampling(dwell.subcarriers);
    profile = new double[fft.length()];
    peakBin = new int[dwell.symbols];
    peakPower = new double[dwell.symbols];
  }

  /**
   * Says whether a few symbols show that no delay would bring back a share of the scene. That
   * spares the search, an FFT for each symbol, where the scene has changed and has not slipped.
   */
  private boolean ruledOut(double[] sceneEnergies, double noise, double share) {
    int looked = 0;
    for (int n = 0;
        n < dwell.symbols && dwell.subcarriers >= MANY_SUBCARRIERS;
        n += 1 + dwell.symbols / SYMBOLS_LOOKED_AT) {
      if (share * sceneEnergies[n] < 2 * STANDS_OUT * noise) {
        continue;
      }
      correlate(n);
      int peak = fft.strongestBin();
      // Half of it, since the gain may have stepped too.
      if (fft.power(peak)
          > Math.max(fft.power(0) / share, share / 2 * sceneEnergies[n] * sceneEnergies[n])) {
        return false;
      }
      looked++;
    }
    return looked > 1;
  }

  /** Adds the delays found to an error, unless none would bring back a share of the scene. */
  boolean search(double[] sceneEnergies, double noise, double share, RadioError error) {
    if (ruledOut(sceneEnergies, noise, share)) {
      return false;
    }
    Arrays.fill(profile, 0);
    for (int n = 0; n < dwell.symbols; n++) {
      correlate(n);
      double mean = 0;
      for (int bin = 0; bin < profile.length; bin++) {
        profile[bin] += sceneEnergies[n] > 0 ? fft.power(bin) / sceneEnergies[n] : 0;
        mean += fft.power(bin) / profile.length;
      }
      peakBin[n] = fft.strongestBin();
      boolean clear = fft.power(peakBin[n]) > Math.min(STANDS_OUT, dwell.subcarriers / 8.0) * mean;
      peakPower[n] = clear ? fft.power(peakBin[n]) : 0;
    }
    int common = 0;
    for (int bin = 1; bin < profile.length; bin++) {
      common = profile[bin] > profile[common] ? bin : common;
    }

    for (int n = 0; n < dwell.symbols; n++) {
      correlate(n);
      int bin = peakPower[n] > OWN_PEAK * fft.power(common) ? peakBin[n] : common;
      error.delayRad[n] += fft.turnRad(bin);
    }
    return true;
  }

  private void correlate(int symbol) {
    fft.clear();
    for (Dwell.Channel channel : dwell.channels) {
      ComplexMatrix echo = channel.echo;
      ComplexMatrix scene = channel.scene;
      for (int q = 0, i = symbol * echo.stride; q < dwell.subcarriers; q++, i++) {
        fft.pairs[2 * q] += echo.re[i] * scene.re[i] + echo.im[i] * scene.im[i];
        fft.pairs[2 * q + 1] += echo.im[i] * scene.re[i] - echo.re[i] * scene.im[i];
      }
    }
    fft.backward();
  }
}
