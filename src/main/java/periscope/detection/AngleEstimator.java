package periscope.detection;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Estimates one angle of a plot from the same cell in the beams to either side, and adds their
 * energy to its evidence.
 *
 * <p>For a Swerling I target of SNR s that the beams see with gains g_b and unknown phases, the log
 * likelihood ratio is close to κ Σ g_b A_b + Σ ln I₀(2κ √(g₀ g_b A₀ A_b)) − ln(1 + sG), with G = Σ
 * g_b and κ = s / (1 + sG). It is weighed over a few angles around the beam. The results are in
 * fields.
 */
final class AngleEstimator {
  private static final int ANGLES = 9;
  private static final double REACH_IN_SPACINGS = 2.0 / 3;

  /**
   * Stronger plots count as this strong: beams differ from their nominal shape by more than that.
   */
  private static final double STRONGEST = 50;

  double angleDeg;
  double sigmaDeg;

  /** What the neighbours add to the evidence of the plot's own cell. */
  double extraEvidence;

  private final List<Double> beamsDeg;
  private final double spacingDeg;

  /** For each beam and angle: κg of the beam before, of itself and of the one after; ln(1 + sG). */
  private final float[][] terms;

  private final float[] ratios = new float[ANGLES];

  /** The gain is that of one beam, by the angle from its centre. */
  AngleEstimator(List<Double> beamsDeg, double spacingDeg, DoubleUnaryOperator gain) {
    this.beamsDeg = beamsDeg;
    int beams = beamsDeg.size();
    this.spacingDeg = spacingDeg;
    terms = new float[beams][4 * ANGLES];
    for (int beam = 0; beam < beams; beam++) {
      for (int i = 0; i < ANGLES; i++) {
        var gains = new double[3];
        for (int side = -1; side <= 1; side++) {
          boolean exists = beam + side >= 0 && beam + side < beams;
          gains[side + 1] =
              exists
                  ? gain.applyAsDouble(
                      beamsDeg.get(beam) + offsetDeg(i) - beamsDeg.get(beam + side))
                  : 0;
        }
        double spread = 1 + Evidence.SNR * (gains[0] + gains[1] + gains[2]);
        for (int side = 0; side < 3; side++) {
          terms[beam][4 * i + side] = (float) (Evidence.SNR * gains[side] / spread);
        }
        terms[beam][4 * i + 3] = (float) Math.log(spread);
      }
    }
  }

  int beams() {
    return beamsDeg.size();
  }

  /** Gives the beam's centre, for a plot whose neighbours tell nothing. */
  void centre(int beam, boolean neighbourLost) {
    angleDeg = beamsDeg.get(beam);
    // The target may then stand in the lost beam.
    sigmaDeg = spacingDeg * (neighbourLost ? 0.7 : 1 / Math.sqrt(12));
    extraEvidence = 0;
  }

  /** Takes the statistics of three beams in a row; 0 for one that does not exist. */
  void estimate(int beam, double before, double own, double after) {
    double shrink = Math.min(1, STRONGEST / own);
    float a0 = (float) (before * shrink);
    float a1 = (float) (own * shrink);
    float a2 = (float) (after * shrink);
    float[] term = terms[beam];
    float highest = Float.NEGATIVE_INFINITY;
    for (int i = 0; i < ANGLES; i++) {
      float e0 = term[4 * i] * a0;
      float e1 = term[4 * i + 1] * a1;
      float e2 = term[4 * i + 2] * a2;
      ratios[i] = e0 + e1 + e2 + logBessel(e0 * e1) + logBessel(e1 * e2) - term[4 * i + 3];
      highest = ratios[i] > highest ? ratios[i] : highest;
    }
    double sum = 0;
    double first = 0;
    double second = 0;
    for (int i = 0; i < ANGLES; i++) {
      double weight = decay(highest - ratios[i]);
      sum += weight;
      first += weight * i;
      second += weight * i * i;
    }
    double stepInSpacings = 2 * REACH_IN_SPACINGS / (ANGLES - 1);
    double mean = first / sum;
    angleDeg = beamsDeg.get(beam) + offsetDeg(mean);
    sigmaDeg = spacingDeg * stepInSpacings * Math.sqrt(second / sum - mean * mean + 0.25);
    extraEvidence = highest + Math.log(sum * stepInSpacings) - Evidence.ofCell(a1);
  }

  private double offsetDeg(double index) {
    return spacingDeg * REACH_IN_SPACINGS * (2 * index / (ANGLES - 1) - 1);
  }

  /** Returns ln I₀(2√x), to about 0.2. */
  private static float logBessel(float x) {
    return 2 * (float) Math.sqrt(x + 1) - 2;
  }

  /** Returns exp(−x) for x ≥ 0, to a few percent where it matters, at a fifth of the cost. */
  private static float decay(float x) {
    float root = 1 / (1 + x * (0.25f + x * (0.03125f + x * 0.0026f)));
    root *= root;
    return root * root;
  }
}
