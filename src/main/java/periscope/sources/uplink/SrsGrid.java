package periscope.sources.uplink;

import java.nio.ByteBuffer;
import java.util.Arrays;
import periscope.formats.arrays.NumberType;

/**
 * One slot's samples as [antenna][symbol][subcarrier] of half floats, little-endian.
 *
 * @param firstSymbol the symbol of the slot that the first row holds
 */
record SrsGrid(ByteBuffer halves, int antennas, int symbols, int subcarriers, int firstSymbol) {
  /** Aerial pads every carrier to 273 resource blocks. */
  static final int WIDEST = 3276;

  static final int MOST_ANTENNAS = 64;

  boolean holds(SrsResource phone) {
    int row = phone.firstSymbol() - firstSymbol;
    return row >= 0
        && row + phone.symbols() <= symbols
        && phone.firstSubcarrier(0) + (phone.tones() - 1) * phone.comb() < subcarriers;
  }

  /**
   * Writes one antenna's tones of a phone as pairs, summed over its symbols. What is not finite
   * counts as 0.
   */
  void read(SrsResource phone, int antenna, float[] pairs) {
    Arrays.fill(pairs, 0);
    for (int symbol = 0; symbol < phone.symbols(); symbol++) {
      int first =
          (antenna * symbols + phone.firstSymbol() - firstSymbol + symbol) * subcarriers
              + phone.firstSubcarrier(0);
      for (int i = 0, end = 2 * phone.tones(); i < end; i++) {
        float value =
            NumberType.half(halves.getShort(4 * (first + i / 2 * phone.comb()) + 2 * (i % 2)));
        pairs[i] += Float.isFinite(value) ? value : 0;
      }
    }
  }
}
