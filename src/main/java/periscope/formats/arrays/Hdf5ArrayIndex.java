package periscope.formats.arrays;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.exceptions.HdfException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * The fixed and the extensible array, in which the newest HDF5 layout lists a dataset's chunks
 * (HDF5 File Format Specification, appendix C).
 *
 * <p>jHDF 0.13 reads them as if the dataset had no room to grow and no chunk were missing.
 */
final class Hdf5ArrayIndex {
  /** Where a chunk lies; if filters are in use, also its size, and which of them it skipped. */
  record Entry(long address, long size, int skippedFilters) {}

  private static final int CHECKSUM = 4;

  /** Every block starts with a signature, a version and a client. */
  private static final int PREFIX = 6;

  private static final int MOST_BLOCK_BYTES = 16 << 20;

  private final MappedBytes file;
  private final int addressBytes;
  private final int lengthBytes;
  private final long header;
  private final Set<Long> checked = new HashSet<>();

  /** Takes the file from its superblock on, and the address of the array's header. */
  Hdf5ArrayIndex(MappedBytes file, int addressBytes, int lengthBytes, long header) {
    this.file = file;
    this.addressBytes = addressBytes;
    this.lengthBytes = lengthBytes;
    this.header = header;
  }

  Optional<Entry> fixed(long index) {
    check(header, "FAHD", PREFIX + 2 + lengthBytes + addressBytes);
    long page = 1L << number(header + PREFIX + 1, 1);
    long count = number(header + PREFIX + 2, lengthBytes);
    long block = address(header + PREFIX + 2 + lengthBytes);
    if (block < 0 || index >= count) {
      return Optional.empty();
    }
    long body = block + PREFIX + addressBytes;
    if (count <= page) {
      return inBlock(block, "FADB", body, count, index);
    }
    long pages = body + ((count + page - 1) / page + 7) / 8;
    check(block, "FADB", pages - block);
    return bit(body, index / page)
        ? inPages(pages + CHECKSUM, page, count, index)
        : Optional.empty();
  }

  Optional<Entry> extensible(long index) {
    long indexAt = header + PREFIX + 6 + 6L * lengthBytes;
    check(header, "EAHD", indexAt + addressBytes - header);
    int mostBits = (int) number(header + PREFIX + 1, 1);
    long direct = number(header + PREFIX + 2, 1);
    long leastEntries = Math.max(1, number(header + PREFIX + 3, 1));
    long leastPointers = number(header + PREFIX + 4, 1);
    long page = 1L << number(header + PREFIX + 5, 1);
    long root = address(indexAt);
    if (root < 0) {
      return Optional.empty();
    }
    int directLevels = 2 * log2(leastPointers);
    long blocksAt = root + PREFIX + addressBytes + direct * entryBytes();
    long levelsAt = blocksAt + 2 * (leastPointers - 1) * addressBytes;
    check(
        root,
        "EAIB",
        levelsAt + (1L + mostBits - log2(leastEntries) - directLevels) * addressBytes - root);
    if (index < direct) {
      return entry(root + PREFIX + addressBytes + index * entryBytes());
    }
    // Each level holds twice as many entries: by turns in longer blocks and in more of them.
    int level = log2((index - direct) / leastEntries + 1);
    long within = index - direct - ((1L << level) - 1) * leastEntries;
    long entries = leastEntries << ((level + 1) / 2);
    int bodyAt = PREFIX + addressBytes + (mostBits + 7) / 8;
    long pointersAt;
    if (level < directLevels) {
      pointersAt =
          blocksAt
              + LongStream.range(0, level).map(below -> 1L << (below / 2)).sum() * addressBytes;
    } else {
      long secondary = address(levelsAt + (long) (level - directLevels) * addressBytes);
      if (secondary < 0) {
        return Optional.empty();
      }
      long blocks = 1L << (level / 2);
      pointersAt = secondary + bodyAt + (entries > page ? blocks * ((entries / page + 7) / 8) : 0);
      check(secondary, "EASB", pointersAt + blocks * addressBytes - secondary);
      if (entries > page && !bit(secondary + bodyAt, within / page)) {
        return Optional.empty();
      }
    }
    long block = address(pointersAt + within / entries * addressBytes);
    return block < 0
        ? Optional.empty()
        : entries > page
            ? inPages(block + bodyAt + CHECKSUM, page, entries, within % entries)
            : inBlock(block, "EADB", block + bodyAt, entries, within % entries);
  }

  private Optional<Entry> inBlock(long block, String signature, long body, long count, long index) {
    check(block, signature, body + count * entryBytes() - block);
    return entry(body + index * entryBytes());
  }

  private Optional<Entry> inPages(long first, long page, long count, long index) {
    long at = first + index / page * (page * entryBytes() + CHECKSUM);
    return inBlock(at, "", at, Math.min(page, count - index / page * page), index % page);
  }

  private Optional<Entry> entry(long at) {
    long address = address(at);
    int sizeBytes = entryBytes() - addressBytes - Integer.BYTES;
    return address < 0
        ? Optional.empty()
        : Optional.of(
            sizeBytes <= 0
                ? new Entry(address, -1, 0)
                : new Entry(
                    address,
                    number(at + addressBytes, sizeBytes),
                    (int) number(at + addressBytes + sizeBytes, Integer.BYTES)));
  }

  private void check(long at, String signature, long length) {
    if (checked.add(at)) {
      if (at < 0
          || length < signature.length()
          || length > Math.min(MOST_BLOCK_BYTES, file.length() - at - CHECKSUM)
          || !signature.equals(new String(file.read(at, signature.length()), US_ASCII))) {
        throw new HdfException("its list of chunks is broken");
      }
      ChecksumUtils.validateChecksum(
          ByteBuffer.wrap(file.read(at, (int) length + CHECKSUM)).order(ByteOrder.LITTLE_ENDIAN));
    }
  }

  private int entryBytes() {
    return (int) number(header + PREFIX, 1);
  }

  private boolean bit(long bitmap, long index) {
    return (number(bitmap + index / 8, 1) & (0x80 >> (index % 8))) != 0;
  }

  /** Returns −1 for the address of what was never written, which is all ones. */
  private long address(long at) {
    long address = number(at, addressBytes);
    return address == -1L >>> (64 - 8 * addressBytes) ? -1 : address;
  }

  private long number(long at, int bytes) {
    long value = 0;
    for (int i = bytes - 1; i >= 0; i--) {
      value = value << 8 | file.bits(at + i, 1, ByteOrder.LITTLE_ENDIAN);
    }
    return value;
  }

  private static int log2(long value) {
    return 63 - Long.numberOfLeadingZeros(value);
  }
}
