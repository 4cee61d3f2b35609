package periscope.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.dsp.SampleFormat;

/**
 * Opens a file of samples by what it holds; only raw files, which have no header, go by their name.
 */
public final class ArrayFiles {
  private static final Logger LOG = LoggerFactory.getLogger(ArrayFiles.class);
  private static final byte[] HDF5 = "\u0089HDF".getBytes(ISO_8859_1);
  private static final int MATLAB_USER_BLOCK = 512;
  private static final int TAR_MAGIC_AT = 257;

  /** Beside samples, a file often holds a few scalars; an array this many times smaller is one. */
  private static final int MUCH_SMALLER = 50;

  private ArrayFiles() {}

  /** Opens a file. A raw format, if one is given, holds whatever the file seems to be. */
  public static ArrayFile open(Path file, Optional<SampleFormat> raw) throws IOException {
    if (raw.isPresent()) {
      return raw(file, raw.get());
    }
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    if (name.endsWith(".sigmf-meta") || name.endsWith(".sigmf-data")) {
      return Sigmf.pair(file);
    }
    MappedBytes bytes = MappedBytes.of(file);
    if (has(bytes, 0, Npy.MAGIC)) {
      return ArrayFile.single(Npy.read(file.toString(), bytes));
    }
    if (has(bytes, 0, new byte[] {'P', 'K', 3, 4})) {
      return new Npz(file, bytes);
    }
    if (has(bytes, MATLAB_USER_BLOCK, HDF5) || has(bytes, 0, HDF5)) {
      return new Hdf5(file, bytes, !has(bytes, 0, HDF5));
    }
    if (has(bytes, 0, "MATLAB".getBytes(US_ASCII))) {
      return new Mat7(file);
    }
    if (has(bytes, TAR_MAGIC_AT, "ustar".getBytes(US_ASCII))) {
      return Sigmf.archive(file, bytes);
    }
    if (name.matches(".*\\.(cf32|fc32|cfile)")) {
      return raw(file, SampleFormat.CF32);
    }
    if (name.matches(".*\\.(ci16|cs16|sc16)")) {
      return raw(file, SampleFormat.CI16);
    }
    throw new UnreadableFileException(
        file,
        bytes.length() == 0
            ? "is empty"
            : "is not NumPy, MATLAB (save it with -v7 or -v7.3) or SigMF (uncompressed); if it is samples without a header, pass --raw cf32 or --raw ci16");
  }

  /**
   * Opens the array of that name; or, with no name, the one called "received" or the only large
   * one.
   */
  public static NumberArray choose(Path file, ArrayFile arrays, Optional<String> name)
      throws IOException {
    Map<String, Long> sizes = arrays.sizes();
    long largest = sizes.values().stream().max(Long::compare).orElse(0L);
    List<String> fitting =
        sizes.keySet().stream()
            .filter(key -> key.equalsIgnoreCase(name.orElse("received")))
            .toList();
    if (fitting.isEmpty() && name.isEmpty()) {
      fitting =
          sizes.keySet().stream()
              .filter(key -> requireNonNull(sizes.get(key)) * MUCH_SMALLER > largest)
              .toList();
    }
    if (fitting.size() == 1 || name.filter(sizes::containsKey).isPresent()) {
      return arrays.open(name.filter(sizes::containsKey).orElse(fitting.get(0)));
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

  private static ArrayFile raw(Path file, SampleFormat format) throws IOException {
    MappedBytes bytes = MappedBytes.of(file);
    if (bytes.length() % format.bytes() != 0) {
      LOG.warn("{} ends in the middle of a sample; is it {}?", file, format);
    }
    var type =
        new NumberType(
            format == SampleFormat.CF32 ? 'f' : 'i', format.bytes() / 2, ByteOrder.LITTLE_ENDIAN);
    return ArrayFile.single(
        NumberArray.stored(
            file.toString(),
            Elements.Stored.of(bytes, type, true),
            new long[] {bytes.length() / format.bytes()},
            false));
  }

  private static boolean has(MappedBytes bytes, long at, byte[] magic) {
    return Arrays.equals(bytes.read(at, magic.length), magic);
  }
}
