package periscope.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import periscope.formats.arrays.Text;

/** Reads YAML as people save it, into settings that remember their file and line. */
public final class YamlFile {
  static final int MOST_BYTES = 1 << 20;
  static final int MOST_DEPTH = 16;
  static final int MOST_VALUES = 100_000;

  private final String name;
  private final Path folder;
  private int values;

  private YamlFile(String name, Path folder) {
    this.name = name;
    this.folder = folder;
  }

  public static Setting read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MOST_BYTES + 1);
      if (bytes.length > MOST_BYTES) {
        throw new ConfigurationException(file + ": is larger than 1 MiB; is it the right file?");
      }
      String text = Text.decode(bytes);
      if (text.lines().allMatch(line -> line.matches("\\s*(---\\s*)?(#.*)?"))) {
        LoggerFactory.getLogger(YamlFile.class)
            .warn("{} is empty, so it sets nothing; is it the right file?", file);
      }
      return new YamlFile(file.toString(), requireNonNull(file.toAbsolutePath().getParent()))
          .parse(text);
    } catch (NoSuchFileException e) {
      throw new ConfigurationException(file + ": no such file");
    } catch (IOException e) {
      throw new ConfigurationException(file + ": cannot be read: " + e.getMessage());
    }
  }

  /** Parses text under a name that messages will quote. */
  public static Setting parse(String name, String text) {
    return new YamlFile(name, Path.of("")).parse(text);
  }

  /** Reads one of the files of {@code config/} that the jar embeds. */
  public static Setting embedded(String name) {
    try (InputStream in = requireNonNull(YamlFile.class.getResourceAsStream(name))) {
      return parse("config/" + name, new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Setting parse(String text) {
    var options = new LoaderOptions();
    options.setNestingDepthLimit(MOST_DEPTH);
    options.setMergeOnCompose(true);
    try {
      Node root = new Yaml(options).compose(new StringReader(withoutTabs(text)));
      boolean empty = root == null || root.getTag().equals(Tag.NULL);
      return empty
          ? Setting.ofMap(new Setting.Origin(name, 1, folder, ""), Map.of())
          : convert(root, "", 1, 0);
    } catch (MarkedYAMLException e) {
      int line = e.getProblemMark() == null ? 1 : e.getProblemMark().getLine() + 1;
      throw new ConfigurationException(
          name
              + ":"
              + line
              + ": is not valid YAML: "
              + (e.getContext() == null ? "" : e.getContext() + ", ")
              + e.getProblem());
    } catch (YAMLException | NumberFormatException | ClassCastException e) {
      throw new ConfigurationException(name + ": is not usable as YAML: " + e.getMessage());
    }
  }

  /** YAML forbids tabs in indentation. They are unambiguous unless spaces indent other lines. */
  private String withoutTabs(String text) {
    List<String> lines = text.replace('\u00a0', ' ').lines().toList();
    int tabbed = firstMatch(lines, " *\t\\s*[^\\s#].*");
    int spaced = firstMatch(lines, "\t* +[^\\s#].*");
    if (tabbed >= 0 && spaced >= 0) {
      throw new ConfigurationException(
          name
              + ":"
              + (tabbed + 1)
              + ": is indented with a tab, but line "
              + (spaced + 1)
              + " with spaces; use spaces throughout");
    }
    return String.join("\n", lines).replace("\t", "    ");
  }

  private static int firstMatch(List<String> lines, String regex) {
    Pattern pattern = Pattern.compile(regex);
    return IntStream.range(0, lines.size())
        .filter(i -> pattern.matcher(lines.get(i)).matches())
        .findFirst()
        .orElse(-1);
  }

  private Setting convert(Node node, String path, int line, int depth) {
    if (++values > MOST_VALUES || depth > MOST_DEPTH) {
      throw new ConfigurationException(
          name
              + ":"
              + line
              + ": holds more than "
              + MOST_VALUES
              + " values or "
              + MOST_DEPTH
              + " levels, aliases included");
    }
    var origin = new Setting.Origin(name, line, folder, path);
    if (node instanceof SequenceNode sequence) {
      var items = new ArrayList<Setting>();
      for (Node item : sequence.getValue()) {
        items.add(convert(item, path + "[" + items.size() + "]", lineOf(item), depth + 1));
      }
      refuseDecimalCommas(sequence, origin);
      return Setting.ofList(origin, items);
    }
    if (node instanceof MappingNode mapping) {
      return Setting.ofMap(origin, entries(mapping, path, depth));
    }
    return Setting.ofText(
        origin, node.getTag().equals(Tag.NULL) ? "" : ((ScalarNode) node).getValue().strip());
  }

  private Map<String, Setting> entries(MappingNode mapping, String path, int depth) {
    var entries = new LinkedHashMap<String, Setting>();
    for (NodeTuple tuple : mapping.getValue()) {
      int line = lineOf(tuple.getKeyNode());
      if (!(tuple.getKeyNode() instanceof ScalarNode scalar)) {
        throw new ConfigurationException(name + ":" + line + ": a key must be a plain word");
      }
      // Sensor names are the user's own; every other key is ours, and its case means nothing.
      String key =
          path.equals("sensors")
              ? scalar.getValue()
              : scalar.getValue().strip().toLowerCase(Locale.ROOT);
      String inner = path.isEmpty() ? key : path + "." + key;
      Setting earlier = entries.put(key, convert(tuple.getValueNode(), inner, line, depth + 1));
      if (earlier != null) {
        throw new ConfigurationException(
            name
                + ":"
                + line
                + ": "
                + inner
                + " is also set on line "
                + earlier.line()
                + "; keep one of the two");
      }
    }
    return entries;
  }

  /** In [1,5, 2,5] YAML sees four numbers. Commas both with and without a space give that away. */
  private static void refuseDecimalCommas(SequenceNode sequence, Setting.Origin origin) {
    boolean tight = false;
    boolean loose = false;
    for (int i = 1;
        i < sequence.getValue().size() && sequence.getFlowStyle() == DumperOptions.FlowStyle.FLOW;
        i++) {
      if (sequence.getValue().get(i - 1) instanceof ScalarNode before
          && sequence.getValue().get(i) instanceof ScalarNode after) {
        int gap = after.getStartMark().getIndex() - before.getEndMark().getIndex();
        tight |=
            gap == 1
                && before.getValue().matches("[-+]?\\d+")
                && after.getValue().matches("\\d+([eE][-+]?\\d+)?");
        loose |= gap > 1;
      }
    }
    if (tight && loose) {
      throw origin.error(
          "seems to have decimal commas; write decimal points, and a space after each comma between numbers");
    }
  }

  private static int lineOf(Node node) {
    return node.getStartMark().getLine() + 1;
  }
}
