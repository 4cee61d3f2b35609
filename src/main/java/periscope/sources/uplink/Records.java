package periscope.sources.uplink;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A stream of little-endian records, which ends at the first that is cut or damaged. */
final class Records implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Records.class);
  final String name;
  private final InputStream in;
  private final long length;
  private final boolean quiet;
  private long position;
  private boolean ended;

  /** Takes the stream's length if it has one, and else 0. A quiet one does not tell of damage. */
  Records(String name, InputStream in, long length, boolean quiet) {
    this.name = name;
    this.in = new BufferedInputStream(in, 1 << 16);
    this.length = length;
    this.quiet = quiet;
  }

  /** Returns so many bytes, or null at the end. */
  @Nullable ByteBuffer read(int count) throws IOException {
    byte[] bytes = ended ? new byte[0] : in.readNBytes(count);
    if (ended || bytes.length < count) {
      if (bytes.length > 0) {
        giveUp("a record that is cut short");
      }
      ended = true;
      return null;
    }
    position += count;
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  void giveUp(String damage) {
    if (!quiet) {
      LOG.warn("{} is read only as far as byte {}, where it has {}", name, position, damage);
    }
    ended = true;
  }

  double progress() {
    return length == 0 ? 0 : ended ? 1 : (double) position / length;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
