package periscope.service.publish;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import periscope.site.Frame;
import periscope.site.Location;
import periscope.site.Vec3;

/**
 * An ASTERIX category 062 block with one record. The comments give each item's number.
 *
 * @param reference the point that item 100 counts from, and whose east and north it and item 185
 *     use
 */
record Asterix(int sac, int sic, Location reference) implements TrackUpdate.Format {
  private static final int CATEGORY = 62;
  private static final int LENGTH = 37;

  /** Items 010, 070, 105, 100 and 185; 040 and 080; 130. A low bit says that a byte follows. */
  private static final byte[] FIELDS = {(byte) 0x9f, 0x0d, 0x10};

  /** The same, and the special purpose field. The standard has no item that can say "bird". */
  private static final byte[] FIELDS_WITH_KIND = {(byte) 0x9f, 0x0d, 0x11, 0x01, 0x02};

  private static final int MORE = 0x01;
  private static final int MONOSENSOR = 0x80;
  private static final int GEOMETRIC_HEIGHT = 0x20;
  private static final int HEIGHT_FROM_3D_RADAR = 2 << 2;
  private static final int TENTATIVE = 0x02;
  private static final int SIMULATED = 0x80;
  private static final int LAST_MESSAGE = 0x40;
  private static final int FIRST_MESSAGE = 0x20;
  private static final int COASTING = 0x80;
  private static final long DAY_NS = TimeUnit.DAYS.toNanos(1);
  private static final double METRES_PER_FOOT = 0.3048;

  @Override
  public byte[] encode(TrackUpdate update) {
    Location.Geodetic place = update.location().place(update.track().positionM());
    Frame site = update.location().frame().within(reference.frame());
    Vec3 position = reference.eastNorthUp(site.place(update.track().positionM()));
    Vec3 velocity = reference.eastNorthUp(site.turn(update.track().velocityMps()));
    byte[] kind = update.track().kind().label().getBytes(StandardCharsets.US_ASCII);
    byte[] fields = kind.length == 0 ? FIELDS : FIELDS_WITH_KIND;
    int length = LENGTH + (kind.length == 0 ? 0 : fields.length - FIELDS.length + 1 + kind.length);
    ByteBuffer block =
        ByteBuffer.allocate(length).put((byte) CATEGORY).putShort((short) length).put(fields);
    block.put((byte) sac).put((byte) sic); // 010
    put(block, 3, Math.floorMod(update.timeNs(), DAY_NS) * 128 / 1_000_000_000); // 070
    putSigned(block, 4, place.latitudeDeg() / 180 * (1 << 25)); // 105
    putSigned(block, 4, place.longitudeDeg() / 180 * (1 << 25));
    putSigned(block, 3, position.x() / 0.5); // 100
    putSigned(block, 3, position.y() / 0.5);
    putSigned(block, 2, velocity.x() / 0.25); // 185
    putSigned(block, 2, velocity.y() / 0.25);
    put(block, 2, update.number()); // 040
    block
        .put(
            (byte)
                ((update.track().sensors().size() > 1 ? 0 : MONOSENSOR)
                    | GEOMETRIC_HEIGHT
                    | HEIGHT_FROM_3D_RADAR
                    | (update.track().doubt().isEmpty() && !update.track().rangeOnly()
                        ? 0
                        : TENTATIVE)
                    | MORE)) // 080
        .put(
            (byte)
                ((update.source().simulated() ? SIMULATED : 0)
                    | (update.last() ? LAST_MESSAGE : 0)
                    | (update.first() ? FIRST_MESSAGE : 0)
                    | MORE))
        .put((byte) MORE)
        .put((byte) (update.track().coasting() ? COASTING : 0));
    putSigned(block, 2, place.heightM() / METRES_PER_FOOT / 6.25); // 130
    if (kind.length > 0) {
      block.put((byte) (1 + kind.length)).put(kind); // SP
    }
    return block.array();
  }

  private static void putSigned(ByteBuffer block, int bytes, double value) {
    long most = (1L << (8 * bytes - 1)) - 1;
    put(block, bytes, Math.max(-most, Math.min(most, Math.round(value))));
  }

  private static void put(ByteBuffer block, int bytes, long value) {
    for (int i = bytes - 1; i >= 0; i--) {
      block.put((byte) (value >> (8 * i)));
    }
  }
}
