package periscope.formats.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A zip archive. A stored entry is read in place, and a deflated one is unpacked to disk. */
final class Zip implements Bundle {
  /** Deflate cannot do better than this, so an entry that claims more is lying. */
  private static final int BEST_COMPRESSION = 1100;

  private final Path file;
  private final MappedBytes bytes;
  private final Map<String, Long> sizes = new TreeMap<>();

  Zip(Path file, MappedBytes bytes) throws IOException {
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
        sizes.put(entry.getName(), entry.getSize());
      }
    }
  }

  @Override
  public Set<String> names() {
    return sizes.keySet();
  }

  long size(String name) {
    return sizes.getOrDefault(name, 0L);
  }

  @Override
  public MappedBytes open(String name) throws IOException {
    String label = file + ", entry " + name;
    try (ZipFile zip = zip()) {
      ZipArchiveEntry entry = zip.getEntry(name);
      if (entry.getCompressedSize() > bytes.length() - entry.getDataOffset()
          || entry.getSize() / BEST_COMPRESSION > entry.getCompressedSize()) {
        throw new UnreadableFileException(label, "claims more bytes than the file can hold");
      }
      return entry.getMethod() == ZipEntry.STORED
          ? bytes.slice(entry.getDataOffset(), entry.getCompressedSize())
          : unpack(label, zip, entry);
    }
  }

  private MappedBytes unpack(String label, ZipFile zip, ZipArchiveEntry entry) throws IOException {
    try (var in =
        new java.util.zip.CheckedInputStream(
            zip.getInputStream(entry), new java.util.zip.CRC32())) {
      MappedBytes unpacked = MappedBytes.unpacked(label, in, entry.getSize());
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new UnreadableFileException(label, "is damaged: its checksum is wrong");
      }
      return unpacked;
    } catch (UnreadableFileException e) {
      throw e;
    } catch (IOException e) {
      throw damaged(e);
    }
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
