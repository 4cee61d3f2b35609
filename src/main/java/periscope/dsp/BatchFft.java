package periscope.dsp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;

/**
 * Transforms the signals of a {@link Batch} in place, with exp(−i2π kn/N), at any length. It takes
 * its samples in the order of {@link #order}, and leaves the bins in theirs. Not thread-safe.
 */
public final class BatchFft {
  /** So many floats stay in the first-level cache, and go through all their passes together. */
  private static final int IN_CACHE = 4096;

  /** Writes some rows of the batch just before they are first needed. */
  public interface Loader {
    void load(int first, int end);
  }

  /** By row, the sample that belongs there. */
  public final int[] order;

  private final BatchKernels kernels;
  private final int[] radices;
  private final float[][] twiddles;
  private final Batch scratch;

  public BatchFft(Kernels kernels, int length) {
    this.kernels = kernels.batches();
    radices = factors(length);
    twiddles = new float[radices.length][];
    order = new int[length];
    int span = 1;
    for (int pass = 0; pass < radices.length; span *= radices[pass++]) {
      int radix = radices[pass];
      twiddles[pass] = twiddles(radix, span);
      for (int row = span * radix - 1; row >= 0; row--) {
        order[row] = order[row % span] * radix + row / span;
      }
    }
    scratch = new Batch(Arrays.stream(radices).max().orElse(0));
  }

  /** Says whether a length has only small factors. Each factor p takes about p / 4 passes. */
  public static boolean isQuick(int length) {
    return Arrays.stream(factors(length)).allMatch(radix -> radix <= 13);
  }

  /**
   * Returns into how many runs of rows the loader's work is cut. Each takes every so many samples.
   */
  public int runs() {
    int runs = 1;
    for (int passes = radices.length; !fits(order.length / runs, passes); ) {
      runs *= radices[--passes];
    }
    return runs;
  }

  private static boolean fits(int rows, int passes) {
    return rows * Batch.ROW <= IN_CACHE || passes == 1;
  }

  public void forward(Batch batch, Loader loader) {
    forward(batch, loader, 0, order.length, radices.length);
  }

  private void forward(Batch batch, Loader loader, int first, int rows, int passes) {
    if (fits(rows, passes)) {
      loader.load(first, first + rows);
      for (int pass = 0, span = 1; pass < passes; span *= radices[pass++]) {
        kernels.butterflies(
            batch, first, first + rows, radices[pass], span, twiddles[pass], scratch);
      }
      return;
    }
    int radix = radices[passes - 1];
    for (int part = 0; part < radix; part++) {
      forward(batch, loader, first + part * (rows / radix), rows / radix, passes - 1);
    }
    kernels.butterflies(
        batch, first, first + rows, radix, rows / radix, twiddles[passes - 1], scratch);
  }

  /** The odd radices come first, where they need the fewest twiddles. */
  private static int[] factors(int length) {
    var factors = new ArrayList<Integer>();
    int twos = Integer.numberOfTrailingZeros(length);
    for (int radix = 3, left = length >> twos; left > 1; radix += 2) {
      for (; left % radix == 0; left /= radix) {
        factors.add(0, radix);
      }
    }
    factors.addAll(Collections.nCopies(twos / 2, 4));
    factors.addAll(Collections.nCopies(twos % 2, 2));
    return factors.stream().mapToInt(radix -> radix).toArray();
  }

  private static float[] twiddles(int radix, int span) {
    var turns = new ComplexMatrix(1, span * (radix - 1) + radix);
    for (int i = 0; i < turns.columns; i++) {
      int j = i / (radix - 1);
      int step = j < span ? j * (i % (radix - 1) + 1) : (i - span * (radix - 1)) * span;
      turns.setPolar(0, i, 1, -2 * Math.PI * step / (radix * span));
    }
    return turns.toPairs();
  }
}
