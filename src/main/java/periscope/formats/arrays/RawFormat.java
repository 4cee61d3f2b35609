package periscope.formats.arrays;

import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** How a file without a header stores its samples, as little-endian I, Q pairs. */
public enum RawFormat {
  CF32('f', 4, "cf32|fc32|cfile"),
  CI16('i', 2, "ci16|cs16|sc16"),
  /** As hackrf_transfer writes. */
  CI8('i', 1, "ci8|cs8|sc8"),
  /** As rtl_sdr writes. */
  CU8('u', 1, "cu8");

  private final char kind;
  private final int bytes;
  private final String endings;

  RawFormat(char kind, int bytes, String endings) {
    this.kind = kind;
    this.bytes = bytes;
    this.endings = endings;
  }

  /** Returns the format that a file's ending, or a user's word, names. */
  public static Optional<RawFormat> named(String word) {
    return Arrays.stream(values())
        .filter(format -> word.toLowerCase(Locale.ROOT).matches(format.endings))
        .findFirst();
  }

  NumberType type() {
    return new NumberType(kind, bytes, ByteOrder.LITTLE_ENDIAN);
  }
}
