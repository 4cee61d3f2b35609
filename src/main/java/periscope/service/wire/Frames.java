package periscope.service.wire;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.MessageLite;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Messages behind their length as a varint, on blocking streams. */
public final class Frames {
  private Frames() {}

  /** Returns the next message's bytes, or null if the stream ends before one begins. */
  public static byte @Nullable [] read(InputStream in, int mostBytes) throws IOException {
    int first = in.read();
    if (first < 0) {
      return null;
    }
    int length = CodedInputStream.readRawVarint32(first, in);
    if (length < 0 || length > mostBytes) {
      throw new IOException(
          "a message claims "
              + Integer.toUnsignedString(length)
              + " bytes, and "
              + mostBytes
              + " is the most");
    }
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException("the stream ended within a message");
    }
    return bytes;
  }

  /** Returns a message with its length in front. */
  public static byte[] of(MessageLite message) {
    int size = message.getSerializedSize();
    var bytes = new byte[CodedOutputStream.computeUInt32SizeNoTag(size) + size];
    try {
      CodedOutputStream.newInstance(bytes).writeMessageNoTag(message);
    } catch (IOException e) {
      throw new IllegalStateException("a message outgrew its own size", e);
    }
    return bytes;
  }
}
