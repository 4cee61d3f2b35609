package periscope.dsp;

import java.util.Arrays;

/** Weights that trade a wider main lobe and some sensitivity for lower sidelobes. */
public enum Taper {
  NONE(0, 1),
  HAMMING(0.46, 1.47),
  HANN(0.5, 1.63);

  private final double depth;
  private final double broadening;

  Taper(double depth, double broadening) {
    this.depth = depth;
    this.broadening = broadening;
  }

  /** Returns weights that are all above zero and have a mean square of 1. */
  public double[] weights(int count) {
    var weights = new double[count];
    Arrays.setAll(weights, i -> 1 - depth - depth * Math.cos(2 * Math.PI * (i + 1) / (count + 1)));
    double rms = Math.sqrt(Arrays.stream(weights).map(w -> w * w).sum() / count);
    return Arrays.stream(weights).map(w -> w / rms).toArray();
  }

  /** Returns the same shape with a mean of 1, which leaves a point echo's amplitude as it is. */
  public double[] weightsOfMeanOne(int count) {
    double[] weights = weights(count);
    double mean = Arrays.stream(weights).average().orElseThrow();
    return Arrays.stream(weights).map(w -> w / mean).toArray();
  }

  /** Returns the main lobe's width over that of equal weights. */
  public double broadening() {
    return broadening;
  }
}
