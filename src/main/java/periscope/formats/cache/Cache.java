package periscope.formats.cache;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps numbers that are slow to compute in a folder, under a digest of the build and of all their
 * inputs. An entry that is missing, damaged or cannot be written is computed again. Thread-safe,
 * and safe between processes.
 */
public final class Cache {
  private static final Logger LOG = LoggerFactory.getLogger(Cache.class);

  private static final String ENDING = ".numbers";

  /** The oldest entries beyond these go. A threshold takes 16 bytes, and default beams 100 kB. */
  private static final int MOST_ENTRIES = 256;

  private static final long MOST_BYTES = 64 << 20;

  /** The launcher names the folder. Without it, as in a library, nothing is kept. */
  private static final Cache OF_USER = new Cache(System.getProperty("periscope.cache", ""), jar());

  private final String folder;
  private final String build;

  Cache(String folder, String build) {
    this.folder = folder;
    this.build = build;
  }

  public static Cache ofUser() {
    return OF_USER;
  }

  /** Returns one number. The kind names it in the log, such as "the threshold". */
  public double number(String kind, List<Object> inputs, DoubleSupplier compute) {
    return numbers(kind, inputs, () -> new double[] {compute.getAsDouble()})[0];
  }

  public double[] numbers(String kind, List<Object> inputs, Supplier<double[]> compute) {
    if (folder.isEmpty()) {
      return timed(kind, compute);
    }
    String name = Fingerprint.of(List.of(build, kind, inputs)) + ENDING;
    return read(name)
        .orElseGet(
            () -> {
              double[] numbers = timed(kind, compute);
              write(name, numbers);
              return numbers;
            });
  }

  private static double[] timed(String kind, Supplier<double[]> compute) {
    var step = new SlowStep("working out " + kind);
    try {
      return compute.get();
    } finally {
      step.end();
    }
  }

  private Optional<double[]> read(String name) {
    try {
      Path file = Path.of(folder, name);
      if (!Files.isRegularFile(file) || Files.size(file) > MOST_BYTES) {
        return Optional.empty();
      }
      var bytes = ByteBuffer.wrap(Files.readAllBytes(file));
      if (bytes.capacity() <= Long.BYTES || bytes.getLong() != checksum(bytes.array())) {
        return Optional.empty();
      }
      var numbers = new double[bytes.remaining() / Double.BYTES];
      bytes.asDoubleBuffer().get(numbers);
      return Optional.of(numbers);
    } catch (IOException | InvalidPathException e) {
      return Optional.empty();
    }
  }

  private void write(String name, double[] numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES + numbers.length * Double.BYTES);
    bytes.position(Long.BYTES).asDoubleBuffer().put(numbers);
    bytes.putLong(0, checksum(bytes.array()));
    try {
      Path home = Files.createDirectories(Path.of(folder));
      Path draft = Files.write(Files.createTempFile(home, "draft", ENDING), bytes.array());
      Files.move(draft, home.resolve(name), StandardCopyOption.ATOMIC_MOVE);
      try (Stream<Path> files = Files.list(home)) {
        files
            .filter(file -> file.toString().endsWith(ENDING))
            .map(file -> new Entry(file.toFile(), file.toFile().lastModified()))
            .sorted(Comparator.comparingLong(Entry::writtenMs).reversed())
            .skip(MOST_ENTRIES)
            .forEach(entry -> entry.file().delete());
      }
    } catch (IOException | InvalidPathException e) {
      LOG.info(
          "Cannot write to the cache in {}, so the next start is as slow: {}",
          folder,
          e.toString());
    }
  }

  private record Entry(File file, long writtenMs) {}

  private static long checksum(byte[] entry) {
    var crc = new CRC32();
    crc.update(entry, Long.BYTES, entry.length - Long.BYTES);
    return crc.getValue();
  }

  /** Another build, Java or processor may round otherwise. */
  private static String jar() {
    var jar = new File(System.getProperty("java.class.path", ""));
    return String.join(
        " ",
        Long.toString(jar.length()),
        Long.toString(jar.lastModified()),
        Runtime.version().toString(),
        System.getProperty("os.arch"));
  }
}
