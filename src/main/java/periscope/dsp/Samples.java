package periscope.dsp;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;

/**
 * A view of samples [plane][symbol][subcarrier] in their wire format. A plane is an antenna or a
 * stream. Kernels read the bytes in place, and a view is pointed at new bytes without allocating.
 */
public final class Samples {
  /** Bytes that must follow the last sample in its array: kernels read whole vectors. */
  public static final int SLACK_BYTES = 8 * ComplexMatrix.WIDEST_VECTOR;

  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle PAIRS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle SHORTS =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

  byte[] bytes = new byte[0];
  int offset;
  SampleFormat format = SampleFormat.CF32;
  int planes;
  int symbols;
  int subcarriers;
  private double scale = 1;

  /** Returns zeros in an array of their own. */
  public static Samples allocate(SampleFormat format, int planes, int symbols, int subcarriers) {
    var samples = new Samples();
    int length = Math.toIntExact((long) planes * symbols * subcarriers * format.bytes());
    samples.shape(planes, symbols, subcarriers);
    samples.wrap(new byte[length + SLACK_BYTES], 0, format, 1);
    return samples;
  }

  /** Returns the same samples in an array of their own. */
  public Samples copy() {
    var copy = new Samples();
    copy.shape(planes, symbols, subcarriers);
    copy.wrap(
        Arrays.copyOfRange(bytes, offset, offset + lengthBytes() + SLACK_BYTES), 0, format, scale);
    return copy;
  }

  public void shape(int planes, int symbols, int subcarriers) {
    this.planes = planes;
    this.symbols = symbols;
    this.subcarriers = subcarriers;
  }

  /** Points the view at other bytes. A sample is its stored value times the scale. */
  public void wrap(byte[] bytes, int offset, SampleFormat format, double scale) {
    this.bytes = bytes;
    this.offset = offset;
    this.format = format;
    this.scale = scale;
  }

  /** Says what the stored values are to be multiplied by. */
  public void scaleBy(double newScale) {
    scale = newScale;
  }

  /** Points the view at one plane of other samples, and returns it. */
  public Samples viewOf(Samples whole, int plane) {
    shape(1, whole.symbols, whole.subcarriers);
    wrap(
        whole.bytes,
        whole.offset + plane * count() * whole.format.bytes(),
        whole.format,
        whole.scale);
    return this;
  }

  public byte[] array() {
    return bytes;
  }

  public int offset() {
    return offset;
  }

  public SampleFormat format() {
    return format;
  }

  public double scale() {
    return scale;
  }

  public int planes() {
    return planes;
  }

  public int symbols() {
    return symbols;
  }

  public int subcarriers() {
    return subcarriers;
  }

  public int count() {
    return planes * symbols * subcarriers;
  }

  public int lengthBytes() {
    return count() * format.bytes();
  }

  public int index(int plane, int symbol, int subcarrier) {
    return (plane * symbols + symbol) * subcarriers + subcarrier;
  }

  /** Returns the real part as stored, without the scale. */
  public float re(int index) {
    return part(2 * index);
  }

  /** Returns the imaginary part as stored, without the scale. */
  public float im(int index) {
    return part(2 * index + 1);
  }

  /** Returns the power as stored, without the scale. */
  public double power(int index) {
    return (double) re(index) * re(index) + (double) im(index) * im(index);
  }

  /** Stores a value as it is; CI16 rounds and saturates. */
  public void set(int index, double re, double im) {
    setPart(2 * index, re);
    setPart(2 * index + 1, im);
  }

  /** Stores a value in samples that are CF32. */
  public void setFloats(int index, float re, float im) {
    PAIRS.set(
        bytes,
        offset + 8 * index,
        (long) Float.floatToRawIntBits(im) << 32 | (Float.floatToRawIntBits(re) & 0xffffffffL));
  }

  /** Sets so many samples to zero. */
  public void clear(int index, int count) {
    Arrays.fill(
        bytes,
        offset + index * format.bytes(),
        offset + (index + count) * format.bytes(),
        (byte) 0);
  }

  public boolean isZero(int index, int count) {
    for (int i = 2 * index; i < 2 * (index + count); i++) {
      if (part(i) != 0) {
        return false;
      }
    }
    return true;
  }

  /** Copies every so many samples as they are stored, as I, Q pairs from the pair at a place on. */
  public void copyPairs(int every, int count, float[] pairs, int at) {
    for (int i = 0; i < count; i++) {
      pairs[2 * (at + i)] = re(i * every);
      pairs[2 * (at + i) + 1] = im(i * every);
    }
  }

  /** Sets these subcarriers to zero, in every plane and symbol. */
  public void clearSubcarriers(int[] which) {
    for (int row = 0; which.length > 0 && row < count(); row += subcarriers) {
      for (int q : which) {
        set(row + q, 0, 0);
      }
    }
  }

  /** Returns the stored values of one subcarrier, [plane][symbol]. */
  public ZMatrixRMaj atSubcarrier(int subcarrier) {
    var matrix = new ZMatrixRMaj(planes, symbols);
    Arrays.setAll(matrix.data, i -> part(2 * (i / 2 * subcarriers + subcarrier) + i % 2));
    return matrix;
  }

  /** Returns the root of the mean power, with the scale; not finite if any sample is not. */
  public double rms() {
    double sum = 0;
    for (int i = 0; i < 2 * count(); i++) {
      double value = part(i);
      sum += value * value;
    }
    return Math.abs(scale) * Math.sqrt(sum / count());
  }

  private float part(int index) {
    return format == SampleFormat.CF32
        ? (float) FLOATS.get(bytes, offset + 4 * index)
        : (short) SHORTS.get(bytes, offset + 2 * index);
  }

  private void setPart(int index, double value) {
    if (format == SampleFormat.CF32) {
      FLOATS.set(bytes, offset + 4 * index, (float) value);
    } else {
      SHORTS.set(
          bytes,
          offset + 2 * index,
          (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.round(value))));
    }
  }
}
