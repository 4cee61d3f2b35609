package periscope.io.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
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
