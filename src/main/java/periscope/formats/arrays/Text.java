package periscope.formats.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Decodes a text file however its editor saved it. */
public final class Text {
  private Text() {}

  /**
   * Goes by the byte-order mark, or by where the zero bytes of UTF-16 and UTF-32 fall. Bytes that
   * are not UTF-8 are read as Windows-1252, which leaves keys and numbers the same in any code
   * page.
   */
  public static String decode(byte[] bytes) {
    String text;
    try {
      text =
          wideCharset(bytes).orElse(UTF_8).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      text = new String(bytes, Charset.forName("windows-1252"));
    }
    // A DOS editor's end-of-file mark goes too.
    return text.replace("\ufeff", "").replace("\u001a", "");
  }

  /** Opens a long file of lines. A byte that is not UTF-8 becomes a replacement mark. */
  public static BufferedReader reader(Path file) throws IOException {
    try (InputStream start = Files.newInputStream(file)) {
      return new BufferedReader(
          new java.io.InputStreamReader(
              Files.newInputStream(file), wideCharset(start.readNBytes(4)).orElse(UTF_8)));
    }
  }

  private static Optional<Charset> wideCharset(byte[] bytes) {
    if (bytes.length < 2) {
      return Optional.empty();
    }
    boolean fourBytes = bytes.length >= 4;
    if (bytes[0] == 0 && bytes[1] == 0 && fourBytes) {
      return Optional.of(Charset.forName("UTF-32BE"));
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
      return Optional.of(StandardCharsets.UTF_16BE);
    }
    if (bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)) {
      return Optional.of(
          fourBytes && bytes[2] == 0 && bytes[3] == 0
              ? Charset.forName("UTF-32LE")
              : StandardCharsets.UTF_16LE);
    }
    return Optional.empty();
  }
}
