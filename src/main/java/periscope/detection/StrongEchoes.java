package periscope.detection;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import periscope.detection.clutter.PointEcho;
import periscope.detection.clutter.SceneCanceller;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.MainLobe;
import periscope.dsp.RowSums;
import periscope.site.Radio;

/**
 * Takes strong targets out of a dwell, sidelobes and all, and draws only their main lobes back in.
 *
 * <p>This is CLEAN (Högbom, 1974), done on the samples. A strong echo follows the random symbols,
 * so besides its sidelobes it raises a floor under the whole map, which no taper would remove.
 * Powers are summed over the channels, so an echo is found from whichever direction it comes.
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
  static final int MOST_ECHOES = 24;

  /**
   * Real echoes come a few at a time. A burst of new peaks is more likely a misfit of the scene.
   */
  private static final int MOST_NEW_ECHOES = 12;

  /**
   * A peak within this share of the highest is none of its sidelobes, and goes in the same round.
   */
  private static final double PEER = 0.1;

  private final Dwell dwell;
  private final ChannelMaps maps;
  private final Radio radio;
  private final MapGrid grid;
  private final EchoFit fit;
  private final DopplerSearch search;
  private final PointEcho[] pool;
  private final List<PointEcho> removed = new ArrayList<>(MOST_ECHOES);
  private final float[] power;
  private final float[] rangeLobe;
  private final ComplexMatrix tone;
  private final double strong;
  private final double suspect;

  /** That of the demodulated residual, as the mean over the channels. */
  private double energy;

  private double conditionedEnergy;
  private double usualEnergy;
  private double floor;

  /** How many echoes may be taken out of this dwell. */
  private int most;

  /** Whether an echo was fitted while one that could pull it was still in the residual. */
  private boolean pulled;

  StrongEchoes(
      Dwell dwell, ChannelMaps maps, Radio radio, MapGrid grid, DetectorSettings settings) {
    this.dwell = dwell;
    this.maps = maps;
    this.radio = radio;
    this.grid = grid;
    int channels = dwell.channels.length;
    fit = new EchoFit(dwell, settings.taper(), radio.walkStepRad(settings.topSpeedMps()));
    search = new DopplerSearch(dwell);
    pool =
        Stream.generate(() -> new PointEcho(channels)).limit(MOST_ECHOES).toArray(PointEcho[]::new);
    power = grid.newMap();
    rangeLobe = new float[grid.rangeM().steps()];
    tone = new ComplexMatrix(1, dwell.symbols);
    strong = overChannels(STRONG, channels);
    suspect =
        overChannels(Math.min(STRONG, Math.log(grid.cells()) + SUSPECT_OVER_NOISE_PEAK), channels);
  }

  /**
   * Returns what noise in so many channels together passes about as seldom as one passes a level.
   */
  private static double overChannels(double level, int channels) {
    return level + channels - 1 + Math.sqrt(level * (channels - 1));
  }

  /**
   * Starts on a conditioned dwell: demodulates it, and removes the echoes that are where the last
   * ones were.
   *
   * @param leastEnergy below this nothing is believed
   * @param usualNoise that of one sample, in the last dwells
   */
  void removeExpected(ExpectedEchoes expected, double leastEnergy, double usualNoise) {
    floor = leastEnergy;
    usualEnergy = usualNoise * dwell.referenceEnergy();
    removed.clear();
    pulled = false;
    dwell.demodulate();
    conditionedEnergy = energy = dwell.demodulatedEnergy();
    for (int i = 0; i < expected.count; i++) {
      PointEcho echo = pool[removed.size()];
      echo.delayRad = expected.delayRad[i];
      echo.dopplerRad = expected.dopplerRad[i];
      echo.walkRad = expected.walkRad[i];
      removeIfStrong(echo);
    }
    // With no scene yet all echoes are new, and one that is left in would be learned as scenery.
    most = usualNoise > 0 ? Math.min(MOST_ECHOES, removed.size() + MOST_NEW_ECHOES) : MOST_ECHOES;
  }

  /**
   * Removes the strongest echoes that the maps show, or that lie off their grid. Says whether there
   * were any.
   */
  boolean removeFound() {
    int before = removed.size();
    if (before == most) {
      return false;
    }
    maps.totalPower(power);
    int top = highest();
    PointEcho echo = startAt(top);
    if (standsOut(echo.power, suspect) || energy + floor > SWOLLEN * usualEnergy) {
      fit.findMainLobe(echo);
    }
    if (!standsOut(echo.power, strong) && search.find(echo)) {
      fit.findMainLobe(echo);
    }
    if (!standsOut(echo.power, strong) || !removeIfStrong(echo)) {
      return false;
    }
    float least = (float) Math.max(PEER * echo.power, strong * (energy + floor));
    int border = grid.rateBorder() * rangeLobe.length + grid.rangeBorder();
    for (int cell = border; cell < grid.cells() - border && removed.size() < most; cell++) {
      if (power[cell] > least && cell != top && grid.isPeak(power, cell)) {
        removeIfStrong(startAt(cell));
      }
    }
    return true;
  }

  /**
   * Says whether the echoes that have gone since this was last true outweighed all that is left.
   */
  boolean swayedTheRest() {
    boolean swayed = conditionedEnergy > 2 * energy + floor;
    conditionedEnergy = swayed ? energy : conditionedEnergy;
    return swayed;
  }

  /**
   * Says whether the echoes are so like the scene that so many turns leave them pulling a fit to
   * it.
   */
  boolean pull(SceneCanceller scene, int turns) {
    for (int i = 0; i < removed.size(); i++) {
      if (removed.get(i).power * Math.pow(scene.likeness(removed.get(i).delayRad), turns)
          > STRONG / 2 * (energy + floor)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Fits the echoes again if they pulled each other, or if the residual was changed from outside.
   * Says whether that took so much away that another turn may take more.
   */
  boolean refit(boolean changed) {
    if (!changed && !pulled) {
      return false;
    }
    if (changed) {
      dwell.demodulate();
    }
    double before = energy;
    for (int i = 0; i < removed.size(); i++) {
      fit.add(removed.get(i), 1);
      fit.refine(removed.get(i), fitNoise(removed.get(i)));
      fit.add(removed.get(i), -1);
    }
    energy = dwell.demodulatedEnergy();
    // What a turn takes away falls by the sidelobes' level from one to the next.
    pulled =
        (before - energy) * dwell.symbols * dwell.subcarriers > STRONG * STRONG * (energy + floor);
    return pulled;
  }

  /** Returns the echoes that are out of the residual, until the next dwell. */
  List<PointEcho> removed() {
    return removed;
  }

  double energyLeft() {
    return energy;
  }

  /**
   * Returns the power that they may have left in a cell. A misfit has sidelobes too, which fall
   * with the distance.
   */
  double leftOnTheMap() {
    double halfM = grid.rangeM().span() / 2;
    double largest = 0;
    for (int i = 0; i < removed.size(); i++) {
      double cellsOutside =
          (Math.abs(metresFrom(removed.get(i), grid.rangeM().from() + halfM)) - halfM)
              / grid.rangeResolutionM();
      largest = Math.max(largest, removed.get(i).power / Math.max(1, cellsOutside));
    }
    return LEFT_OVER * largest;
  }

  /**
   * Adds the echoes whose main lobe reaches a delay to one channel's sums by symbol, as pure tones.
   */
  void addTones(double delayRad, int channel, RowSums symbols) {
    for (int i = 0; i < removed.size(); i++) {
      PointEcho echo = removed.get(i);
      double turns = (delayRad - echo.delayRad) / (2 * Math.PI);
      double size =
          MainLobe.amplitude(wrapped(turns, 1) * dwell.subcarriers)
              * fit.response()
              / dwell.symbols;
      if (size == 0) {
        continue;
      }
      // Centred ramps change their sign with each whole turn, for an even count.
      size *= Math.round(turns) * (dwell.subcarriers - 1) % 2 == 0 ? 1 : -1;
      tone.setCentredRamp(0, -echo.dopplerRad);
      for (int n = 0; n < dwell.symbols; n++) {
        symbols.re[n] += size * (tone.re[n] * echo.re[channel] - tone.im[n] * echo.im[channel]);
        symbols.im[n] += size * (tone.re[n] * echo.im[channel] + tone.im[n] * echo.re[channel]);
      }
    }
  }

  void restoreMainLobes() {
    for (int i = 0; i < removed.size(); i++) {
      PointEcho echo = removed.get(i);
      int first = rangeLobe.length;
      int end = 0;
      for (int range = 0; range < rangeLobe.length; range++) {
        rangeLobe[range] =
            (float)
                MainLobe.amplitude(
                    metresFrom(echo, grid.rangeM().at(range)) / grid.rangeResolutionM());
        first = rangeLobe[range] > 0 && range < first ? range : first;
        end = rangeLobe[range] > 0 ? range + 1 : end;
      }
      for (int rate = 0; rate < grid.rateMps().steps(); rate++) {
        double size =
            fit.response()
                * MainLobe.amplitude(
                    rateFrom(echo, grid.rateMps().at(rate)) / grid.rateResolutionMps());
        for (int c = 0; c < echo.re.length && size > 0; c++) {
          for (int range = first, at = c * maps.cells.stride + rate * rangeLobe.length;
              range < end;
              range++) {
            maps.cells.re[at + range] += (float) (size * echo.re[c]) * rangeLobe[range];
            maps.cells.im[at + range] += (float) (size * echo.im[c]) * rangeLobe[range];
          }
        }
      }
    }
  }

  private int highest() {
    int highest = 0;
    float peak = 0;
    for (int cell = 0, cells = grid.cells(); cell < cells; cell++) {
      if (power[cell] > peak) {
        peak = power[cell];
        highest = cell;
      }
    }
    return highest;
  }

  private PointEcho startAt(int cell) {
    PointEcho echo = pool[removed.size()];
    int rate = cell / rangeLobe.length;
    echo.delayRad = radio.delayStepRad(grid.rangeM().at(cell % rangeLobe.length));
    echo.dopplerRad = radio.dopplerStepRad(grid.rateMps().at(rate));
    echo.walkRad = grid.keystone() ? radio.walkStepRad(grid.rateMps().at(rate)) : 0;
    echo.power = power[cell];
    return echo;
  }

  private boolean removeIfStrong(PointEcho echo) {
    fit.refine(echo, fitNoise(echo));
    if (!standsOut(echo.power, strong)) {
      return false;
    }
    fit.add(echo, -1);
    energy = dwell.demodulatedEnergy();
    for (int i = 0; i < removed.size(); i++) {
      pulled |= echo.power * sidelobe(echo, removed.get(i)) > strong / 2 * (energy + floor);
    }
    removed.add(echo);
    return true;
  }

  /** Returns the noise in a cell, which says how exact a fit must be. */
  private double fitNoise(PointEcho echo) {
    return usualEnergy > 0 ? Math.min(usualEnergy + floor, energy) : LEFT_OVER * echo.power;
  }

  /**
   * Returns the most of one echo's power that shows at another, with the floor that random symbols
   * give.
   */
  private double sidelobe(PointEcho a, PointEcho b) {
    double overRange = wrapped(a.delayRad - b.delayRad, 2 * Math.PI) * dwell.subcarriers / 2;
    double overRate = wrapped(a.dopplerRad - b.dopplerRad, 2 * Math.PI) * dwell.symbols / 2;
    return 1 / (Math.max(1, overRange * overRange) * Math.max(1, overRate * overRate))
        + 1.0 / dwell.symbols / dwell.subcarriers;
  }

  /**
   * Says whether an echo that is still in the residual stands so many times above the rest of it.
   */
  private boolean standsOut(double echoPower, double times) {
    double leftOver = 0;
    for (int i = 0; i < removed.size(); i++) {
      leftOver = Math.max(leftOver, LEFT_OVER * removed.get(i).power);
    }
    double own = echoPower / dwell.channels.length / dwell.symbols / dwell.subcarriers;
    return echoPower > times * (Math.max(0, energy - own) + floor + leftOver);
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
