package periscope.service.recording;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.pipeline.Slot;

/** Reads the records of one segment, checking each. */
final class SegmentReader implements Closeable {
  /** The segment cannot be read past some point. */
  static final class BrokenException extends Exception {
    private static final long serialVersionUID = 1;

    /** Whether it merely ends early, as after a crash. */
    final boolean torn;

    BrokenException(String fault, boolean torn) {
      super(fault, null, false, false);
      this.torn = torn;
    }
  }

  private final Path file;
  private final FileChannel channel;
  private final int mostBytes;
  private final Slot payload = new Slot(0);
  private long position;

  SegmentReader(Path file, int mostBytes) throws IOException {
    this.file = file;
    this.mostBytes = mostBytes;
    channel = FileChannel.open(file);
  }

  /** Reads a record into {@link #payload}, and returns its type; or −1 at the end. */
  int next() throws IOException, BrokenException {
    if (position == 0) {
      readStart();
    }
    if (position == channel.size()) {
      return -1;
    }
    long start = position;
    ByteBuffer head = read(Segment.buffer(Segment.HEAD_BYTES));
    int length = head.getInt(0);
    if (head.getInt(5) != Segment.checksum(head.array(), 5) || length < 0 || length > mostBytes) {
      throw new BrokenException("the head of the record at byte " + start + " is damaged", false);
    }
    if (length > channel.size() - position) {
      throw torn();
    }
    read(ByteBuffer.wrap(payload.reserve(length), 0, length));
    if (read(Segment.buffer(4)).getInt(0) != Segment.checksum(payload.bytes(), length)) {
      throw new BrokenException("the record at byte " + start + " fails its checksum", false);
    }
    return head.get(4) & 0xff;
  }

  Slot payload() {
    return payload;
  }

  long position() {
    return position;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private void readStart() throws IOException, BrokenException {
    ByteBuffer start = read(Segment.buffer(Segment.START_BYTES));
    int version = start.getInt(Segment.MAGIC.length);
    if (!Arrays.equals(Arrays.copyOf(start.array(), Segment.MAGIC.length), Segment.MAGIC)
        || version < 1
        || version > Byte.MAX_VALUE) {
      throw new BrokenException("it does not begin as a segment does", false);
    }
    if (version > Segment.VERSION) {
      throw new UnreadableFileException(
          file,
          "is of format version "
              + version
              + ", and this Periscope reads up to "
              + Segment.VERSION
              + "; use a newer one");
    }
  }

  private ByteBuffer read(ByteBuffer into) throws IOException, BrokenException {
    while (into.hasRemaining()) {
      int count = channel.read(into, position);
      if (count < 0) {
        throw torn();
      }
      position += count;
    }
    return into;
  }

  private static BrokenException torn() {
    return new BrokenException("it ends within a record", true);
  }
}
