package periscope.formats.arrays;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.dsp.SampleFormat;

/**
 * An array of any size and layout, read from its file as it is used.
 *
 * <p>Rearranging it makes another view of the same numbers. An element's place is the sum of its
 * indices times the strides.
 */
public final class NumberArray {
  static final int MOST_AXES = 32;

  private final String name;
  private final Elements elements;
  private final long[] shape;
  private final long[] strides;

  private NumberArray(String name, Elements elements, long[] shape, long[] strides) {
    this.name = name;
    this.elements = elements;
    this.shape = shape;
    this.strides = strides;
  }

  /** Returns a dense array whose first index is the fastest (Fortran, MATLAB) or its last (C). */
  static NumberArray dense(String name, Elements elements, long[] shape, boolean firstFastest) {
    var strides = new long[shape.length];
    long stride = 1;
    for (int i = 0; i < shape.length; i++) {
      int axis = firstFastest ? i : shape.length - 1 - i;
      strides[axis] = stride;
      stride *= shape[axis];
    }
    return new NumberArray(name, elements, shape, strides);
  }

  /** Returns a dense array in a file's bytes, having checked that they are all there. */
  static NumberArray stored(
      String name, Elements.Stored elements, long[] shape, boolean firstFastest)
      throws UnreadableFileException {
    double needed = Arrays.stream(shape).asDoubleStream().reduce(elements.size(), (a, b) -> a * b);
    if (needed > elements.bytes().length()) {
      throw new UnreadableFileException(
          name,
          String.format(
              Locale.ROOT,
              "is cut short: its shape %s needs %.0f bytes, and it has %d",
              describe(shape),
              needed,
              elements.bytes().length()));
    }
    return dense(name, elements, shape, firstFastest);
  }

  /** Returns arrays [sample][channel] of complex numbers side by side, as long as the shortest. */
  static NumberArray joined(String name, List<NumberArray> parts) {
    var columns = new ArrayList<Elements.Column>();
    for (NumberArray part : parts) {
      for (long channel = 0; channel < part.length(1); channel++) {
        columns.add(new Elements.Column(part.elements, channel * part.stride(1), part.stride(0)));
      }
    }
    long samples = parts.stream().mapToLong(part -> part.length(0)).min().orElse(0);
    return dense(
        name, new Elements.Joined(columns, parts), new long[] {samples, columns.size()}, false);
  }

  /** Returns an array [sample][channel] as the ones that it is stored in, side by side. */
  public List<NumberArray> parts() {
    return elements instanceof Elements.Joined joined ? joined.parts() : List.of(this);
  }

  /** Returns the file's name, and the variable's where there is one. */
  public String name() {
    return name;
  }

  public long[] shape() {
    return shape.clone();
  }

  public int axes() {
    return shape.length;
  }

  public long length(int axis) {
    return shape[axis];
  }

  public long stride(int axis) {
    return strides[axis];
  }

  public long count() {
    return Arrays.stream(shape).reduce(1, (a, b) -> a * b);
  }

  public boolean complex() {
    return elements.complex();
  }

  public double re(long place) {
    return elements.re(place);
  }

  public double im(long place) {
    return elements.im(place);
  }

  /** Returns the wire format of complex numbers that lie side by side so far apart, if they do. */
  public Optional<SampleFormat> wireFormat(long stride) {
    return elements
        .wire()
        .filter(wire -> stride * wire.size() == wire.format().bytes())
        .map(Elements.Wire::format);
  }

  /** Copies so many bytes of numbers that have a {@link #wireFormat}, from a place on. */
  public void copyBytes(long place, int length, byte[] into, int at) {
    Elements.Wire wire = elements.wire().orElseThrow();
    wire.bytes().get(place * wire.size(), into, at, length);
  }

  public long integer(long place) {
    return elements.integer(place);
  }

  /** Returns complex numbers: these, or the I, Q pairs along a last or else a first axis of two. */
  public NumberArray asComplex() throws UnreadableFileException {
    if (complex()) {
      return this;
    }
    int pairs =
        axes() > 0 && shape[axes() - 1] == 2 ? axes() - 1 : axes() > 0 && shape[0] == 2 ? 0 : -1;
    if (pairs < 0 && withoutUnitAxes().axes() == 1 && count() % 2 == 0) {
      return dense(name, elements, new long[] {count() / 2, 2}, false).asComplex();
    }
    if (pairs < 0) {
      throw new UnreadableFileException(
          name,
          "holds real numbers in the shape "
              + describe(shape)
              + "; save complex numbers, or I and Q along a last axis of length 2");
    }
    NumberArray rest =
        rearranged(IntStream.range(0, axes()).filter(axis -> axis != pairs).toArray());
    return new NumberArray(
        name, new Elements.Paired(elements, strides[pairs]), rest.shape, rest.strides);
  }

  /**
   * Returns these axes in this order. A −1 makes a new axis of length 1; one left out stays at 0.
   */
  public NumberArray rearranged(int... axes) {
    return new NumberArray(
        name,
        elements,
        Arrays.stream(axes).mapToLong(axis -> axis < 0 ? 1 : shape[axis]).toArray(),
        Arrays.stream(axes).mapToLong(axis -> axis < 0 ? 0 : strides[axis]).toArray());
  }

  public NumberArray withoutUnitAxes() {
    return rearranged(IntStream.range(0, axes()).filter(axis -> shape[axis] != 1).toArray());
  }

  /** Returns one axis as several, the last of them the fastest. Any remainder is left out. */
  public NumberArray split(int axis, long... lengths) {
    long[] inner = dense(name, elements, lengths, false).strides;
    return new NumberArray(
        name,
        elements,
        replaced(shape, axis, lengths),
        replaced(strides, axis, Arrays.stream(inner).map(s -> s * strides[axis]).toArray()));
  }

  /**
   * Returns all the numbers as I, Q pairs, the last index fastest. For arrays that fit the heap.
   */
  public float[] pairs() {
    var pairs = new float[Math.toIntExact(2 * count())];
    for (int i = 0; i < pairs.length / 2; i++) {
      long place = placeOf(i);
      pairs[2 * i] = (float) re(place);
      pairs[2 * i + 1] = (float) im(place);
    }
    return pairs;
  }

  /** Returns the place of the element that is so far along when the last index counts fastest. */
  public long placeOf(long ordinal) {
    long place = 0;
    for (int axis = axes() - 1; axis >= 0; axis--) {
      place += ordinal % shape[axis] * strides[axis];
      ordinal /= shape[axis];
    }
    return place;
  }

  /** Returns the array as bytes, for one that holds text or messages. */
  public InputStream bytes() throws UnreadableFileException {
    if (elements instanceof Elements.Stored stored && stored.size() == 1) {
      return stored.bytes().slice(0, count()).stream();
    }
    throw new UnreadableFileException(name, "should hold single bytes");
  }

  public static String describe(long... shape) {
    return Arrays.stream(shape)
        .mapToObj(Long::toString)
        .collect(Collectors.joining(", ", "[", "]"));
  }

  private static long[] replaced(long[] values, int at, long[] by) {
    return Stream.of(
            Arrays.copyOf(values, at), by, Arrays.copyOfRange(values, at + 1, values.length))
        .flatMapToLong(Arrays::stream)
        .toArray();
  }
}
