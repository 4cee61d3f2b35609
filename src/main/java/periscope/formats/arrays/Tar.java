package periscope.formats.arrays;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarFile;
import org.tukaani.xz.XZInputStream;

/** A tar archive. A plain one is read in place, and a compressed one is unpacked to disk. */
final class Tar implements Bundle {
  private static final int BLOCK = 512;

  /** xz -9 needs 65 MiB to unpack. */
  private static final int MOST_XZ_KIB = 128 << 10;

  private final Path file;
  private final Map<String, MappedBytes> members = new HashMap<>();

  private Tar(Path file) {
    this.file = file;
  }

  static boolean begins(byte[] head) {
    return TarArchiveInputStream.matches(head, head.length);
  }

  static Tar plain(Path file, MappedBytes bytes) throws IOException {
    var archive = new Tar(file);
    try (var tar = new TarFile(file)) {
      for (TarArchiveEntry entry : tar.getEntries()) {
        if (entry.isFile()) {
          if (entry.getSize() > bytes.length() - entry.getDataOffset()) {
            throw new EOFException(entry.getName());
          }
          archive.add(entry, bytes.slice(entry.getDataOffset(), entry.getSize()));
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw archive.damaged(e);
    }
    return archive;
  }

  /** Unpacks an archive that is compressed with gzip or xz, or that lay in a zip. */
  static Tar packed(Path file, MappedBytes bytes) throws IOException {
    var archive = new Tar(file);
    try (var in = new BufferedInputStream(decompressed(bytes))) {
      in.mark(BLOCK);
      if (!begins(in.readNBytes(BLOCK))) {
        throw new UnreadableFileException(
            file, "is compressed, but is no SigMF archive; unpack it first");
      }
      in.reset();
      var tar = new TarArchiveInputStream(in);
      long total = 0;
      for (TarArchiveEntry entry; (entry = tar.getNextEntry()) != null; ) {
        total += BLOCK + Math.min(entry.getSize(), MappedBytes.MOST_UNPACKED_BYTES);
        if (total > MappedBytes.MOST_UNPACKED_BYTES) {
          throw new UnreadableFileException(
              file, "unpacks to more than 64 GiB; unpack it with tar, and name a recording");
        }
        archive.add(entry, MappedBytes.unpacked(file, tar, entry.getSize()));
      }
      // The checksum stands after the archive's padding.
      var unused = in.readNBytes(1 << 20);
    } catch (IOException | IllegalArgumentException e) {
      throw archive.damaged(e);
    }
    return archive;
  }

  @Override
  public Set<String> names() {
    return members.keySet();
  }

  @Override
  public MappedBytes open(String name) {
    return requireNonNull(members.get(name));
  }

  private static InputStream decompressed(MappedBytes bytes) throws IOException {
    byte[] head = bytes.read(0, BLOCK);
    InputStream in = new BufferedInputStream(bytes.stream());
    return begins(head)
        ? in
        : head.length > 0 && head[0] == 0x1f
            ? new GZIPInputStream(in)
            : new XZInputStream(in, MOST_XZ_KIB);
  }

  private void add(TarArchiveEntry entry, MappedBytes bytes) throws UnreadableFileException {
    if (members.size() == MOST_ENTRIES) {
      throw new UnreadableFileException(file, "has more than " + MOST_ENTRIES + " entries");
    }
    members.put(entry.getName(), bytes);
  }

  private UnreadableFileException damaged(Exception cause) {
    return cause instanceof UnreadableFileException known
        ? known
        : new UnreadableFileException(
            file,
            "is an archive that is damaged or cut short: "
                + Objects.requireNonNullElse(cause.getMessage(), "it ends early"));
  }
}
