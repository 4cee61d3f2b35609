package periscope.signal.detect;

import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import periscope.signal.condition.Dwell;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Taper;
import periscope.site.Radio;

/**
 * Takes strong targets out of a dwell, sidelobes and all, and draws only their main lobes back in.
 *
 * <p>This is CLEAN (Högbom, 1974), done on the samples. A strong echo follows the random symbols,
 * so besides its sidelobes it raises a floor under the whole map, which no taper would remove. It
 * also misleads the conditioning, which is therefore run again as the echoes go.
 */
final class StrongEchoes {
  /** From here a first sidelobe, 13 dB down, is as strong as the noise. */
  private static final double STRONG = 18;

  // A peak that noise makes in one map of thirty, or an energy this far above the usual, may come
  // from an echo off the grid.
  private static final double SUSPECT_OVER_NOISE_PEAK = 3.5;
  private static final double SWOLLEN = 1.12;

  /** A fit is not trusted to leave less than this of an echo, anywhere in the map. */
  private static final double LEFT_OVER = 2e-6;

  /** Each costs a few passes over the CPI; weaker ones stay in the map. */
  static final int MOST_ECHOES = 12;

  /**
   * Conditioning and fitting take turns until the energy falls by less than this many samples'
   * worth.
   */
  private static final double SETTLED_SAMPLES = 3;

  /** Bounds a CPI's time where the two do not settle. */
  private static final int MOST_TURNS = 6;

  /** Says whether a still echo of some power, at a range's index, is clutter. */
  interface ClutterTest {
    boolean isClutter(int range, double power);
  }

  private final Dwell dwell;
  private final RangeDopplerTransform transform;
  private final BooleanSupplier recondition;
  private final Radio radio;
  private final MapGrid grid;
  private final EchoFit fit;
  private final PointEcho[] echoes =
      Stream.generate(PointEcho::new).limit(MOST_ECHOES).toArray(PointEcho[]::new);
  private final PointEcho still = new PointEcho();
  private final float[] rangeLobe;
  private final ComplexMatrix tone;
  private final DopplerSearch search;
  private final double suspect;
  private int count;

  /** That of the demodulated residual. */
  private double energy;

  /** Reconditioning says whether it changed the residual. */
  StrongEchoes(
      Dwell dwell,
      RangeDopplerTransform transform,
      BooleanSupplier recondition,
      Radio radio,
      MapGrid grid,
      Taper taper) {
    this.dwell = dwell;
    this.transform = transform;
    this.recondition = recondition;
    this.radio = radio;
    this.grid = grid;
    fit = new EchoFit(dwell, taper);
    suspect = Math.min(STRONG, Math.log(grid.cells()) + SUSPECT_OVER_NOISE_PEAK);
    tone = new ComplexMatrix(1, dwell.symbols);
    search = new DopplerSearch(dwell);
    rangeLobe = new float[grid.rangeM().steps()];
  }

  /**
   * Correlates the residual into a map without sidelobes, and leaves it demodulated.
   *
   * @param stillRow gets the row at zero Doppler as it was with the echoes in it
   * @param expected is left with this dwell's echoes
   * @param floor an energy below which nothing is believed
   * @param usualNoise that of one sample, in the beam's last dwells
   */
  void clean(
      float[] map,
      ComplexMatrix stillRow,
      ExpectedEchoes expected,
      double floor,
      double usualNoise) {
    count = 0;
    dwell.demodulate();
    transform.noteStill(dwell.demodulated);
    energy = dwell.energyOf(dwell.demodulated);
    removeExpected(expected, floor, usualNoise * dwell.referenceEnergy() + floor);
    int highest = transform.power(dwell.demodulated, map);
    transform.stillRow(stillRow);
    while (removeIfStrong(
        highest, map[highest], energy + floor, usualNoise * dwell.referenceEnergy())) {
      settle(floor);
      highest = transform.power(dwell.demodulated, map);
    }
    expected.remember(echoes, count);
    restoreMainLobes(map);
  }

  /** Returns the energy of the demodulated residual, as {@link #clean} left it. */
  double energyLeft() {
    return energy;
  }

  private void removeExpected(ExpectedEchoes expected, double floor, double usualEnergy) {
    for (int i = 0; i < expected.count; i++) {
      PointEcho echo = echoes[count];
      echo.delayRad = expected.delayRad[i];
      echo.dopplerRad = expected.dopplerRad[i];
      fit.refine(echo, Math.min(usualEnergy, energy));
      if (standsOut(echo.power, energy + floor, STRONG)) {
        fit.add(echo, -1);
        count++;
      }
    }
    if (count > 0) {
      settle(floor);
    }
  }

  /**
   * Returns the power that they may have left in a cell of the map. A misfit has sidelobes too,
   * which fall with the distance.
   */
  double leftOnTheMap() {
    double halfM = grid.rangeM().span() / 2;
    double most = 0;
    for (int i = 0; i < count; i++) {
      double cellsOutside =
          (Math.abs(metresFrom(echoes[i], grid.rangeM().from() + halfM)) - halfM)
              / grid.rangeResolutionM();
      most = Math.max(most, echoes[i].power / Math.max(1, cellsOutside));
    }
    return LEFT_OVER * most;
  }

