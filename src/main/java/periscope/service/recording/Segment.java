package periscope.service.recording;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.zip.CRC32C;

/**
 * The layout of a recording's segment: a magic string and a version, then records.
 *
 * <p>A record is its payload's length, its type, a CRC-32C of those five bytes, the payload, and a
 * CRC-32C of that. The first sum tells a torn tail from a damaged length. All is little-endian.
 */
final class Segment {
  static final String SUFFIX = ".segment";
  static final int VERSION = 1;
  static final byte[] MAGIC = "PERISCOPE\r\n\u001a".getBytes(US_ASCII);
  static final int START_BYTES = MAGIC.length + 4;
  static final int HEAD_BYTES = 9;
  static final int OVERHEAD_BYTES = HEAD_BYTES + 4;

  /** A {@code RecordingProto.Take}; it opens every segment. */
  static final byte TAKE = 1;

  /** A BeamPlan with signatures. It stands before its first CPI in every segment. */
  static final byte PLAN = 2;

  /** An Uplink that holds a Cpi, as it came off the wire. */
  static final byte CPI = 3;

  /** The number of CPIs that were processed here but not recorded, in eight bytes. */
  static final byte GAP = 4;

  private Segment() {}

  static String name(long number) {
    return String.format(Locale.ROOT, "%08d%s", number, SUFFIX);
  }

  static ByteBuffer start() {
    return buffer(START_BYTES).put(MAGIC).putInt(VERSION).flip();
  }

  static ByteBuffer[] record(byte type, byte[] payload, int length) {
    ByteBuffer head = buffer(HEAD_BYTES).putInt(length).put(type);
    head.putInt(checksum(head.array(), 5)).flip();
    return new ByteBuffer[] {
      head, ByteBuffer.wrap(payload, 0, length), buffer(4).putInt(checksum(payload, length)).flip()
    };
  }

  static int checksum(byte[] bytes, int length) {
    var sum = new CRC32C();
    sum.update(bytes, 0, length);
    return (int) sum.getValue();
  }

  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
