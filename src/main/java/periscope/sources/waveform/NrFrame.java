package periscope.sources.waveform;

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

  /** Every prefix is a whole number of samples in an FFT that is a multiple of this. */
  private static final int UNIT = 128;

  /**
   * Returns the frame at this rate or, if its prefixes are not whole there, at the next rate where
   * they are.
   */
  static Optional<NrFrame> of(double sampleRateHz, double spacingHz) {
    double length = sampleRateHz / spacingHz;
    if (!(length > UNIT / 2.0 && length <= 1 << 16)) {
      return Optional.empty();
    }
    int nearest = UNIT * (int) Math.rint(length / UNIT);
    // A stated rate may be the radio's true one, some parts in a million off.
    if (Math.abs(length / nearest - 1) < 1e-4) {
      return Optional.of(new NrFrame(sampleRateHz, spacingHz, nearest));
    }
    int unit = Math.max(UNIT, Integer.highestOneBit((int) length) / 2);
    int next = unit * (int) Math.ceil(length / unit);
    return Optional.of(new NrFrame(next * spacingHz, spacingHz, next));
  }

  /** Returns a stream of so many channels at this frame's rate. */
  IqStream resampled(IqStream stream, int channels, double rateHz) {
    return rateHz == sampleRateHz ? stream : new Resampler(stream, channels, rateHz / sampleRateHz);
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
