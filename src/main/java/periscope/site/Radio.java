package periscope.site;

import java.util.Set;

/**
 * The OFDM numerology and power budget.
 *
 * @param spacingHz between the subcarriers in use
 * @param powerW sent on one subcarrier
 * @param noiseW on one subcarrier of one antenna
 * @param emptySubcarriers those that carry nothing, such as DC and the guard bands
 */
public record Radio(
    double carrierHz,
    int subcarriers,
    double spacingHz,
    int symbols,
    int guardSymbols,
    double symbolS,
    double cyclicPrefixS,
    double powerW,
    double noiseW,
    Set<Integer> emptySubcarriers) {
  public static final double LIGHT_MPS = 299_792_458;

  /**
   * An echo that is so many of NR's prefixes late has lost 2 dB, and spreads a third of its power
   * over the map.
   */
  public static final int MOST_PREFIXES = 4;

  public double frequencyHz(double subcarrier) {
    return carrierHz + (subcarrier - (subcarriers - 1) / 2.0) * spacingHz;
  }

  /** Returns 2π over the wavelength. */
  public double wavenumber(double subcarrier) {
    return 2 * Math.PI * frequencyHz(subcarrier) / LIGHT_MPS;
  }

  /** Returns how much the wavenumber rises from one subcarrier to the next. */
  public double wavenumberStep() {
    return 2 * Math.PI * spacingHz / LIGHT_MPS;
  }

  public double wavelengthM() {
    return LIGHT_MPS / carrierHz;
  }

  public double dwellS() {
    return (symbols + (double) guardSymbols) * symbolS;
  }

  /** Returns the time from a CPI's first symbol to its middle. */
  public double middleS() {
    return (symbols - 1) * symbolS / 2;
  }

  public double guardS() {
    return guardSymbols * symbolS;
  }

  public double unambiguousRangeM() {
    return LIGHT_MPS / (2 * spacingHz);
  }

  public double rangeResolutionM() {
    return unambiguousRangeM() / subcarriers;
  }

  public double cyclicPrefixRangeM() {
    return LIGHT_MPS * cyclicPrefixS / 2;
  }

  /**
   * Returns the share of an echo's power that its own symbol's FFT keeps, if that starts a quarter
   * into the prefix from its end.
   */
  public double keptShare(double rangeM) {
    // The symbol's length is not configured, so it is at most that of NR with this prefix.
    double lateS = Math.max(0, 2 * rangeM / LIGHT_MPS - 0.75 * cyclicPrefixS);
    return Math.pow(
        Math.max(0, 1 - lateS / Math.min(symbolS - cyclicPrefixS, cyclicPrefixS * 2048 / 144)), 2);
  }

  /** Returns the width of the interval of range rates that can be told apart. */
  public double unambiguousRateMps() {
    return wavelengthM() / (2 * symbolS);
  }

  public double rateResolutionMps() {
    return unambiguousRateMps() / symbols;
  }

  /** Returns how far an echo's phase falls from one subcarrier to the next. */
  public double delayStepRad(double rangeM) {
    return 2 * Math.PI * rangeM / unambiguousRangeM();
  }

  /** Returns how far an echo's phase falls from one symbol to the next. */
  public double dopplerStepRad(double rateMps) {
    return 2 * Math.PI * rateMps / unambiguousRateMps();
  }

  /** Returns how much that of {@link #delayStepRad} grows from one symbol to the next. */
  public double walkStepRad(double rateMps) {
    return delayStepRad(rateMps * symbolS);
  }

  /**
   * Returns a radio of the same bandwidth and timing, and so of the same resolution, that has other
   * numbers of symbols and subcarriers.
   */
  public Radio resampled(int newSymbols, int newSubcarriers, Set<Integer> empty) {
    double newSymbolS = symbolS * symbols / newSymbols;
    return new Radio(
        carrierHz,
        newSubcarriers,
        spacingHz * subcarriers / newSubcarriers,
        newSymbols,
        (int) Math.round(guardS() / newSymbolS),
        newSymbolS,
        cyclicPrefixS,
        powerW,
        noiseW,
        empty);
  }

  /** Returns the same radio in units in which its power and its noise are 1. */
  public Radio normalised() {
    return new Radio(
        carrierHz,
        subcarriers,
        spacingHz,
        symbols,
        guardSymbols,
        symbolS,
        cyclicPrefixS,
        1,
        1,
        emptySubcarriers);
  }

  /** Returns how many range cells an echo crosses within a CPI. */
  public double walkInCells(double rateMps) {
    return Math.abs(rateMps) * (symbols - 1) * symbolS / rangeResolutionM();
  }
}
