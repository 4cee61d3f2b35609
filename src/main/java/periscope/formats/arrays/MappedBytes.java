package periscope.formats.arrays;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Bytes of a file, of any length, that the operating system pages in as they are read. */
final class MappedBytes {
  private static final int PIECE_BITS = 30;

  /** Pieces overlap by the longest number, so that none is ever split between two. */
  private static final int OVERLAP = 16;

  static final long MOST_UNPACKED_BYTES = 64L << 30;

  private final ByteBuffer[] pieces;
  private final long start;
  private final long length;

  private MappedBytes(ByteBuffer[] pieces, long start, long length) {
    this.pieces = pieces;
    this.start = start;
    this.length = length;
  }

  static MappedBytes of(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new UnreadableFileException(file, "is a folder");
    }
    try (FileChannel channel = FileChannel.open(file)) {
      return map(channel, FileChannel.MapMode.READ_ONLY, channel.size());
    }
  }

  /** Returns zeros in a temporary file that disappears with them, for unpacking into. */
  static MappedBytes scratch(Object source, long length) throws IOException {
    try (FileChannel channel = scratchFile(source, length)) {
      return map(channel, FileChannel.MapMode.READ_WRITE, length);
    }
  }

  /** Returns so many bytes of a stream, in a temporary file. */
  static MappedBytes unpacked(Object source, InputStream in, long length) throws IOException {
    MappedBytes unpacked = scratch(source, length);
    unpacked.fill(0, in, length);
    return unpacked;
  }

  /** Copies so many bytes of a stream to a place. */
  void fill(long at, InputStream in, long count) throws IOException {
    var buffer = new byte[(int) Math.min(count, 1 << 16)];
    for (long done = 0; done < count; done += buffer.length) {
      int part = (int) Math.min(buffer.length, count - done);
      if (in.readNBytes(buffer, 0, part) < part) {
        throw new EOFException("it ends early");
      }
      put(at + done, buffer, 0, part);
    }
  }

  /** Does as {@link #scratch}, for a library that wants one buffer. */
  static ByteBuffer scratchBuffer(Object source, int length) throws IOException {
    try (FileChannel channel = scratchFile(source, length)) {
      return channel.map(FileChannel.MapMode.READ_WRITE, 0, length);
    }
  }

  private static FileChannel scratchFile(Object source, long length) throws IOException {
    long room =
        Math.min(
            MOST_UNPACKED_BYTES,
            Files.getFileStore(Path.of(System.getProperty("java.io.tmpdir"))).getUsableSpace());
    if (length < 0 || length > room) {
      throw new UnreadableFileException(
          source,
          "unpacks to "
              + length
              + " bytes, but there is room for "
              + room
              + "; save it without compression as .npy");
    }
    return FileChannel.open(
        Files.createTempFile("periscope", ".unpacked"),
        StandardOpenOption.READ,
        StandardOpenOption.WRITE,
        StandardOpenOption.DELETE_ON_CLOSE);
  }

  private static MappedBytes map(FileChannel channel, FileChannel.MapMode mode, long length)
      throws IOException {
    var pieces = new ByteBuffer[(int) (length >> PIECE_BITS) + 1];
    for (int i = 0; i < pieces.length; i++) {
      long from = (long) i << PIECE_BITS;
      pieces[i] =
          channel
              .map(mode, from, Math.min(length - from, (1L << PIECE_BITS) + OVERLAP))
              .order(ByteOrder.LITTLE_ENDIAN);
    }
    return new MappedBytes(pieces, 0, length);
  }

  long length() {
    return length;
  }

  /** Returns a part; the caller has checked that it lies within. */
  MappedBytes slice(long from, long sliceLength) {
    return new MappedBytes(pieces, start + from, sliceLength);
  }

  /** Returns an unsigned number of 1, 2, 4 or 8 bytes. */
  long bits(long at, int bytes, ByteOrder order) {
    ByteBuffer piece = piece(at);
    int index = index(at);
    long little =
        switch (bytes) {
          case 1 -> piece.get(index) & 0xffL;
          case 2 -> piece.getShort(index) & 0xffffL;
          case 4 -> piece.getInt(index) & 0xffffffffL;
          default -> piece.getLong(index);
        };
    return order == ByteOrder.LITTLE_ENDIAN
        ? little
        : Long.reverseBytes(little) >>> (64 - 8 * bytes);
  }

  /** Copies so many bytes out. For any thread. */
  void get(long at, byte[] into, int offset, int count) {
    for (int done = 0; done < count; ) {
      int part = Math.min(count - done, (1 << PIECE_BITS) - index(at + done));
      piece(at + done).get(index(at + done), into, offset + done, part);
      done += part;
    }
  }

  void put(long at, byte[] from, int offset, int count) {
    for (int done = 0; done < count; ) {
      int part = Math.min(count - done, (1 << PIECE_BITS) - index(at + done));
      piece(at + done).put(index(at + done), from, offset + done, part);
      done += part;
    }
  }

  /** Returns up to so many bytes from a place; fewer at the end. */
  byte[] read(long at, int most) {
    var bytes = new byte[(int) Math.max(0, Math.min(most, length - at))];
    get(at, bytes, 0, bytes.length);
    return bytes;
  }

  InputStream stream() {
    return new InputStream() {
      private long at;

      @Override
      public int read() {
        return at < length ? (int) bits(at++, 1, ByteOrder.LITTLE_ENDIAN) : -1;
      }

      @Override
      public int read(byte[] into, int offset, int most) {
        byte[] bytes = MappedBytes.this.read(at, most);
        System.arraycopy(bytes, 0, into, offset, bytes.length);
        at += bytes.length;
        return bytes.length == 0 && most > 0 ? -1 : bytes.length;
      }
    };
  }

  private ByteBuffer piece(long at) {
    return pieces[(int) ((start + at) >> PIECE_BITS)];
  }

  private int index(long at) {
    return (int) ((start + at) & ((1 << PIECE_BITS) - 1));
  }
}
