package periscope.config;

import static java.util.Objects.requireNonNull;

import java.io.StringWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeId;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.resolver.Resolver;
import periscope.formats.Figures;
import periscope.site.Vec3;

/** One value of a YAML file, with the place that it came from and checked ways to read it. */
public final class Setting {
  /** Their paths start at the folder of their own file, so they are written out in full. */
  private static final Set<String> FILE_KEYS =
      Set.of("tx_channel", "rx_channel", "codebook", "kafka_properties");

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d[\\d_]*\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
  private static final Resolver RESOLVER = new Resolver();
  private static final int LONGEST_QUOTE = 60;

  /** Where a value stands. */
  record Origin(String file, int line, Path folder, String path) {
    ConfigurationException error(String fault) {
      return new ConfigurationException(
          file + ":" + line + ": " + (path.isEmpty() ? "the file" : path) + " " + fault);
    }
  }

  private final Origin origin;
  private final @Nullable String text;
  private final @Nullable List<Setting> items;
  private final @Nullable Map<String, Setting> entries;

  /** How many overlays up this value lies; 0 for a default. */
  private final int layer;

  private Setting(
      Origin origin,
      @Nullable String text,
      @Nullable List<Setting> items,
      @Nullable Map<String, Setting> entries,
      int layer) {
    this.origin = origin;
    this.text = text;
    this.items = items;
    this.entries = entries;
    this.layer = layer;
  }

  static Setting ofText(Origin origin, String text) {
    return new Setting(origin, text, null, null, 0);
  }

  static Setting ofList(Origin origin, List<Setting> items) {
    return new Setting(origin, null, items, null, 0);
  }

  static Setting ofMap(Origin origin, Map<String, Setting> entries) {
    return new Setting(origin, null, null, entries, 0);
  }

  /**
   * Returns these settings with others laid over them. Sections merge; anything else is replaced.
   */
  public Setting overlaidBy(Setting changes) {
    return overlaidBy(changes, layer + 1);
  }

  private Setting overlaidBy(Setting changes, int newLayer) {
    if (entries != null && "".equals(changes.text)) {
      // A section whose keys are all commented out.
      return this;
    }
    if (entries == null || changes.entries == null) {
      return changes.onLayer(newLayer);
    }
    var merged = new LinkedHashMap<>(entries);
    changes.entries.forEach(
        (key, change) -> {
          Setting below = merged.get(key);
          merged.put(
              key, below == null ? change.onLayer(newLayer) : below.overlaidBy(change, newLayer));
        });
    return new Setting(changes.origin, null, null, merged, newLayer);
  }

  private Setting onLayer(int newLayer) {
    return new Setting(
        origin,
        text,
        items == null ? null : items.stream().map(item -> item.onLayer(newLayer)).toList(),
        entries,
        newLayer);
  }

  /** Returns this section without one key. */
  public Setting without(String key) {
    var rest = new LinkedHashMap<>(entries());
    rest.remove(key);
    return new Setting(origin, null, null, rest, layer);
  }

  public ConfigurationException error(String fault) {
    return origin.error(fault);
  }

  /**
   * Returns an error about this value that other values have a part in. If the user changed one of
   * those and not this one, the message points there, since that is the line in their file.
   */
  public ConfigurationException conflict(String fault, Setting... others) {
    Setting blamed = this;
    for (Setting other : others) {
      blamed = other.layer > blamed.layer ? other : blamed;
    }
    return new Origin(blamed.origin.file(), blamed.origin.line(), origin.folder(), origin.path())
        .error(fault);
  }

  int line() {
    return origin.line();
  }

  /** Says whether the value is the embedded default. */
  public boolean isDefault() {
    return layer == 0;
  }

  public Map<String, Setting> entries() {
    if (entries == null) {
      throw error("must be a section of key: value pairs, not " + quoted());
    }
    return entries;
  }

  /** Refuses any key of this section that is not among the known ones. */
  public Setting allow(String... known) {
    entries()
        .forEach(
            (key, value) -> {
              if (!List.of(known).contains(key)) {
                throw value.error(
                    "is not a known key; "
                        + (NUMBER.matcher(key).matches()
                            ? "if the number before it has a decimal comma, write a point"
                            : Spelling.closest(key, List.of(known))
                                .map(word -> "did you mean " + word + "?")
                                .orElse("the keys here are " + String.join(", ", known))));
              }
            });
    return this;
  }

  public Optional<Setting> find(String key) {
    return Optional.ofNullable(entries().get(key));
  }

