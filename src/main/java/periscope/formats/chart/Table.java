package periscope.formats.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import periscope.formats.Figures;

/** Rows of cells under a header, written as CSV, Markdown or HTML. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... header) {
    rows.add(List.of(header));
  }

  /** Adds a row. Numbers get four digits, and a point in every locale. */
  public void add(Object... cells) {
    rows.add(
        Arrays.stream(cells)
            .map(
                cell ->
                    cell instanceof Double number
                        ? Figures.of(number)
                        : cell instanceof Enum<?> word
                            ? word.name().toLowerCase(Locale.ROOT)
                            : cell.toString())
            .toList());
  }

  public String[] header() {
    return rows.get(0).toArray(String[]::new);
  }

  public boolean isEmpty() {
    return rows.size() == 1;
  }

  public String csv() {
    return rows.stream()
        .map(row -> row.stream().map(Table::quoted).collect(Collectors.joining(",", "", "\n")))
        .collect(Collectors.joining());
  }

  /** Returns aligned columns, which read well in a terminal too. */
  public String markdown() {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(
                column ->
                    rows.stream().mapToInt(row -> row.get(column).length()).max().orElseThrow())
            .toArray();
    var lines = new ArrayList<>(rows);
    lines.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
    return lines.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                    .mapToObj(
                        column ->
                            row.get(column) + " ".repeat(widths[column] - row.get(column).length()))
                    .collect(Collectors.joining(" | ", "| ", " |")))
        .collect(Collectors.joining("\n"));
  }

  public String html() {
    return IntStream.range(0, rows.size())
        .mapToObj(
            i ->
                rows.get(i).stream()
                    .map(cell -> (i == 0 ? "<th>" : "<td>") + escaped(cell))
                    .collect(Collectors.joining("", "<tr>", "\n")))
        .collect(Collectors.joining("", "<table>\n", "</table>\n"));
  }

  private static String quoted(String cell) {
    return cell.matches("(?s).*[,;\t\"\r\n].*") ? '"' + cell.replace("\"", "\"\"") + '"' : cell;
  }

  private static String escaped(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }
}
