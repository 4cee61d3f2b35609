package periscope.sources.waveform;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import periscope.site.Radio;

/**
 * Where the symbols of an OFDM signal lie in its samples.
 *
 * <p>The pattern repeats after a period, whose first symbol has any samples to spare in a longer
 * cyclic prefix. That is half a millisecond for NR (3GPP TS 38.211, section 5.3.1), and LTE's is
 * that of 15 kHz. Symbols are counted from the start of such a period.
 *
 * @param spacingHz between the FFT's bins
 * @param prefix the length of the usual prefix, which is also the end of a long one
 * @param binStep FFT bins from one subcarrier in use to the next
 * @param symbolStep symbols from one in use to the next
 */
public record OfdmFrame(
    double sampleRateHz,
    double spacingHz,
    int fftLength,
    int prefix,
    int symbolsInPeriod,
    int period,
    int binStep,
    int symbolStep) {
  static final List<Double> CELL_SPACINGS_HZ = List.of(15e3, 30e3, 60e3, 120e3);

  private static final double PERIOD_S = 0.5e-3;
  private static final double PREFIX_SHARE = 144.0 / 2048;

  /** Every prefix of a cell is a whole number of samples in an FFT that is a multiple of this. */
  private static final int UNIT = 128;

  /**
   * Returns a cell's frame at this rate or, if its prefixes are not whole there, at the next rate
   * where they are and the FFT is quick.
   */
  static Optional<OfdmFrame> ofCell(double sampleRateHz, double spacingHz) {
    double length = sampleRateHz / spacingHz;
    if (!(length > UNIT / 2.0 && length <= 1 << 16)) {
      return Optional.empty();
    }
    int nearest = UNIT * (int) Math.rint(length / UNIT);
    // A stated rate may be the radio's true one, some parts in a million off.
    if (Math.abs(length / nearest - 1) < 1e-4) {
      return Optional.of(ofCell(sampleRateHz, spacingHz, nearest));
    }
    int unit = Math.max(UNIT, Integer.highestOneBit((int) length) / 4);
    int next = unit * (int) Math.ceil(length / unit);
    return Optional.of(ofCell(next * spacingHz, spacingHz, next));
  }

  private static OfdmFrame ofCell(double rateHz, double spacingHz, int length) {
    return new OfdmFrame(
        rateHz,
        spacingHz,
        length,
        (int) (PREFIX_SHARE * length),
        (int) Math.round(7 * spacingHz / 15e3),
        (int) Math.round(PERIOD_S * spacingHz * length),
        1,
        1);
  }

  double meanSymbolS() {
    return period / (spacingHz * fftLength) / symbolsInPeriod;
  }

  /** Returns the sample at which a symbol's prefix ends. */
  public int bodyStart(int symbol) {
    int toPeriodsEnd = symbolsInPeriod - symbol % symbolsInPeriod;
    return (symbol / symbolsInPeriod + 1) * period - toPeriodsEnd * (fftLength + prefix) + prefix;
  }

  /**
   * Returns where to cut each symbol that lies within so many samples, if symbol 0 is at an origin.
   */
  int[] cuts(int origin, int lead, int samples) {
    return IntStream.iterate(0, n -> n + 1)
        .map(n -> origin + bodyStart(n) - lead)
        .takeWhile(start -> start + fftLength <= samples)
        .filter(start -> start >= 0)
        .toArray();
  }

  /** Returns how many symbols lie from a CPI's first to its last, both counted. */
  int symbolsSpanned(Radio radio) {
    return (radio.symbols() - 1) * symbolStep + 1;
  }

  /** Returns the configuration's lines for this numerology. */
  String settings() {
    return String.format(
        Locale.ROOT,
        "radio: {subcarrier_spacing_hz: %.0f, symbol_s: %.5e, cyclic_prefix_s: %.4e}",
        spacingHz,
        meanSymbolS(),
        prefix / (spacingHz * fftLength));
  }
}
