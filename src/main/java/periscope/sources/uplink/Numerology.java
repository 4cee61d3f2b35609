package periscope.sources.uplink;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import periscope.config.ConfigurationException;
import periscope.site.Radio;
import periscope.site.Site;

/** A phone's soundings as a radar's symbols, and its tones as the subcarriers. */
record Numerology(int antennas, int tones, double toneSpacingHz, double periodS) {
  /** The period is the lower quartile of so many intervals, which passes over missing soundings. */
  static final int SOUNDINGS_NEEDED = 9;

  /** The periods that TS 38.331 allows, in slots. */
  private static final int[] PERIODS = {
    1, 2, 4, 5, 8, 10, 16, 20, 32, 40, 64, 80, 160, 320, 640, 1280, 2560
  };

  private static final int SYMBOLS = 32;
  private static final double TOLERANCE = 0.002;

  /**
   * Takes a phone's first soundings, and the subcarrier spacing for a station that does not state
   * its period in slots.
   */
  static Numerology of(List<Sounding> first, double statedSpacingHz) {
    Sounding one = first.get(first.size() - 1);
    double[] intervals =
        IntStream.range(1, first.size())
            .mapToDouble(
                i -> Math.abs(first.get(i).timeNs() * 1e-9 - first.get(i - 1).timeNs() * 1e-9))
            .sorted()
            .toArray();
    double seenS = Math.max(1e-6, intervals[intervals.length / 4]);
    double spacingHz =
        one.periodSlots() == 0
            ? statedSpacingHz
            : 15e3 * nearest(new int[] {1, 2, 4, 8}, 1e-3 * one.periodSlots() / seenS);
    double slotS = 15 / spacingHz;
    return new Numerology(
        one.estimates().planes(),
        one.estimates().subcarriers(),
        one.comb() * spacingHz,
        slotS * (one.periodSlots() == 0 ? nearest(PERIODS, seenS / slotS) : one.periodSlots()));
  }

  private static int nearest(int[] choices, double value) {
    return Arrays.stream(choices)
        .boxed()
        .min(Comparator.comparingDouble(choice -> Math.abs(Math.log(choice / value))))
        .orElseThrow();
  }

  String radio() {
    return String.format(
        Locale.ROOT,
        "radio: {subcarriers: %d, subcarrier_spacing_hz: %.0f, symbol_s: %s, guard_symbols: 0}",
        tones,
        toneSpacingHz,
        (float) periodS);
  }

  /** Returns the settings that hold where the user's say nothing. */
  String defaults(double carrierHz) {
    double cellM = Radio.LIGHT_MPS / (2 * tones * toneSpacingHz);
    return String.format(
        Locale.ROOT,
        """
        radio: {subcarriers: %d, subcarrier_spacing_hz: %.0f, symbols: %d, symbol_s: %s, guard_symbols: 0}
        base_station: {position_m: [0, 0, 0], rx_elements: [%d, 1], tx_position_m: unknown}
        ris: {enabled: false}
        scan:
          azimuths_deg: %s
          elevations_deg: [0]
          range_m: {from: %.1f, to: 150, steps: %d}
          range_rate_mps: {from: -%s, to: %<s, steps: %d}
        tracker: {max_speed_mps: 15}
        """,
        tones,
        toneSpacingHz,
        SYMBOLS,
        (float) periodS,
        antennas,
        antennas > 1 ? "[-45, -30, -15, 0, 15, 30, 45]" : "[0]",
        Math.min(75, 2 * cellM),
        (int) Math.max(2, 150 / cellM),
        (float) (0.98 * Radio.LIGHT_MPS / carrierHz / 4 / periodS),
        SYMBOLS);
  }

  /** Refuses a site that does not describe these soundings. */
  void require(Site site, String phone) {
    Radio radio = site.radio();
    if (!site.plain()
        || site.antennas() != antennas
        || radio.subcarriers() != tones
        || radio.guardSymbols() != 0
        || Math.abs(radio.spacingHz() / toneSpacingHz - 1) > TOLERANCE
        || Math.abs(radio.symbolS() / periodS - 1) > TOLERANCE) {
      throw new ConfigurationException(
          phone
              + " needs "
              + radio()
              + ", ris: {enabled: false}, and "
              + antennas
              + " antennas in base_station.rx_elements");
    }
  }
}
