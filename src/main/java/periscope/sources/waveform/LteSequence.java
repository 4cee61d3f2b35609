package periscope.sources.waveform;

/** The pilots of an LTE cell on port 0 (3GPP TS 36.211, sections 6.10.1 and 7.2). */
final class LteSequence {
  static final int SLOTS = 20;
  static final int COMB = 6;

  /** A slot's first symbol has pilots, and so has this one. */
  static final int SECOND_SYMBOL = 4;

  /** The sequence has so many pilots, of which a carrier takes the middle ones. */
  private static final int PILOTS = 220;

  private LteSequence() {}

  /** Returns the Gold sequence of a symbol: a pilot is (1 − 2 c[2m] + i (1 − 2 c[2m + 1]))/√2. */
  static boolean[] sequence(int number, int slot, int symbol) {
    int first = 1;
    int second = (7 * (slot + 1) + symbol + 1) * (2 * number + 1) * 1024 + 2 * number + 1;
    var bits = new boolean[2 * PILOTS];
    for (int n = -1600; n < bits.length; n++) {
      if (n >= 0) {
        bits[n] = ((first ^ second) & 1) == 1;
      }
      first = first >> 1 | ((first ^ first >> 3) & 1) << 30;
      second = second >> 1 | ((second ^ second >> 1 ^ second >> 2 ^ second >> 3) & 1) << 30;
    }
    return bits;
  }

  /** Returns the subcarrier of a pilot, both counted from the unused centre. */
  static int subcarrier(int number, int symbol, int pilot) {
    int place = COMB * pilot + (number + (symbol == 0 ? 0 : COMB / 2)) % COMB;
    return place < 0 ? place : place + 1;
  }

  static int re(boolean[] sequence, int pilot) {
    return sequence[PILOTS + 2 * pilot] ? -1 : 1;
  }

  static int im(boolean[] sequence, int pilot) {
    return sequence[PILOTS + 2 * pilot + 1] ? -1 : 1;
  }

  /** Returns how many pilots lie to each side of the centre in so many subcarriers. */
  static int pilotsASide(int subcarriers) {
    return Math.min(PILOTS / 2, (subcarriers - 1) / 2 / COMB);
  }
}
