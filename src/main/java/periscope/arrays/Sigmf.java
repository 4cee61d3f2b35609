package periscope.arrays;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarFile;
import org.jspecify.annotations.Nullable;

/**
 * A SigMF recording, as a pair of files or an archive. Its one array is [sample][channel].
 *
 * <p>The metadata is streamed, since it may have a capture for every CPI.
 */
public final class Sigmf implements ArrayFile {
  private static final String META = ".sigmf-meta";
  private static final String DATA = ".sigmf-data";
  private static final Pattern DATATYPE = Pattern.compile("c([fiu])(8|16|32|64)(?:_(le|be))?");
  private static final int MOST_CHANNELS = 1024;
  private static final int MOST_GAPS = 100_000;

  /** Metadata up to this size is decoded as any text file; a larger one must be valid Unicode. */
  private static final int HAND_WRITTEN_BYTES = 1 << 20;

  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(32)
                      .maxStringLength(64 << 20)
                      .build())
              .build());

  private final String name;
  private final MappedBytes meta;
  private final JsonNode global;
  private final NumberArray samples;
  private final NavigableMap<Long, Long> lostBefore = new TreeMap<>();
  private long startNs;

  private interface DataFinder {
    MappedBytes find(JsonNode global) throws IOException;
  }

  private Sigmf(String name, MappedBytes meta, DataFinder finder) throws IOException {
    this.name = name;
    this.meta = meta;
    try (JsonParser parser = at("global")) {
      global =
          parser.currentToken() == JsonToken.START_OBJECT
              ? JSON.readTree(parser)
              : MissingNode.getInstance();
    } catch (JsonProcessingException e) {
      throw notJson(e);
    }
    Matcher datatype =
        DATATYPE.matcher(global.path("core:datatype").asText().strip().toLowerCase(Locale.ROOT));
    if (!datatype.matches()
        || (datatype.group(3) == null && !datatype.group(2).equals("8"))
        || datatype.group().startsWith("cf8")) {
      throw new UnreadableFileException(
          name,
          "needs a complex core:datatype with a byte order in its global object, such as cf32_le or ci16_be");
    }
    var type =
        new NumberType(
            datatype.group(1).charAt(0),
            Integer.parseInt(datatype.group(2)) / 8,
            "be".equals(datatype.group(3)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    long channels = global.has("core:num_channels") ? global.get("core:num_channels").asLong() : 1;
    if (channels < 1 || channels > MOST_CHANNELS) {
      throw new UnreadableFileException(name, "needs core:num_channels from 1 to " + MOST_CHANNELS);
    }
    MappedBytes data = finder.find(global);
    long skipped = Math.max(0, Math.min(data.length(), readCaptures()));
    long length =
        data.length()
            - skipped
            - Math.max(
                0, Math.min(data.length() - skipped, global.path("core:trailing_bytes").asLong()));
    samples =
        NumberArray.stored(
            name,
            Elements.Stored.of(data.slice(skipped, length), type, true),
            new long[] {length / (2L * type.bytes() * channels), channels},
            false);
  }

  /** Opens a pair by either of its files. */
  static Sigmf pair(Path either) throws IOException {
    Path meta = sibling(either, META);
    return new Sigmf(
        meta.toString(),
        MappedBytes.of(meta),
        global -> {
          String dataset = global.path("core:dataset").asText("");
          if (dataset.matches("(?s).*[/\\\\\\x00].*")) {
            throw new UnreadableFileException(
                meta, "has a core:dataset that is not a plain file name");
          }
          return MappedBytes.of(
              dataset.isEmpty() ? sibling(either, DATA) : meta.resolveSibling(dataset));
        });
  }

  static Sigmf archive(Path file, MappedBytes bytes) throws IOException {
    List<TarArchiveEntry> entries;
    try (var tar = new TarFile(file)) {
      // An archive made on a Mac has a "._" twin of every file.
      entries =
          tar.getEntries().stream()
              .filter(entry -> entry.isFile() && !entry.getName().matches("(.*/)?\\._[^/]*"))
              .toList();
    } catch (IOException | IllegalArgumentException e) {
      throw new UnreadableFileException(
          file, "is an archive that is damaged or cut short: " + e.getMessage());
    }
    MappedBytes data = member(file, bytes, entries, DATA);
    return new Sigmf(file.toString(), member(file, bytes, entries, META), global -> data);
  }

  @Override
  public Map<String, Long> sizes() {
    return Map.of("", samples.count());
  }

  @Override
  public NumberArray open(String unused) {
    return samples;
  }

  public JsonNode global() {
    return global;
  }

  /** Returns the first sample's Unix time, or 0 if the file does not say. */
  public long startNs() {
    return startNs;
  }

  /** Returns, for each sample that follows a gap, how many samples were lost before it in all. */
  public NavigableMap<Long, Long> lostBefore() {
    return lostBefore;
  }

  /** Reads the captures one by one. */
  public final class Captures {
    private final JsonParser parser = at("captures");

    private Captures() throws IOException {}

    /** Returns the next capture, or null. */
    public @Nullable JsonNode next() throws IOException {
      try {
        return parser.currentToken() != JsonToken.END_ARRAY
                && parser.nextToken() == JsonToken.START_OBJECT
            ? JSON.readTree(parser)
            : null;
      } catch (JsonProcessingException e) {
        throw notJson(e);
      }
    }
  }

  public Captures captures() throws IOException {
    return new Captures();
  }

  /** Notes the start and the gaps, and returns the bytes that stand before the first sample. */
  private long readCaptures() throws IOException {
    Captures captures = captures();
    JsonNode first = captures.next();
    if (first == null) {
      return 0;
    }
    startNs = first.has("core:datetime") ? unixNs(first.get("core:datetime").asText()) : 0;
    long lost = 0;
    for (JsonNode capture; (capture = captures.next()) != null; ) {
      if (capture.path("core:header_bytes").asLong() != 0 || lostBefore.size() == MOST_GAPS) {
        throw new UnreadableFileException(
            name, "has headers between its samples, or more than " + MOST_GAPS + " gaps");
      }
      long now = capture.has("core:global_index") ? shift(capture) - shift(first) : lost;
      if (now > lost) {
        lost = now;
        lostBefore.put(
            capture.path("core:sample_start").asLong() - global.path("core:offset").asLong(), lost);
      }
    }
    return first.path("core:header_bytes").asLong();
  }

  private static long shift(JsonNode capture) {
    return capture.has("core:global_index")
        ? capture.get("core:global_index").asLong() - capture.path("core:sample_start").asLong()
        : 0;
  }

  private long unixNs(String datetime) throws UnreadableFileException {
    try {
      return Math.max(
          0,
          Duration.between(Instant.EPOCH, OffsetDateTime.parse(datetime.strip()).toInstant())
              .toNanos());
    } catch (DateTimeParseException | ArithmeticException e) {
      throw new UnreadableFileException(
          name, "has a core:datetime that is not like 2025-05-20T12:00:00Z");
    }
  }

  /** Returns a parser that stands on a top-level key's value, or at the end if there is none. */
  private JsonParser at(String key) throws IOException {
    JsonParser parser =
        meta.length() <= HAND_WRITTEN_BYTES
            ? JSON.createParser(Text.decode(meta.read(0, HAND_WRITTEN_BYTES)))
            : JSON.createParser(meta.stream());
    try {
      for (parser.nextToken(); parser.nextToken() == JsonToken.FIELD_NAME; parser.skipChildren()) {
        boolean found = parser.currentName().equals(key);
        parser.nextToken();
        if (found) {
          break;
        }
      }
      return parser;
    } catch (JsonProcessingException e) {
      throw notJson(e);
    }
  }

  private UnreadableFileException notJson(JsonProcessingException cause) {
    return new UnreadableFileException(
        name + (cause.getLocation() == null ? "" : ":" + cause.getLocation().getLineNr()),
        "is not valid JSON: " + cause.getOriginalMessage());
  }

  private static Path sibling(Path either, String suffix) {
    String name = String.valueOf(either.getFileName());
    String base = name.substring(0, name.length() - suffix.length());
    Path upper = either.resolveSibling(base + suffix.toUpperCase(Locale.ROOT));
    return Files.exists(upper) ? upper : either.resolveSibling(base + suffix);
  }

  private static MappedBytes member(
      Path file, MappedBytes bytes, List<TarArchiveEntry> entries, String suffix)
      throws UnreadableFileException {
    List<TarArchiveEntry> found =
        entries.stream()
            .filter(entry -> entry.getName().toLowerCase(Locale.ROOT).endsWith(suffix))
            .toList();
    if (found.size() != 1) {
      throw new UnreadableFileException(
          file,
          "holds " + found.size() + " " + suffix + " files; unpack it with tar, and name one");
    }
    if (found.get(0).getSize() > bytes.length() - found.get(0).getDataOffset()) {
      throw new UnreadableFileException(file, "is an archive that is cut short");
    }
    return bytes.slice(found.get(0).getDataOffset(), found.get(0).getSize());
  }
}
