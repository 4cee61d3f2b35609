package periscope.signal.waveform;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Where the symbols of an NR downlink lie in its samples (3GPP TS 38.211, section 5.3.1).
 *
 * <p>The pattern repeats every half millisecond, whose first symbol has a longer cyclic prefix.
 * LTE's is that of 15 kHz. Symbols are counted from the start of such a period.
 */
record NrFrame(double sampleRateHz, double spacingHz, int fftLength) {
  static final List<Double> SPACINGS_HZ = List.of(15e3, 30e3, 60e3, 120e3);

  /**
   * NR and LTE lengthen one prefix in each half millisecond, and the others have this share of a
   * symbol.
   */
  private static final double PERIOD_S = 0.5e-3;

  private static final double PREFIX_SHARE = 144.0 / 2048;

  /** Returns nothing if the rate is no whole, usable multiple of the spacing. */
  static Optional<NrFrame> of(double sampleRateHz, double spacingHz) {
    double length = sampleRateHz / spacingHz;
    // A stated rate may be the radio's true one, some parts in a million off.
    return length >= 128 && length <= 1 << 16 && Math.abs(length / Math.rint(length) - 1) < 1e-4
        ? Optional.of(new NrFrame(sampleRateHz, spacingHz, (int) Math.rint(length)))
        : Optional.empty();
  }

  int symbolsInPeriod() {
    return (int) Math.round(7 * spacingHz / 15e3);
  }

  /** Returns the samples in half a millisecond. */
  double period() {
    return PERIOD_S * spacingHz * fftLength;
  }

  /** Returns the length of the usual prefix, which is also the end of a long one. */
  int prefix() {
    return (int) (PREFIX_SHARE * fftLength);
  }

  double meanSymbolS() {
    return PERIOD_S / symbolsInPeriod();
  }

  /** Returns the sample at which a symbol's prefix ends. */
  int bodyStart(int symbol) {
    int toPeriodsEnd = symbolsInPeriod() - symbol % symbolsInPeriod();
    int periods = symbol / symbolsInPeriod() + 1;
    return (int)
        Math.round(
            periods * period() - (toPeriodsEnd * (1 + PREFIX_SHARE) - PREFIX_SHARE) * fftLength);
  }

  /** Returns the configuration's lines for this numerology. */
  String settings() {
    return String.format(
        Locale.ROOT,
        "radio: {subcarrier_spacing_hz: %.0f, symbol_s: %.5e, cyclic_prefix_s: %.4e}",
        spacingHz,
        meanSymbolS(),
        PREFIX_SHARE / spacingHz);
  }
}
