package periscope.dsp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Transforms sixteen signals at once, one in each lane, with exp(−i2π kn/N). Not thread-safe.
 *
 * <p>A length is a power of four times a small rest, which one first stage takes. The bins stay in
 * the order that the stages leave them in, and {@link #indexOf} finds them.
 */
public final class BatchFft {
  public static final int SIGNALS = ComplexMatrix.WIDEST_VECTOR;

  /** The first stage costs as many passes as the rest; 5G's and LTE's lengths leave at most 10. */
  private static final int MOST_REST = 12;

  /** Signals go into the lanes in runs that stay in the first-level cache. */
  private static final int RUN = 32;

  /** [bin's row][signal]. */
  public final ComplexMatrix bins;

  private final BlockKernels kernels;
  private final int length;
  private final int rest;

  /** What each signal's samples are multiplied by. */
  private final ComplexMatrix turns;

  private final Radix4 radix4;
  private final ComplexMatrix samples;

  /** The first stage's factors, [bin modulo the rest][sample]. */
  private final ComplexMatrix factors;

  /** Takes the other lengths, one signal at a time. */
  private final @Nullable Fft single;

  public BatchFft(Kernels kernels, int length) {
    this.kernels = kernels.blocks();
    this.length = length;
    int left = length >> (Integer.numberOfTrailingZeros(length) & ~1);
    single = left > MOST_REST ? new Fft(length) : null;
    rest = single == null ? left : length;
    turns = ComplexMatrix.row(length, sample -> 1);
    radix4 = new Radix4(this.kernels, length / rest);
    bins = new ComplexMatrix(length, SIGNALS);
    boolean staged = single == null && rest > 1;
    samples = staged ? new ComplexMatrix(length, SIGNALS) : bins;
    factors = new ComplexMatrix(staged ? rest : 0, length);
    for (int residue = 0; residue < factors.rows; residue++) {
      factors.setRamp(residue, 0, -2 * Math.PI * residue / length);
    }
  }

  /** Returns where in {@link #bins} a bin of the first signal lies; the other signals follow it. */
  public int indexOf(int bin) {
    return (bin % rest * (length / rest) + radix4.rowOf(bin / rest)) * SIGNALS;
  }

  /** Moves every later spectrum down by so many bins, which need not be whole. */
  public void tune(double bins) {
    turns.setRamp(0, 0, -2 * Math.PI * bins / length);
  }

  /** Transforms so many signals, which start at these samples of some I, Q pairs. */
  public void forward(float[] pairs, int[] starts, int first, int count) {
    if (single != null) {
      for (int signal = 0; signal < count; signal++) {
        intoLane(pairs, starts[first + signal], 0, length, signal);
        for (int row = 0; row < length; row++) {
          single.pairs[2 * row] = bins.re(row, signal);
          single.pairs[2 * row + 1] = bins.im(row, signal);
        }
        single.forward();
        for (int row = 0; row < length; row++) {
          bins.set(row, signal, single.pairs[2 * row], single.pairs[2 * row + 1]);
        }
      }
      return;
    }
    for (int row = 0; row < length; row += RUN) {
      for (int signal = 0; signal < count; signal++) {
        intoLane(pairs, starts[first + signal], row, Math.min(length, row + RUN), signal);
      }
    }
    // Lanes that are not filled again would grow with every transform.
    for (int i = 0; i < length * SIGNALS && count < SIGNALS; i += SIGNALS) {
      Arrays.fill(samples.re, i + count, i + SIGNALS, 0);
      Arrays.fill(samples.im, i + count, i + SIGNALS, 0);
    }
    int rows = length / rest;
    for (int residue = 0; residue < rest; residue++) {
      for (int from = 0; from < length && rest > 1; from += rows) {
        kernels.scaleRows(
            samples,
            from * SIGNALS,
            factors,
            residue * factors.stride + from,
            rows,
            from > 0,
            bins,
            residue * rows * SIGNALS,
            SIGNALS);
      }
      radix4.forward(bins, residue * rows, rows);
    }
  }

  private void intoLane(float[] pairs, int start, int firstRow, int endRow, int signal) {
    float[] re = samples.re;
    float[] im = samples.im;
    for (int row = firstRow; row < endRow; row++) {
      float x = pairs[2 * (start + row)];
      float y = pairs[2 * (start + row) + 1];
      re[row * SIGNALS + signal] = x * turns.re[row] - y * turns.im[row];
      im[row * SIGNALS + signal] = x * turns.im[row] + y * turns.re[row];
    }
  }
}