  public Setting get(String key) {
    return find(key).orElseThrow(() -> error("needs the key " + key));
  }

  public boolean isSection() {
    return entries != null;
  }

  /** Says whether the value is this word, in any case. */
  public boolean is(String word) {
    return word.equalsIgnoreCase(text);
  }

  public boolean isNone() {
    return is("none") || is("");
  }

  /** Returns the items of a list; no value at all is an empty list. */
  public List<Setting> list() {
    if (items == null && !isNone()) {
      throw error("must be a list in [brackets], not " + quoted());
    }
    return items == null ? List.of() : items;
  }

  public List<Setting> list(int fewest, int most) {
    int size = list().size();
    if (size < fewest || size > most) {
      throw error(
          "has "
              + size
              + " items, but needs "
              + (fewest == most ? "exactly " + most : fewest + " to " + most));
    }
    return list();
  }

  public String text() {
    if (text == null || text.isEmpty()) {
      throw error("must be a single value, not " + quoted());
    }
    return text;
  }

  /** Returns a path; a relative one starts at the folder of the file that names it. */
  public Path file() {
    try {
      return origin.folder().resolve(text());
    } catch (InvalidPathException e) {
      throw error("is not a file name: " + e.getReason());
    }
  }

  public double number(double least, double most) {
    String digits = text().replace('\u2212', '-');
    if (digits.matches("[-+]?[\\d.]*,\\d.*")) {
      throw error(
          "is " + quoted() + "; write a decimal point and no thousands separators, as in 3.5e9");
    }
    if (!NUMBER.matcher(digits).matches()) {
      throw error("must be a number without a unit, not " + quoted());
    }
    double value = Double.parseDouble(digits.replace("_", ""));
    if (!(value >= least && value <= most)) {
      throw error(
          "is " + quoted() + ", but must be from " + Figures.of(least) + " to " + Figures.of(most));
    }
    return value;
  }

  public int integer(int least, int most) {
    double value = number(least, most);
    if (value != Math.rint(value)) {
      throw error("must be a whole number, not " + quoted());
    }
    return (int) value;
  }

  public boolean flag() {
    if (is("true") || is("yes") || is("on")) {
      return true;
    }
    if (is("false") || is("no") || is("off")) {
      return false;
    }
    throw error("must be true or false, not " + quoted());
  }

  public <E extends Enum<E>> E choice(Class<E> type) {
    List<E> choices = List.of(type.getEnumConstants());
    return choices.stream()
        .filter(choice -> is(choice.name()))
        .findFirst()
        .orElseThrow(
            () ->
                error(
                    "is "
                        + quoted()
                        + ", but must be one of "
                        + choices.stream()
                            .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                            .collect(Collectors.joining(", "))));
  }

  public Vec3 vector(double most) {
    return Vec3.of(list(3, 3).stream().map(item -> item.number(-most, most)).toList());
  }

  /** Returns YAML that reads back as the same settings, and can be edited by hand. */
  String yaml() {
    var text = new StringWriter();
    new Yaml().serialize(node(), text);
    return text.toString();
  }

  private Node node() {
    if (entries != null) {
      var tuples = new ArrayList<NodeTuple>();
      entries.forEach(
          (key, value) ->
              tuples.add(
                  new NodeTuple(
                      scalar(key),
                      FILE_KEYS.contains(key) && value.text != null && !value.isNone()
                          ? scalar(value.file().toAbsolutePath().toString())
                          : value.node())));
      return new MappingNode(Tag.MAP, tuples, FlowStyle.BLOCK);
    }
    if (items != null) {
      return new SequenceNode(
          Tag.SEQ,
          items.stream().map(Setting::node).toList(),
          items.stream().allMatch(item -> item.text != null) ? FlowStyle.FLOW : FlowStyle.BLOCK);
    }
    return scalar(requireNonNull(text));
  }

  /** Under the tag that YAML would give it anyway, a number or flag needs no quotes. */
  private static Node scalar(String text) {
    Tag tag = RESOLVER.resolve(NodeId.scalar, text, true);
    return new ScalarNode(
        Set.of(Tag.INT, Tag.FLOAT, Tag.BOOL).contains(tag) ? tag : Tag.STR,
        text,
        null,
        null,
        ScalarStyle.PLAIN);
  }

  private String quoted() {
    if (text == null) {
      return items != null ? "a list" : "a section";
    }
    return text.isEmpty()
        ? "empty"
        : "\""
            + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text)
            + "\"";
  }
}
