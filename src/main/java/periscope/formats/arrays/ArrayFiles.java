package periscope.formats.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens a file of samples by what it holds; only raw files, which have no header, go by their name.
 */
public final class ArrayFiles {
  private static final Logger LOG = LoggerFactory.getLogger(ArrayFiles.class);
  private static final byte[] HDF5 = "\u0089HDF".getBytes(ISO_8859_1);
  private static final int MATLAB_USER_BLOCK = 512;
  private static final int TAR_HEADER = 512;
  private static final byte[] GZIP = {0x1f, (byte) 0x8b};
  private static final byte[] XZ = {(byte) 0xfd, '7', 'z', 'X', 'Z', 0};

  /** Beside samples, a file often holds a few scalars; an array this many times smaller is one. */
  private static final int MUCH_SMALLER = 50;

  private ArrayFiles() {}

  /**
   * Opens a file.
   *
   * @param raw if given, it holds whatever the file seems to be
   * @param recording which of several SigMF recordings
   */
  public static ArrayFile open(Path file, Optional<RawFormat> raw, Optional<String> recording)
      throws IOException {
    if (raw.isPresent()) {
      return raw(file, raw.get());
    }
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    if (Stream.of(SigmfFiles.META, SigmfFiles.DATA, SigmfFiles.COLLECTION)
        .anyMatch(name::endsWith)) {
      return SigmfFiles.loose(file, recording);
    }
    MappedBytes bytes = MappedBytes.of(file);
    if (has(bytes, 0, Npy.MAGIC)) {
      return ArrayFile.single(Npy.read(file.toString(), bytes));
    }
    if (has(bytes, 0, new byte[] {'P', 'K', 3, 4})) {
      return zipped(file, new Zip(file, bytes), recording);
    }
    if (has(bytes, MATLAB_USER_BLOCK, HDF5) || has(bytes, 0, HDF5)) {
      return new Hdf5(file, bytes, !has(bytes, 0, HDF5));
    }
    if (has(bytes, 0, "MATLAB".getBytes(US_ASCII))) {
      return new Mat7(file);
    }
    if (Tar.begins(bytes.read(0, TAR_HEADER))) {
      return SigmfFiles.archive(file, Tar.plain(file, bytes), recording);
    }
    Optional<RawFormat> byName = RawFormat.named(name.substring(name.lastIndexOf('.') + 1));
    if (byName.isPresent()) {
      return raw(file, byName.get());
    }
    if (has(bytes, 0, GZIP) || has(bytes, 0, XZ)) {
      return SigmfFiles.archive(file, Tar.packed(file, bytes), recording);
    }
    throw new UnreadableFileException(
        file,
        bytes.length() == 0
            ? "is empty"
            : "is not NumPy, MATLAB (save it with -v7 or -v7.3) or SigMF; if it is samples without a header, pass --raw cf32, ci16, ci8 (hackrf_transfer) or cu8 (rtl_sdr)");
  }

  /**
   * Opens the array of that name; or, with no name, the one called "received" or the only large
   * one.
   */
  public static NumberArray choose(Path file, ArrayFile arrays, Optional<String> name)
      throws IOException {
    if (arrays instanceof Sigmf) {
      return arrays.open("");
    }
    Map<String, Long> sizes = arrays.sizes();
    long largest = sizes.values().stream().max(Long::compare).orElse(0L);
    List<String> fitting =
        sizes.keySet().stream().filter(key -> isCalled(key, name.orElse("received"))).toList();
    if (fitting.isEmpty() && name.isEmpty()) {
      fitting =
          sizes.keySet().stream()
              .filter(key -> requireNonNull(sizes.get(key)) * MUCH_SMALLER > largest)
              .toList();
    }
    if (fitting.size() == 1 || name.filter(sizes::containsKey).isPresent()) {
      return arrays.open(
          name.filter(sizes::containsKey).orElseGet(fitting.stream().findFirst()::orElseThrow));
    }
    throw new UnreadableFileException(
        file,
        sizes.isEmpty()
            ? "holds no array of numbers"
            : sizes.containsKey("")
                ? "holds one array, which has no name"
                : name.map(asked -> "has no variable " + asked + "; it ").orElse("")
                    + "holds "
                    + String.join(", ", sizes.keySet())
                    + "; name one with --variable");
  }

  /**
   * A field of a struct or group goes by its full name, with dots or slashes, or by its last part.
   */
  private static boolean isCalled(String key, String name) {
    return ("." + key)
        .toLowerCase(Locale.ROOT)
        .endsWith("." + name.replaceFirst("^/", "").replace('/', '.').toLowerCase(Locale.ROOT));
  }

  private static ArrayFile zipped(Path file, Zip zip, Optional<String> recording)
      throws IOException {
    if (!zip.endingIn(SigmfFiles.META).isEmpty()) {
      return SigmfFiles.archive(file, zip, recording);
    }
    List<String> archives = zip.endingIn(".sigmf");
    return archives.size() == 1
        ? SigmfFiles.archive(file, Tar.packed(file, zip.open(archives.get(0))), recording)
        : new Npz(file, zip);
  }

  private static ArrayFile raw(Path file, RawFormat format) throws IOException {
    MappedBytes bytes = MappedBytes.of(file);
    NumberType type = format.type();
    if (bytes.length() % (2L * type.bytes()) != 0) {
      LOG.warn("{} ends in the middle of a sample; is it {}?", file, format);
    }
    if (type.bytes() == 1 && (type.kind() == 'u') != looksUnsigned(bytes)) {
      LOG.warn(
          "{} is read as {}, but its values are those of {}",
          file,
          format,
          format == RawFormat.CU8 ? "--raw ci8" : "--raw cu8");
    }
    return ArrayFile.single(
        NumberArray.stored(
            file.toString(),
            Elements.Stored.of(bytes, type, true),
            new long[] {bytes.length() / (2L * type.bytes())},
            false));
  }

  /** Unsigned samples gather around 128, where signed ones have their extremes. */
  private static boolean looksUnsigned(MappedBytes bytes) {
    byte[] some = bytes.read(bytes.length() / 2, 1 << 12);
    return 2 * IntStream.range(0, some.length).filter(i -> Math.abs(some[i]) >= 64).count()
        > some.length;
  }

  private static boolean has(MappedBytes bytes, long at, byte[] magic) {
    return Arrays.equals(bytes.read(at, magic.length), magic);
  }
}
