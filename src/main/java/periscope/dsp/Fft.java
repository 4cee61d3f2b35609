package periscope.dsp;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/** A discrete Fourier transform of any length, in place on its own I, Q pairs. Not thread-safe. */
public final class Fft {
  /**
   * JTransforms would start threads of its own for longer ones, unless told otherwise for the whole
   * process. Callers are already one to a core.
   */
  private static final int LONGEST_WHOLE = 4096;

  public final float[] pairs;
  private final FloatFFT_1D transform;

  /** A longer transform is so many interleaved ones, which the last stages join. */
  private final int parts;

  private final float[] scratch;
  private final float[] twiddles;

  public Fft(int length) {
    pairs = new float[2 * length];
    parts = Integer.bitCount(length) == 1 ? Math.max(1, length / LONGEST_WHOLE) : 1;
    transform = new FloatFFT_1D(length / parts);
    scratch = new float[parts == 1 ? 0 : pairs.length];
    twiddles = new float[scratch.length / 2];
    for (int i = 0; i < twiddles.length; i += 2) {
      twiddles[i] = (float) Math.cos(Math.PI * i / length);
      twiddles[i + 1] = (float) Math.sin(Math.PI * i / length);
    }
  }

  /** Returns a transform that pads so many values with zeros to at least twice their number. */
  public static Fft oversampling(int values) {
    return new Fft(Integer.highestOneBit(4 * values - 1));
  }

  /**
   * Returns the shortest transform of a power of two that holds so many values. Those allocate
   * nothing.
   */
  public static Fft holding(int values) {
    return new Fft(Integer.highestOneBit(2 * values - 1));
  }

  public int length() {
    return pairs.length / 2;
  }

  public void clear() {
    Arrays.fill(pairs, 0);
  }

  /** Takes one row of a matrix, and pads it with zeros. */
  public void load(ComplexMatrix values, int row) {
    Arrays.fill(pairs, 2 * values.columns, pairs.length, 0);
    for (int column = 0; column < values.columns; column++) {
      pairs[2 * column] = values.re(row, column);
      pairs[2 * column + 1] = values.im(row, column);
    }
  }

  /** Sums with exp(−i2π kn/N). */
  public void forward() {
    if (parts == 1) {
      transform.complexForward(pairs);
    } else {
      inParts(-1);
    }
  }

  /** Sums with exp(+i2π kn/N), without dividing by N. */
  public void backward() {
    if (parts == 1) {
      transform.complexInverse(pairs, false);
    } else {
      inParts(1);
    }
  }

  public double power(int bin) {
    return (double) pairs[2 * bin] * pairs[2 * bin]
        + (double) pairs[2 * bin + 1] * pairs[2 * bin + 1];
  }

  public int strongestBin() {
    int best = 0;
    double highest = power(0);
    for (int bin = 1; bin < length(); bin++) {
      if (power(bin) > highest) {
        best = bin;
        highest = power(bin);
      }
    }
    return best;
  }

  /** Returns where between the bins a peak at this one lies. */
  public double peakNear(int bin) {
    return bin
        + Parabola.offset(
            Math.sqrt(power(Math.floorMod(bin - 1, length()))),
            Math.sqrt(power(bin)),
            Math.sqrt(power((bin + 1) % length())));
  }

  /** Returns the turn from one value to the next that a bin stands for, within ±π. */
  public double turnRad(double bin) {
    return 2 * Math.PI * (bin / length() - Math.rint(bin / length()));
  }

  private void inParts(int sign) {
    int floats = pairs.length / parts;
    for (int part = 0; part < parts; part++) {
      int at = floats * (Integer.reverse(part) >>> Integer.numberOfLeadingZeros(parts - 1));
      for (int i = 0; i < floats; i += 2) {
        scratch[at + i] = pairs[i * parts + 2 * part];
        scratch[at + i + 1] = pairs[i * parts + 2 * part + 1];
      }
      if (sign < 0) {
        transform.complexForward(scratch, at);
      } else {
        transform.complexInverse(scratch, at, false);
      }
    }
    for (int half = floats; half < pairs.length; half *= 2) {
      float[] into = 2 * half == pairs.length ? pairs : scratch;
      int stride = twiddles.length / half;
      for (int start = 0; start < pairs.length; start += 2 * half) {
        for (int i = 0, even = start, odd = start + half; i < half; i += 2, even += 2, odd += 2) {
          float cos = twiddles[i * stride];
          float sin = sign * twiddles[i * stride + 1];
          float re = scratch[odd] * cos - scratch[odd + 1] * sin;
          float im = scratch[odd] * sin + scratch[odd + 1] * cos;
          into[odd] = scratch[even] - re;
          into[odd + 1] = scratch[even + 1] - im;
          into[even] = scratch[even] + re;
          into[even + 1] = scratch[even + 1] + im;
        }
      }
    }
  }
}
