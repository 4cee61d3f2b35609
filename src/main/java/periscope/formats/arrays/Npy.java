package periscope.formats.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * NumPy's .npy format: a magic string, a Python dictionary that describes the array, and its bytes.
 */
public final class Npy {
  static final byte[] MAGIC = "\u0093NUMPY".getBytes(ISO_8859_1);
  private static final int MOST_HEADER_BYTES = 1 << 16;
  private static final int ALIGNMENT = 64;

  private static final String TYPE = "['\"]([<>|=]?)([a-zA-Z?])(\\d{0,4})['\"]";
  private static final Pattern SIMPLE = Pattern.compile("['\"]descr['\"]:\\s*" + TYPE);
  private static final String FIELD = "\\(['\"](\\w{0,64})['\"],\\s*" + TYPE + "\\)";
  private static final Pattern PAIR =
      Pattern.compile("['\"]descr['\"]:\\s*\\[" + FIELD + ",\\s*" + FIELD + "\\]");
  private static final Pattern ORDER = Pattern.compile("['\"]fortran_order['\"]:\\s*(True|False)");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]:\\s*\\(([\\d, L]*)\\)");
  private static final Pattern LENGTH = Pattern.compile("\\d{1,18}");

  private Npy() {}

  public static NumberArray read(Path file) throws IOException {
    return read(file.toString(), MappedBytes.of(file));
  }

  static NumberArray read(String name, MappedBytes bytes) throws UnreadableFileException {
    if (bytes.length() < 12 || !Arrays.equals(bytes.read(0, MAGIC.length), MAGIC)) {
      throw new UnreadableFileException(name, "is not a .npy file; write it with numpy.save");
    }
    int lengthBytes = bytes.read(6, 1)[0] == 1 ? 2 : 4;
    long headerLength = bytes.bits(8, lengthBytes, ByteOrder.LITTLE_ENDIAN);
    long start = 8 + lengthBytes + headerLength;
    if (headerLength > MOST_HEADER_BYTES || start > bytes.length()) {
      throw new UnreadableFileException(
          name, "has a header that is cut short or longer than 64 KiB");
    }
    String header = new String(bytes.read(8 + lengthBytes, (int) headerLength), ISO_8859_1);
    Matcher order = ORDER.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!order.find() || !shape.find()) {
      throw new UnreadableFileException(name, "has a header without a shape or a memory order");
    }
    long[] lengths =
        LENGTH
            .matcher(shape.group(1))
            .results()
            .mapToLong(found -> Long.parseLong(found.group()))
            .toArray();
    if (lengths.length > NumberArray.MOST_AXES) {
      throw new UnreadableFileException(name, "has more than " + NumberArray.MOST_AXES + " axes");
    }
    return NumberArray.stored(
        name,
        elements(name, header, bytes.slice(start, bytes.length() - start)),
        lengths,
        order.group(1).equals("True"));
  }

  private static Elements.Stored elements(String name, String header, MappedBytes data)
      throws UnreadableFileException {
    Matcher simple = SIMPLE.matcher(header);
    if (simple.find() && type(simple, 1).supported()) {
      return Elements.Stored.of(data, type(simple, 1), simple.group(2).equals("c"));
    }
    Matcher pair = PAIR.matcher(header);
    if (pair.find()
        && !pair.group(3).equals("c")
        && type(pair, 2).supported()
        && pair.group(3).equals(pair.group(7))
        && type(pair, 2).equals(type(pair, 6))) {
      int size = type(pair, 2).bytes();
      boolean imaginaryFirst = pair.group(1).toLowerCase(Locale.ROOT).matches("q|im.*");
      return new Elements.Stored(
          data, type(pair, 2), 2 * size, imaginaryFirst ? size : 0, imaginaryFirst ? 0 : size);
    }
    throw new UnreadableFileException(
        name,
        "does not hold plain numbers or I, Q pairs; convert it with .astype(numpy.complex64)");
  }

  private static NumberType type(Matcher found, int firstGroup) {
    char kind = found.group(firstGroup + 1).charAt(0);
    int bytes = Integer.parseInt("0" + found.group(firstGroup + 2));
    return new NumberType(
        kind == 'c' ? 'f' : kind,
        kind == 'c' ? bytes / 2 : bytes,
        found.group(firstGroup).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Returns what stands before the numbers of an array in C order, of a type such as {@code <c8}.
   */
  public static byte[] header(String type, long... shape) {
    String lengths =
        Arrays.stream(shape).mapToObj(length -> length + ",").collect(Collectors.joining(" "));
    String text = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + lengths + "), }";
    text += " ".repeat(ALIGNMENT - 1 - (10 + text.length()) % ALIGNMENT) + "\n";
    return ByteBuffer.allocate(10 + text.length())
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(MAGIC)
        .put((byte) 1)
        .put((byte) 0)
        .putShort((short) text.length())
        .put(text.getBytes(US_ASCII))
        .array();
  }

  /** Writes I, Q pairs as complex64. */
  public static void writeComplex(Path file, float[] pairs, long... shape) throws IOException {
    ByteBuffer bytes = withHeader("<c8", shape, 4 * pairs.length);
    bytes.asFloatBuffer().put(pairs);
    Files.write(file, bytes.array());
  }

  public static void writeReal(Path file, double[] values, long... shape) throws IOException {
    ByteBuffer bytes = withHeader("<f8", shape, 8 * values.length);
    bytes.asDoubleBuffer().put(values);
    Files.write(file, bytes.array());
  }

  public static void writeIntegers(Path file, int[] values, long... shape) throws IOException {
    ByteBuffer bytes = withHeader("<i4", shape, 4 * values.length);
    bytes.asIntBuffer().put(values);
    Files.write(file, bytes.array());
  }

  private static ByteBuffer withHeader(String type, long[] shape, int dataBytes) {
    byte[] header = header(type, shape);
    return ByteBuffer.allocate(header.length + dataBytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(header);
  }
}
