package periscope.lab.score;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import periscope.formats.arrays.Text;
import periscope.formats.arrays.UnreadableFileException;

/** Reads a table of true ranges: a CPI's index from 0, then a column for each mover. */
final class RangeLabels {
  /** A day at a hundred CPIs a second. */
  private static final int MOST_BYTES = 256 << 20;

  private RangeLabels() {}

  /** Returns the ranges by CPI. A row with an empty or NaN cell is unclear, and is left out. */
  static Map<Integer, List<Double>> read(Path file) throws IOException {
    if (Files.size(file) > MOST_BYTES) {
      throw new UnreadableFileException(file, "is larger than 256 MiB; is it the right file?");
    }
    var ranges = new HashMap<Integer, List<Double>>();
    boolean begun = false;
    int number = 0;
    for (String line : Text.decode(Files.readAllBytes(file)).lines().toList()) {
      number++;
      List<String> cells = cells(line);
      if (cells.isEmpty()
          || line.startsWith("#")
          || (!begun && !cells.get(0).matches("(?i)\\d+(\\.\\d*)?(e\\+?\\d+)?"))) {
        continue;
      }
      begun = true;
      List<Double> values;
      try {
        values = cells.stream().map(RangeLabels::number).toList();
      } catch (NumberFormatException e) {
        throw new UnreadableFileException(
            file, "line " + number + " is not a CPI's index and ranges in metres: " + line.strip());
      }
      if (values.size() > 1 && values.stream().allMatch(Double::isFinite)) {
        ranges.put(values.get(0).intValue(), values.subList(1, values.size()));
      }
    }
    if (ranges.isEmpty()) {
      throw new UnreadableFileException(
          file, "has no row with a CPI's index and a range in metres");
    }
    return ranges;
  }

  /** Commas are decimal marks wherever something else parts the cells, or quotes hold them. */
  private static List<String> cells(String line) {
    String separator =
        Stream.of(";", "\t", "|")
            .filter(line::contains)
            .findFirst()
            .map(Pattern::quote)
            .orElse(",(?=([^\"]*\"[^\"]*\")*[^\"]*$)");
    String bare = line.replace('\u00a0', ' ').strip().replaceAll("[,;|\\s]+$", "");
    return bare.isEmpty()
        ? List.of()
        : Arrays.stream(bare.split(separator, -1))
            .map(cell -> cell.replace("\"", "").replace(',', '.').strip())
            .toList();
  }

  private static double number(String cell) {
    return cell.matches("(?i)|nan|#?n/?a|null|none|-") ? Double.NaN : Double.parseDouble(cell);
  }
}
