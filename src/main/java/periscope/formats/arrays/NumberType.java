package periscope.formats.arrays;

import java.nio.ByteOrder;

/**
 * How one real number is stored.
 *
 * @param kind 'f' for floating point, 'i' for signed and 'u' for unsigned integers
 */
public record NumberType(char kind, int bytes, ByteOrder order) {
  boolean supported() {
    return Integer.bitCount(bytes) == 1
        && (kind == 'f' ? bytes >= 2 && bytes <= 16 : (kind == 'i' || kind == 'u') && bytes <= 8);
  }

  double read(MappedBytes from, long at) {
    if (bytes == 16) {
      return extended(from, at);
    }
    long bits = from.bits(at, bytes, order);
    return switch (kind) {
      case 'f' ->
          bytes == 4
              ? Float.intBitsToFloat((int) bits)
              : bytes == 8 ? Double.longBitsToDouble(bits) : half((short) bits);
      case 'i' -> (double) (bits << (64 - 8 * bytes) >> (64 - 8 * bytes));
      default -> unsigned(bits);
    };
  }

  /**
   * Returns the value that stands for no signal: unsigned samples are offset by half their range.
   */
  double zero() {
    return kind == 'u' ? Math.scalb(1.0, 8 * bytes - 1) : 0;
  }

  /** Decodes IEEE 754 half precision. */
  public static float half(short bits) {
    int exponent = bits >> 10 & 0x1f;
    int fraction = bits & 0x3ff;
    float magnitude =
        exponent == 0x1f
            ? (fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN)
            : Math.scalb(
                (float) (exponent == 0 ? fraction : fraction + 0x400), Math.max(exponent, 1) - 25);
    return bits < 0 ? -magnitude : magnitude;
  }

  /**
   * NumPy's long double is x86's 80 bits, whose leading 1 is stored, or elsewhere IEEE quadruple.
   */
  private double extended(MappedBytes from, long at) {
    boolean little = order == ByteOrder.LITTLE_ENDIAN;
    long low = from.bits(little ? at : at + 8, 8, order);
    long high = from.bits(little ? at + 8 : at, 8, order);
    int exponent = (int) (high & 0x7fff) - 16383;
    if ((low == 0 && exponent == -16383) || (low < 0 && Math.abs(exponent) < 1024)) {
      double magnitude = Math.scalb(unsigned(low), exponent - 63);
      return (high & 0x8000) == 0 ? magnitude : -magnitude;
    }
    // Its padding is arbitrary, so a quadruple cannot be told from it safely; it is refused as NaN.
    return Double.NaN;
  }

  private static double unsigned(long bits) {
    return bits >= 0 ? (double) bits : (bits >>> 1) * 2.0;
  }
}
