package periscope.detect;

import java.util.stream.Stream;
import periscope.dsp.Taper;
import periscope.site.Radio;

/**
 * Takes strong targets out of a dwell, sidelobes and all, and draws only their main lobes back in.
 *
 * <p>This is CLEAN, done on the samples. A strong echo follows the random symbols, so besides its
 * sidelobes it raises a floor under the whole map, which no taper would remove.
 */
final class StrongEchoes {
  /** From here a first sidelobe, 13 dB down, is as strong as the noise. */
  private static final double STRONG = 18;

  // A peak this high, or an energy this far above the usual, may come from an echo off the grid.
  private static final double SUSPECT = 10.5;
  private static final double SWOLLEN = 1.12;

  /** A fit is not trusted to leave less than this of an echo, anywhere in the map. */
  private static final double LEFT_OVER = 2e-6;

  private static final int MOST_ECHOES = 12;

  private final Radio radio;
  private final MapGrid grid;
  private final EchoFit fit;
  private final PointEcho[] echoes =
      Stream.generate(PointEcho::new).limit(MOST_ECHOES).toArray(PointEcho[]::new);
  private final float[] rangeLobe;
  private int count;

  StrongEchoes(Dwell dwell, Radio radio, MapGrid grid, Taper taper) {
    this.radio = radio;
    this.grid = grid;
    fit = new EchoFit(dwell, taper);
    rangeLobe = new float[grid.rangeM().steps()];
  }

  void clear() {
    count = 0;
  }

  /**
   * Removes the echo in a cell, or the one off the grid whose sidelobe that is, if it stands out of
   * the dwell's energy. Says whether it did.
   *
   * @param usualEnergy what the beam's last noise would give
   */
  boolean removeIfStrong(int cell, double power, double energy, double usualEnergy) {
    if (count == MOST_ECHOES
        || !(standsOut(power, energy, SUSPECT) || energy > SWOLLEN * usualEnergy)) {
      return false;
    }
    PointEcho echo = echoes[count];
    echo.delayRad = radio.delayStepRad(grid.rangeM().at(cell % rangeLobe.length));
    int rate = cell / rangeLobe.length;
    echo.dopplerRad = radio.dopplerStepRad(grid.rateMps().at(rate));
    echo.power = power;
    fit.findMainLobe(echo);
    if (!standsOut(echo.power, energy, STRONG)) {
      return false;
    }
    if (count++ == 0) {
      fit.prepare();
    }
    fit.refine(echo);
    fit.add(echo, -1);
    // The earlier fits were pulled by this echo's sidelobes.
    for (int i = 0; i < count && count > 1; i++) {
      fit.add(echoes[i], 1);
      fit.refine(echoes[i]);
      fit.add(echoes[i], -1);
    }
    return true;
  }

  private boolean standsOut(double power, double energy, double times) {
    return power
        > times
            * (Math.max(0, energy - power / radio.symbols() / radio.subcarriers()) + leftOver());
  }

  /** Returns the power that the removed echoes may have left in a cell. */
  double leftOver() {
    return count == 0 ? 0 : LEFT_OVER * echoes[0].power;
  }

  void restoreMainLobes(float[] map, float[] rateWeights) {
    for (int i = 0; i < count; i++) {
      for (int range = 0; range < rangeLobe.length; range++) {
        rangeLobe[range] =
            mainLobe(metresFrom(echoes[i], grid.rangeM().at(range)) / grid.rangeResolutionM());
      }
      for (int rate = 0; rate < rateWeights.length; rate++) {
        double lobe =
            mainLobe(rateFrom(echoes[i], grid.rateMps().at(rate)) / grid.rateResolutionMps());
        float height = (float) (echoes[i].power * lobe) * rateWeights[rate];
        for (int range = 0; range < rangeLobe.length && height > 0; range++) {
          map[rate * rangeLobe.length + range] += height * rangeLobe[range];
        }
      }
    }
  }

  /** Puts the echoes that are unsettled clutter back into the dwell, so that they are learned. */
  void putBackClutter(boolean[] unsettled) {
    double middleM = grid.rangeM().from() + grid.rangeM().span() / 2;
    for (int i = 0; i < count; i++) {
      int range = grid.rangeM().nearest(middleM + metresFrom(echoes[i], middleM));
      if (unsettled[range] && grid.nearlyStill(rateFrom(echoes[i], 0))) {
        fit.add(echoes[i], 1);
      }
    }
  }

  private double metresFrom(PointEcho echo, double rangeM) {
    return wrapped(
        echo.delayRad / (2 * Math.PI) * radio.unambiguousRangeM() - rangeM,
        radio.unambiguousRangeM());
  }

  private double rateFrom(PointEcho echo, double rateMps) {
    return wrapped(
        echo.dopplerRad / (2 * Math.PI) * radio.unambiguousRateMps() - rateMps,
        radio.unambiguousRateMps());
  }

  private static double wrapped(double value, double period) {
    return value - period * Math.rint(value / period);
  }

  private static float mainLobe(double cells) {
    if (Math.abs(cells) >= 1) {
      return 0;
    }
    double sinc = Math.abs(cells) < 1e-6 ? 1 : Math.sin(Math.PI * cells) / (Math.PI * cells);
    return (float) (sinc * sinc);
  }
}
