package periscope.formats.arrays;

import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import periscope.dsp.SampleFormat;

/** The numbers of an array, in the order that they are stored in. */
interface Elements {
  double re(long index);

  /** Returns 0 for real numbers. */
  double im(long index);

  boolean complex();

  /** Returns the bytes of numbers that are stored as a radio sends them: I and Q side by side. */
  default Optional<Wire> wire() {
    return Optional.empty();
  }

  /**
   * Samples in a wire format.
   *
   * @param size the bytes from one index to the next
   */
  record Wire(MappedBytes bytes, SampleFormat format, int size) {
    private static Optional<Wire> of(Stored stored) {
      NumberType type = stored.type;
      boolean floats = type.kind() == 'f' && type.bytes() == 4;
      return type.order() == ByteOrder.LITTLE_ENDIAN
              && stored.realAt == 0
              && (floats || (type.kind() == 'i' && type.bytes() == 2))
          ? Optional.of(
              new Wire(stored.bytes, floats ? SampleFormat.CF32 : SampleFormat.CI16, stored.size))
          : Optional.empty();
    }
  }

  /** Returns the value that stands for no signal, once real numbers are taken as I and Q. */
  default double zero() {
    return 0;
  }

  /** Returns an integer exactly, even one that a double cannot hold. */
  default long integer(long index) {
    return (long) re(index);
  }

  /**
   * Numbers that lie in a file one after the other.
   *
   * @param size of a whole element, in bytes
   * @param imaginaryAt where in an element the imaginary part lies, or −1
   */
  record Stored(MappedBytes bytes, NumberType type, int size, int realAt, int imaginaryAt)
      implements Elements {
    static Stored of(MappedBytes bytes, NumberType type, boolean complex) {
      return new Stored(
          bytes, type, (complex ? 2 : 1) * type.bytes(), 0, complex ? type.bytes() : -1);
    }

    @Override
    public double re(long index) {
      return type.read(bytes, index * size + realAt) - (complex() ? zero() : 0);
    }

    @Override
    public double im(long index) {
      return complex() ? type.read(bytes, index * size + imaginaryAt) - zero() : 0;
    }

    @Override
    public Optional<Wire> wire() {
      return imaginaryAt == type.bytes() ? Wire.of(this) : Optional.empty();
    }

    @Override
    public boolean complex() {
      return imaginaryAt >= 0;
    }

    @Override
    public double zero() {
      return type.zero();
    }

    @Override
    public long integer(long index) {
      return type.kind() != 'f' && type.bytes() == 8
          ? bytes.bits(index * size, 8, type.order())
          : (long) re(index);
    }
  }

  /** Real numbers taken two at a time, so many elements apart. */
  record Paired(Elements parts, long apart) implements Elements {
    @Override
    public double re(long index) {
      return parts.re(index) - parts.zero();
    }

    @Override
    public double im(long index) {
      return parts.re(index + apart) - parts.zero();
    }

    @Override
    public Optional<Wire> wire() {
      return parts instanceof Stored stored && apart * stored.size == stored.type.bytes()
          ? Wire.of(stored)
          : Optional.empty();
    }

    @Override
    public boolean complex() {
      return true;
    }
  }

  /** Every so many elements, from a first. */
  record Column(Elements elements, long first, long stride) {}

  /** The columns of some arrays of complex numbers, row by row. */
  record Joined(List<Column> columns, List<NumberArray> parts) implements Elements {
    @Override
    public double re(long index) {
      Column column = columns.get((int) (index % columns.size()));
      return column.elements.re(column.first + index / columns.size() * column.stride);
    }

    @Override
    public double im(long index) {
      Column column = columns.get((int) (index % columns.size()));
      return column.elements.im(column.first + index / columns.size() * column.stride);
    }

    @Override
    public boolean complex() {
      return true;
    }
  }
}
