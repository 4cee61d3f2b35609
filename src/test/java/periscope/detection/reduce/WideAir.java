package periscope.detection.reduce;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Decibels;
import periscope.dsp.GaussianNoise;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.dsp.Team;
import periscope.site.Radio;
import periscope.site.Site;

/** Makes the CPIs of a 20 MHz cell of 64-QAM, with unit noise, and reduces them. */
final class WideAir {
  static final String CELL =
      """
      radio: {carrier_hz: 3.5e9, subcarriers: 612, subcarrier_spacing_hz: 30e3, symbols: 140, guard_symbols: 0, symbol_s: 35.7142857e-6, cyclic_prefix_s: 2.3438e-6}
      scan: {range_m: {from: 10, to: 520, steps: 60}, range_rate_mps: {from: -40, to: 40, steps: 21}}
      """;

  /** A point, with its power in one sample. */
  record Echo(double rangeM, double rateMps, double powerDb) {}

  final Site site;
  final Reduction reduction;
  final Reducer reducer;
  final Cpi wide;
  final Cpi small;
  final List<Echo> echoes = new ArrayList<>();
  final SplittableRandom random;

  /** Whether it sends DDDSU at a third of the load. */
  boolean patchy;

  double noise = 1;

  /** Changes what was heard, before it is reduced. */
  Consumer<Samples> fault = samples -> {};

  private final StoredSymbols symbols;
  private final Prediction prediction;

  WideAir(long seed, Kernels kernels, Team team, String... layers) {
    Configuration configuration =
        Fixtures.configuration(Fixtures.PLAIN, CELL, String.join("\n", layers) + "\n");
    site = configuration.site();
    reduction = Reduction.of(site, configuration.detector()).orElseThrow();
    reducer = new Reducer(kernels, team, reduction);
    symbols = new StoredSymbols(kernels, team, site);
    prediction = new Prediction(reduction, 1);
    wide = Cpi.allocate(site.radio(), 1, 1);
    small = reducer.newCpi();
    random = new SplittableRandom(seed);
  }

  WideAir(long seed) {
    this(seed, Kernels.fastest(), Team.ALONE, "{}");
  }

  /** Makes and reduces so many CPIs. */
  WideAir run(int cpis) throws UnusableSamplesException {
    for (int i = 0; i < cpis; i++) {
      send();
      new GaussianNoise(random).fill(wide.received, noise);
      for (Echo echo : echoes) {
        add(
            site.radio(),
            wide,
            echo,
            Math.pow(10, echo.powerDb / 20),
            echo.rateMps == 0 ? 1 : random.nextDouble(7));
      }
      fault.accept(wide.received);
      symbols.load(wide.received, wide.streams);
      reducer.reduce(symbols, prediction, 0, small);
    }
    return this;
  }

  private void send() {
    int subcarriers = site.radio().subcarriers();
    for (int n = 0, from = 0, until = subcarriers; n < site.radio().symbols(); n++) {
      if (patchy && n % 14 == 0) {
        int width = 12 * random.nextInt(1, subcarriers / 18);
        from = 12 * random.nextInt((subcarriers - width) / 12 + 1);
        until = from + width;
      }
      for (int q = 0; q < subcarriers; q++) {
        double size = q < from || q >= until || (patchy && n % 70 >= 52) ? 0 : 1 / Math.sqrt(10.5);
        wide.streams.set(
            n * subcarriers + q,
            size * (random.nextInt(8) - 3.5),
            size * (random.nextInt(8) - 3.5));
      }
    }
  }

  private static void add(Radio radio, Cpi cpi, Echo echo, double size, double phaseRad) {
    var ramp = new ComplexMatrix(1, radio.subcarriers());
    for (int n = 0, i = 0; n < radio.symbols(); n++) {
      setRamp(radio, echo, n, phaseRad, ramp);
      for (int q = 0; q < ramp.columns; q++, i++) {
        ramp.scale(0, q, size * cpi.streams.re(i), size * cpi.streams.im(i));
        cpi.received.set(i, cpi.received.re(i) + ramp.re[q], cpi.received.im(i) + ramp.im[q]);
      }
    }
  }

  private static void setRamp(Radio radio, Echo echo, int n, double phaseRad, ComplexMatrix ramp) {
    double stepRad = radio.delayStepRad(echo.rangeM);
    ramp.setRamp(
        0,
        phaseRad
            + stepRad * (ramp.columns - 1) / 2
            - radio.dopplerStepRad(echo.rateMps) * (n - (radio.symbols() - 1) / 2.0),
        -stepRad);
  }

  /** Returns the matched filter's output over the unit noise, as an I, Q pair. */
  static double[] match(Radio radio, Cpi cpi, Echo at) {
    var ramp = new ComplexMatrix(1, radio.subcarriers());
    double re = 0, im = 0, energy = 0;
    for (int n = 0, i = 0; n < radio.symbols(); n++) {
      setRamp(radio, at, n, 0, ramp);
      for (int q = 0; q < ramp.columns; q++, i++) {
        ramp.scale(0, q, cpi.streams.re(i), cpi.streams.im(i));
        re += cpi.received.re(i) * ramp.re[q] + cpi.received.im(i) * ramp.im[q];
        im += cpi.received.im(i) * ramp.re[q] - cpi.received.re(i) * ramp.im[q];
        energy += cpi.streams.power(i);
      }
    }
    return new double[] {re / Math.sqrt(energy), im / Math.sqrt(energy), energy};
  }

  double wideDb(Echo at) {
    return levelDb(match(site.radio(), wide, at));
  }

  double smallDb(Echo at) {
    return levelDb(match(reduction.small(), small, at));
  }

  /** Takes an echo out of the small CPI as a pure ramp, as the chain would. */
  void remove(Echo echo) {
    double[] fit = match(reduction.small(), small, echo);
    add(
        reduction.small(),
        small,
        echo,
        -Math.hypot(fit[0], fit[1]) / Math.sqrt(fit[2]),
        Math.atan2(fit[1], fit[0]));
  }

  /** Takes out what stands still on each of the small CPI's subcarriers. */
  void removeStill() {
    int columns = reduction.small().subcarriers();
    for (int q = 0; q < columns; q++) {
      double re = 0, im = 0, energy = Double.MIN_NORMAL;
      for (int i = q; i < small.streams.count(); i += columns) {
        re += small.received.re(i) * small.streams.re(i);
        im += small.received.im(i) * small.streams.re(i);
        energy += small.streams.power(i);
      }
      for (int i = q; i < small.streams.count(); i += columns) {
        small.received.set(
            i,
            small.received.re(i) - re / energy * small.streams.re(i),
            small.received.im(i) - im / energy * small.streams.re(i));
      }
    }
  }

  /** Returns the mean power in a cell of the small CPI's map. */
  double floorDb() {
    double sum = 0, energy = 0;
    for (int i = 0; i < small.streams.count(); i++) {
      sum += small.received.power(i) * small.streams.power(i);
      energy += small.streams.power(i);
    }
    return Decibels.of(sum / energy);
  }

  private static double levelDb(double[] pair) {
    return Decibels.of(pair[0] * pair[0] + pair[1] * pair[1]);
  }
}
