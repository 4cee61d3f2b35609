package periscope.dsp;

/**
 * The loops over a {@link Batch} of symbols, whose rows are samples or subcarriers. Each leaves
 * rows past its count alone. Implementations hold no state.
 */
public interface BatchKernels {
  /** The rows of what {@link #measure} gives. */
  int MEASURES = 5;

  /**
   * Puts runs of 32-bit words into the lanes. For each i from first to end, a lane's next word from
   * the byte starts[lane] + from on goes to out[to + places[i] + lane]. It takes two words at a
   * time, and a vector's bytes on both sides of them must be within the array.
   */
  void transpose(
      byte[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to);

  /** Does the same from floats, whose starts count floats. */
  void transpose(
      float[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to);

  /**
   * Makes numbers of transposed samples. For each row from first to end, with v the sample whose
   * words start at from + places[row], it adds v to row 0 of sums and sets out[row] to (v − mean) ·
   * factors[row]. The difference is conjugated if imaginarySign is −1.
   */
  void convert(
      float[] words,
      SampleFormat format,
      int from,
      int[] places,
      int first,
      int end,
      float meanRe,
      float meanIm,
      float imaginarySign,
      ComplexMatrix factors,
      Batch sums,
      Batch out);

  /**
   * One pass of an FFT by decimation in time, which joins transforms of a span, radix at a time.
   *
   * @param twiddles pairs, [row of the span][1 to radix − 1], and then the radix's own roots
   * @param scratch of as many rows as the radix
   */
  void butterflies(
      Batch batch, int first, int end, int radix, int span, float[] twiddles, Batch scratch);

  /** Sets out[m] to Σ_t weights[m][t] · in[first[m] + t]. */
  void filter(Batch in, Taps taps, Batch out);

  /**
   * Sets out[to + j] to Σ_t taps[t] · in[from + j + t], for so many j, rounded up to whole vectors.
   */
  void convolve(float[] in, int from, float[] taps, int count, float[] out, int to);

  /** Sets out[q] to in[q] · factors[row][q], or adds that if asked to. In may be out. */
  void scale(Batch in, ComplexMatrix factors, int row, boolean add, Batch out);

  /**
   * Keeps each block of rows whose mean power passes a lane's threshold, and of the others those
   * elements that pass so many times that. The rest become zeros.
   */
  void gate(Batch batch, int rows, int block, float[] thresholds, float lone);

  /**
   * Sums over every so many subcarriers, with s = scene[row][q] · sent[q], r = echo[q] − s, w =
   * Re(byRow[0][q]) |reference[q]|² and x = Im(byRow[0][q]). The rows of sums become w r conj(s);
   * that times x; w |s|² (1, x); w (|s|² x², |r|²); and (w, w²).
   */
  void measure(
      Batch echo,
      Batch sent,
      ComplexMatrix scene,
      int row,
      Batch reference,
      ComplexMatrix byRow,
      int every,
      Batch sums);

  /**
   * Sets out[q] to v (a · echo[q] − (b + c x) · scene[row][q] · sent[q]) conj(reference[q]), where
   * a, b and c are the rows of byLane, and v + i x is byRow[0][q]. Out may be the echo.
   */
  void cancel(
      Batch echo,
      Batch sent,
      ComplexMatrix scene,
      int row,
      Batch reference,
      ComplexMatrix byRow,
      Batch byLane,
      Batch out);

  /** Sets out[q] to (weights · Re(byRow[0][q]) |reference[q]|², share · |other[q]|²). */
  void powers(
      Batch reference, float[] weights, ComplexMatrix byRow, float share, Batch other, Batch out);

  /**
   * Adds each row's sum over the lanes to I, Q pairs, which have room for a vector more. It sums
   * neighbours first, and spoils the batch.
   */
  void fold(Batch batch, int rows, float[] pairs);
}
