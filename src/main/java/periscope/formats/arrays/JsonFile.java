package periscope.formats.arrays;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A JSON object that is streamed, since SigMF's may have a capture for every CPI. */
record JsonFile(String name, MappedBytes bytes) {
  /** A file up to this size is decoded as any text file; a larger one must be valid Unicode. */
  private static final int HAND_WRITTEN_BYTES = 1 << 20;

  /** Python writes NaN for a value that is not known. */
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(32)
                      .maxStringLength(64 << 20)
                      .build())
              .build());

  /** The objects of a list, one by one. */
  interface Items {
    /** Returns null after the last. */
    @Nullable JsonNode next() throws IOException;
  }

  /** Returns the object under a top-level key, or a missing node. */
  JsonNode object(String key) throws IOException {
    try (JsonParser parser = at(key)) {
      return parser.currentToken() == JsonToken.START_OBJECT
          ? JSON.readTree(parser)
          : MissingNode.getInstance();
    } catch (JsonProcessingException e) {
      throw notJson(e);
    }
  }

  Items list(String key) throws IOException {
    JsonParser parser = at(key);
    return () -> {
      try {
        return parser.currentToken() != JsonToken.END_ARRAY
                && parser.nextToken() == JsonToken.START_OBJECT
            ? JSON.readTree(parser)
            : null;
      } catch (JsonProcessingException e) {
        throw notJson(e);
      }
    };
  }

  /** Returns a parser that stands on a top-level key's value, or at the end if there is none. */
  private JsonParser at(String key) throws IOException {
    JsonParser parser =
        bytes.length() <= HAND_WRITTEN_BYTES
            ? JSON.createParser(Text.decode(bytes.read(0, HAND_WRITTEN_BYTES)))
            : JSON.createParser(bytes.stream());
    try {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new UnreadableFileException(
            name, parser.currentToken() == null ? "is empty" : "is not a JSON object");
      }
      for (; parser.nextToken() == JsonToken.FIELD_NAME; parser.skipChildren()) {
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
    // Jackson's advice on its own settings is for programmers.
    String reason =
        cause
            .getOriginalMessage()
            .replaceAll(
                " \\((not recognized as one|start marker|for \\w+ starting)(?s:.*)|: enable `.*|, from `[^`]*`",
                "");
    return new UnreadableFileException(
        name + (cause.getLocation() == null ? "" : ":" + cause.getLocation().getLineNr()),
        "is not valid JSON: " + reason);
  }
}
