package periscope.dsp;

/**
 * A spectrum on any even grid: X_k = Σ_n weights[n] x_n exp(i (firstRad + k stepRad) (n − middle)).
 *
 * @param weights one for each input
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Zoom(double[] weights, double firstRad, double stepRad, int outputs) {
  /** Takes up to 16 neighbouring columns or rows through the transform. Not thread-safe. */
  interface Block {
    void columns(ComplexMatrix in, int inColumn, int width, ComplexMatrix out, int outColumn);

    void rows(ComplexMatrix in, int first, int count, ComplexMatrix out);
  }

  /** The ways to compute it. They differ only by rounding. */
  public enum Method {
    MATRIX_PRODUCT,
    CHIRP_Z
  }

  int inputs() {
    return weights.length;
  }

  double middle() {
    return (weights.length - 1) / 2.0;
  }

  public Method cheapest() {
    return MirroredProduct.cycles(this) <= ChirpZ.cycles(this)
        ? Method.MATRIX_PRODUCT
        : Method.CHIRP_Z;
  }

  /**
   * Returns about how many processor cycles the cheapest method takes for one vector of signals.
   */
  public double cycles() {
    return Math.min(MirroredProduct.cycles(this), ChirpZ.cycles(this));
  }
}
