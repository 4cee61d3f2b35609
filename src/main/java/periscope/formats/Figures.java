package periscope.formats;

import java.math.BigDecimal;
import java.math.MathContext;

/** Writes numbers for messages: four digits, with a point in every locale. */
public final class Figures {
  private Figures() {}

  public static String of(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e8;
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(whole ? 8 : 4)).stripTrailingZeros();
    return value == 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e8)
        ? rounded.toPlainString()
        : rounded.toString().replace("E+", "e").replace('E', 'e');
  }

  /** Writes a value with the SI prefix that suits it, as in "720 kHz". */
  public static String of(double value, String unit) {
    String[] prefixes = {"n", "u", "m", "", "k", "M", "G"};
    int thousands =
        value == 0
            ? 0
            : (int) Math.max(-3, Math.min(3, Math.floor(Math.log10(Math.abs(value)) / 3)));
    return of(value / Math.pow(1000, thousands)) + " " + prefixes[thousands + 3] + unit;
  }
}
