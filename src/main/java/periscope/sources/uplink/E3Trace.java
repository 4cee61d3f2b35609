package periscope.sources.uplink;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.formats.arrays.UnreadableFileException;

/**
 * The soundings in one of NVIDIA Aerial's E3 trace files, of version 1.1 or 1.2. A damaged file is
 * read up to the damage.
 */
final class E3Trace implements SoundingSource {
  private static final Logger LOG = LoggerFactory.getLogger(E3Trace.class);

  /** TAI has been this far ahead of UTC since 2017. */
  static final long TAI_NS = TimeUnit.SECONDS.toNanos(37);

  private static final int MAGIC = 'E' | '3' << 8 | 'R' << 16 | 'T' << 24;
  private static final int OLD = 0x010100;
  private static final int NEW = 0x010200;
  private static final int PUSCH = 1;
  private static final int SRS = 2;

  /** Six symbols of 64 antennas take 5 MB. */
  private static final int MOST_BODY_BYTES = 64 << 20;

  private static final int MOST_PHONES = 256;

  private final Records records;
  private final boolean old;
  private final SrsReceiver receiver;
  private final Deque<Sounding> ready = new ArrayDeque<>();
  private int cell = -1;
  private boolean toldOfCells;

  E3Trace(Records records) throws IOException {
    this.records = records;
    receiver = new SrsReceiver(records.name);
    ByteBuffer header = records.read(16);
    int version = header == null ? 0 : header.getInt(4);
    if (version != OLD && version != NEW) {
      records.close();
      throw new UnreadableFileException(
          records.name,
          "is an E3 trace of version 0x"
              + Integer.toHexString(version)
              + ", and only 0x10100 and 0x10200 are known");
    }
    old = version == OLD;
  }

  static boolean begins(ByteBuffer first) {
    return first.limit() >= 4 && first.getInt(0) == MAGIC;
  }

  @Override
  public @Nullable Sounding next() throws IOException {
    for (ByteBuffer header; ready.isEmpty() && (header = records.read(8)) != null; ) {
      int tag = header.getShort(0);
      int length = header.getInt(4);
      if ((tag != PUSCH && tag != SRS) || length < 0 || length > MOST_BODY_BYTES) {
        records.giveUp(
            "a record of the kind " + tag + " and " + Integer.toUnsignedString(length) + " bytes");
        break;
      }
      ByteBuffer body = records.read(length);
      if (body != null && tag == SRS && !take(body)) {
        records.giveUp("a sounding whose parts do not fit its length");
      }
    }
    return ready.poll();
  }

  private boolean take(ByteBuffer body) throws UnreadableFileException {
    int phoneBytes = old ? 65 : 74;
    int count = body.limit() < 32 ? Integer.MAX_VALUE : word(body, 28);
    if (count > MOST_PHONES || 32 + count * phoneBytes + 4 > body.limit()) {
      return false;
    }
    int blob = 32 + count * phoneBytes + 4;
    int bytes = body.getInt(blob - 4);
    int antennas = word(body, 24);
    if (bytes < 0 || bytes > body.limit() - blob || antennas > SrsGrid.MOST_ANTENNAS) {
      return false;
    }
    cell = cell < 0 ? word(body, 20) : cell;
    if (word(body, 20) != cell && !toldOfCells) {
      toldOfCells = true;
      LOG.warn("{} holds several cells, and only the first, {}, is read", records.name, cell);
    }
    if (bytes == 0 || antennas == 0 || word(body, 20) != cell) {
      return true;
    }
    int subcarriers =
        bytes % (4 * antennas * SrsGrid.WIDEST) == 0 ? SrsGrid.WIDEST : 12 * word(body, 30);
    if (subcarriers == 0 || bytes % (4 * antennas * subcarriers) != 0) {
      return false;
    }
    var phones = new ArrayList<SrsResource>();
    for (int at = 32; at < blob - 4; at += phoneBytes) {
      phones.add(
          new SrsResource(
              word(body, at),
              octet(body, at + 31),
              octet(body, at + 32),
              octet(body, at + 34),
              octet(body, at + 35),
              octet(body, at + 36),
              octet(body, at + 37),
              octet(body, at + 38),
              word(body, at + 39),
              octet(body, at + 41),
              word(body, at + 43),
              old ? SrsResource.UNKNOWN : word(body, at + 65),
              old ? 0 : octet(body, at + 67),
              old ? 0 : octet(body, at + 68),
              old ? 0 : octet(body, at + 69)));
    }
    receiver.take(
        body.getLong(8) > TAI_NS ? body.getLong(8) - TAI_NS : body.getLong(0),
        new SrsGrid(
            body.slice(blob, bytes).order(ByteOrder.LITTLE_ENDIAN),
            antennas,
            bytes / (4 * antennas * subcarriers),
            subcarriers,
            octet(body, 26)),
        phones,
        ready);
    return true;
  }

  private static int word(ByteBuffer bytes, int at) {
    return Short.toUnsignedInt(bytes.getShort(at));
  }

  private static int octet(ByteBuffer bytes, int at) {
    return Byte.toUnsignedInt(bytes.get(at));
  }

  @Override
  public double progress() {
    return records.progress();
  }

  @Override
  public void close() throws IOException {
    records.close();
  }
}
