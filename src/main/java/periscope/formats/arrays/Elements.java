package periscope.formats.arrays;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** The numbers of an array, in the order that they are stored in. */
interface Elements {
  double re(long index);

  /** Returns 0 for real numbers. */
  double im(long index);

  boolean complex();

  /** Copies so many elements, a stride apart, as I, Q pairs from the pair at a place on. */
  default void copy(long first, long stride, int count, float[] pairs, int at) {
    for (int i = 0; i < count; i++) {
      pairs[2 * (at + i)] = (float) re(first + i * stride);
      pairs[2 * (at + i) + 1] = (float) im(first + i * stride);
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

    /** Radios record in two types, which get loops of their own. */
    @Override
    public void copy(long first, long stride, int count, float[] pairs, int at) {
      ByteBuffer run = bytes.run(first * size, (stride * (count - 1) + 1) * size);
      boolean plain =
          type.order() == ByteOrder.LITTLE_ENDIAN && realAt == 0 && imaginaryAt == type.bytes();
      int step = (int) (stride * size);
      boolean floats = plain && type.kind() == 'f' && type.bytes() == 4;
      if (run != null && floats && step == 8) {
        run.asFloatBuffer().get(pairs, 2 * at, 2 * count);
      } else if (run != null && floats) {
        for (int i = 0; i < count; i++) {
          pairs[2 * (at + i)] = run.getFloat(i * step);
          pairs[2 * (at + i) + 1] = run.getFloat(i * step + 4);
        }
      } else if (run != null && plain && type.kind() == 'i' && type.bytes() == 2) {
        for (int i = 0; i < count; i++) {
          int pair = run.getInt(i * step);
          pairs[2 * (at + i)] = (short) pair;
          pairs[2 * (at + i) + 1] = pair >> 16;
        }
      } else {
        Elements.super.copy(first, stride, count, pairs, at);
      }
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
    public boolean complex() {
      return true;
    }
  }

  /** Every so many elements, from a first. */
  record Column(Elements elements, long first, long stride) {}

  /** Columns of complex numbers, row by row. */
  record Joined(List<Column> columns) implements Elements {
    @Override
    public void copy(long first, long stride, int count, float[] pairs, int at) {
      if (stride == columns.size()) {
        Column column = columns.get((int) (first % stride));
        column.elements.copy(
            column.first + first / stride * column.stride, column.stride, count, pairs, at);
      } else {
        Elements.super.copy(first, stride, count, pairs, at);
      }
    }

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
