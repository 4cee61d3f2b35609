package periscope.formats.flight;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The cells of a table's line, and the numbers and angles in them, as people and programs spell
 * them.
 */
final class Cells {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d{1,3})?");
  private static final Pattern DEGREES =
      Pattern.compile(
          "([-nsew]?) ?([\\d.]+) ?°? ?(?:([\\d.]+) ?['′’] ?)?(?:([\\d.]+) ?[\"”] ?)?([nsew]?)");

  private Cells() {}

  static List<String> cells(String line, String separator) {
    var cells = new ArrayList<String>();
    String text = separator.equals(" ") ? line.strip().replaceAll(" +", " ") : line;
    var cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next == '"' && quoted && text.startsWith("\"", i + 1)) {
        cell.append(text.charAt(++i));
      } else if (next == '"' && (quoted || cell.toString().isBlank())) {
        quoted = !quoted;
      } else if (next == separator.charAt(0) && !quoted) {
        cells.add(cell.toString().strip());
        cell.setLength(0);
      } else {
        cell.append(next);
      }
    }
    cells.add(cell.toString().strip());
    return cells;
  }

  /** Returns NaN for what is no number. Of a point and a comma, the last is the decimal mark. */
  static double number(String cell) {
    String bare =
        cell.strip()
            .toLowerCase(Locale.ROOT)
            .replace('\u2212', '-')
            .replaceAll("(?<=\\d)[ '](?=\\d{3})", "");
    bare =
        bare.lastIndexOf(',') > bare.lastIndexOf('.')
            ? bare.replace(".", "").replace(',', '.')
            : bare.replace(",", "");
    return bare.length() < 64 && NUMBER.matcher(bare).matches()
        ? Double.parseDouble(bare)
        : Double.NaN;
  }

  /** Takes 48.2, 48.2 N and 48° 12' 0" N. */
  static double degrees(String cell) {
    double plain = number(cell);
    Matcher parts = DEGREES.matcher(cell.toLowerCase(Locale.ROOT).replace(',', '.'));
    if (!Double.isNaN(plain) || cell.length() > 64 || !parts.matches()) {
      return plain;
    }
    return ((parts.group(1) + parts.group(5)).matches(".*[-sw].*") ? -1 : 1)
        * (number(parts.group(2))
            + number(Objects.requireNonNullElse(parts.group(3), "0")) / 60
            + number(Objects.requireNonNullElse(parts.group(4), "0")) / 3600);
  }
}
