package periscope.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/**
 * NumPy's .npz: a zip of .npy files. A stored one is read in place, and a deflated one is unpacked.
 */
final class Npz implements ArrayFile {
  static final int MOST_ENTRIES = 4096;
  private static final String SUFFIX = ".npy";

  /** Deflate cannot do better than this, so an entry that claims more is lying. */
  private static final int BEST_COMPRESSION = 1100;

  private final Path file;
  private final MappedBytes bytes;
  private final Map<String, Long> sizes = new TreeMap<>();

  Npz(Path file, MappedBytes bytes) throws IOException {
    this.file = file;
    this.bytes = bytes;
    // The JDK's reader counts the entries without an object for each.
    try (var zip = new java.util.zip.ZipFile(file.toFile(), ISO_8859_1)) {
      if (zip.size() > MOST_ENTRIES) {
        throw new UnreadableFileException(file, "has more than " + MOST_ENTRIES + " entries");
      }
    } catch (java.util.zip.ZipException | EOFException e) {
      throw damaged(e);
    }
    try (ZipFile zip = zip()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        if (entry.getName().endsWith(SUFFIX)) {
          // Less the usual header, so that a scalar counts as small.
          sizes.put(
              entry.getName().substring(0, entry.getName().length() - SUFFIX.length()),
              Math.max(1, entry.getSize() - 128));
        }
      }
    }
  }

  @Override
  public Map<String, Long> sizes() {
    return sizes;
  }

  @Override
  public NumberArray open(String name) throws IOException {
    String label = file + ", variable " + name;
    try (ZipFile zip = zip()) {
      ZipArchiveEntry entry = zip.getEntry(name + SUFFIX);
      if (entry.getCompressedSize() > bytes.length() - entry.getDataOffset()
          || entry.getSize() / BEST_COMPRESSION > entry.getCompressedSize()) {
        throw new UnreadableFileException(label, "claims more bytes than the file can hold");
      }
      return Npy.read(
          label,
          entry.getMethod() == ZipEntry.STORED
              ? bytes.slice(entry.getDataOffset(), entry.getCompressedSize())
              : unpack(label, zip, entry));
    }
  }

  private MappedBytes unpack(String label, ZipFile zip, ZipArchiveEntry entry) throws IOException {
    MappedBytes unpacked = MappedBytes.scratch(label, entry.getSize());
    var checksum = new java.util.zip.CRC32();
    var buffer = new byte[1 << 16];
    long at = 0;
    try (InputStream in = zip.getInputStream(entry)) {
      for (int count;
          (count = in.readNBytes(buffer, 0, (int) Math.min(buffer.length, entry.getSize() - at)))
              > 0;
          at += count) {
        unpacked.put(at, buffer, 0, count);
        checksum.update(buffer, 0, count);
      }
    } catch (IOException e) {
      throw damaged(e);
    }
    if (at != entry.getSize() || checksum.getValue() != entry.getCrc()) {
      throw new UnreadableFileException(label, "is damaged: its checksum is wrong");
    }
    return unpacked;
  }

  private ZipFile zip() throws UnreadableFileException {
    try {
      return ZipFile.builder().setPath(file).get();
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(e);
    }
  }

  private UnreadableFileException damaged(Exception cause) {
    return new UnreadableFileException(
        file, "is a zip that is damaged or cut short: " + cause.getMessage());
  }
}