  /** Returns the power that the removed echoes may have left in any cell. */
  private double leftOver() {
    double strongest = 0;
    for (int i = 0; i < count; i++) {
      strongest = Math.max(strongest, echoes[i].power);
    }
    return LEFT_OVER * strongest;
  }

  /** Puts the still echoes that are clutter, or lie off the grid, back into the residual. */
  void putBackStill(ClutterTest test) {
    double middleM = grid.rangeM().from() + grid.rangeM().span() / 2;
    for (int i = 0; i < count; i++) {
      double rangeM = middleM + metresFrom(echoes[i], middleM);
      boolean offGrid = rangeM < grid.rangeM().from() || rangeM > grid.rangeM().to();
      if (grid.nearlyStill(rateFrom(echoes[i], 0))
          && (offGrid || test.isClutter(grid.rangeM().nearest(rangeM), echoes[i].power))) {
        fit.add(echoes[i], 1);
      }
    }
  }

  /** Adds the echoes whose main lobe reaches a delay to a row of symbols, as pure tones. */
  void addTones(double delayRad, ComplexMatrix symbols) {
    for (int i = 0; i < count; i++) {
      double offRad = wrapped(delayRad - echoes[i].delayRad, 2 * Math.PI);
      double size =
          Math.sqrt(MapGrid.mainLobe(offRad * dwell.subcarriers / (2 * Math.PI)))
              * fit.response()
              / dwell.symbols;
      // Centred ramps change their sign with each whole turn, for an even count.
      long turns = Math.round((delayRad - echoes[i].delayRad) / (2 * Math.PI));
      size *= turns * (dwell.subcarriers - 1) % 2 == 0 ? 1 : -1;
      tone.setCentredRamp(0, -echoes[i].dopplerRad);
      for (int n = 0; n < dwell.symbols; n++) {
        tone.scale(0, n, size * echoes[i].re, size * echoes[i].im);
        symbols.re[n] += tone.re[n];
        symbols.im[n] += tone.im[n];
      }
    }
  }

  /** Takes out of the residual whatever stands still at a range, however weak. */
  void removeStill(double rangeM) {
    still.delayRad = radio.delayStepRad(rangeM);
    fit.measure(still);
    fit.add(still, -1);
  }

  /**
   * Removes the echo in a cell, or the one off the grid whose sidelobe that is, if it stands out.
   */
  private boolean removeIfStrong(int cell, double power, double energy, double usualEnergy) {
    if (count == MOST_ECHOES) {
      return false;
    }
    PointEcho echo = echoes[count];
    echo.power = 0;
    if (standsOut(power, energy, suspect) || energy > SWOLLEN * usualEnergy) {
      echo.delayRad = radio.delayStepRad(grid.rangeM().at(cell % rangeLobe.length));
      int rate = cell / rangeLobe.length;
      echo.dopplerRad = radio.dopplerStepRad(grid.rateMps().at(rate));
      echo.power = power;
      fit.findMainLobe(echo);
    }
    if (!standsOut(echo.power, energy, STRONG) && search.find(echo)) {
      fit.findMainLobe(echo);
    }
    if (!standsOut(echo.power, energy, STRONG)) {
      return false;
    }
    count++;
    fit.refine(echo, usualEnergy > 0 ? Math.min(usualEnergy, energy) : LEFT_OVER * echo.power);
    fit.add(echo, -1);
    return true;
  }

  /** The earlier fits were pulled by the newest echo's sidelobes, and the conditioning by all. */
  private void settle(double floor) {
    double samples = (double) dwell.symbols * dwell.subcarriers;
    energy = dwell.energyOf(dwell.demodulated);
    for (int turn = 0; turn < MOST_TURNS; turn++) {
      double before = energy;
      boolean changed = recondition.getAsBoolean();
      // Reconditioning may have used the demodulated matrix as scratch.
      dwell.demodulate();
      boolean moved = false;
      for (int i = 0; i < count && (changed || count > 1); i++) {
        moved |= fit.refit(echoes[i], energy + floor);
      }
      energy = changed || moved ? dwell.energyOf(dwell.demodulated) : energy;
      if (!moved || Math.abs(energy / before - 1) < SETTLED_SAMPLES / samples) {
        break;
      }
    }
  }

  private boolean standsOut(double power, double energy, double times) {
    return power
        > times
            * (Math.max(0, energy - power / radio.symbols() / radio.subcarriers()) + leftOver());
  }

  private void restoreMainLobes(float[] map) {
    for (int i = 0; i < count; i++) {
      for (int range = 0; range < rangeLobe.length; range++) {
        rangeLobe[range] =
            MapGrid.mainLobe(
                metresFrom(echoes[i], grid.rangeM().at(range)) / grid.rangeResolutionM());
      }
      for (int rate = 0; rate < grid.rateMps().steps(); rate++) {
        double lobe =
            MapGrid.mainLobe(
                rateFrom(echoes[i], grid.rateMps().at(rate)) / grid.rateResolutionMps());
        float height = (float) (echoes[i].power * lobe) * transform.weight(rate);
        for (int range = 0; range < rangeLobe.length && height > 0; range++) {
          map[rate * rangeLobe.length + range] += height * rangeLobe[range];
        }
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
}
