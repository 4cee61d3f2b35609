package periscope.detection;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import periscope.site.Direction;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Estimates one angle of a clear plot from its amplitudes in three of a surface's beams, by maximum
 * likelihood.
 *
 * <p>It goes by the patterns that the plan really has. Optimised beams peak up to two degrees from
 * where they point and differ in gain, so nominal shapes would bias it. The results are in fields.
 */
final class BeamComparison {
  /** Angles that are tried, from one neighbouring beam's centre to the other's. */
  private static final int ANGLES = 49;

  /** Stronger plots count as this strong: a target also moves from one beam's CPI to the next. */
  private static final double STRONGEST = 1000;

  /** Angles that are this much less likely, in log odds, count for nothing. */
  private static final double NEGLIGIBLE = 10;

  double angleDeg;
  double sigmaDeg;

  private final Site site;
  private final BeamShapes shapes;
  private final boolean azimuth;
  private final double spacingDeg;
  private final List<Double> angles;
  private final int stride;

  /** For each beam and angle: the three amplitudes, as a vector of length 1. */
  private final float[][] responses;

  /** The plan that each table was made from. */
  private final @Nullable BeamPlan[] madeFrom;

  private final double[] fits = new double[ANGLES];

  BeamComparison(Site site, BeamShapes shapes, boolean azimuth) {
    this.site = site;
    this.shapes = shapes;
    this.azimuth = azimuth;
    angles = azimuth ? site.scan().azimuthsDeg() : site.scan().elevationsDeg();
    stride = azimuth ? 1 : site.scan().azimuthsDeg().size();
    spacingDeg = azimuth ? site.scan().azimuthSpacingDeg() : site.scan().elevationSpacingDeg();
    responses = new float[site.scan().beams()][3 * ANGLES];
    madeFrom = new BeamPlan[responses.length];
  }

  /** Takes the statistics of three beams in a row; 0 for one that does not exist. */
  void estimate(int beam, BeamPlan plan, double a0, double a1, double a2) {
    float[] response = table(beam, plan);
    double shrink = Math.min(1, STRONGEST / a1);
    // Noise adds a half to the square of an amplitude's mean.
    double m0 = Math.sqrt(Math.max(0, a0 - 0.5) * shrink);
    double m1 = Math.sqrt(Math.max(0, a1 - 0.5) * shrink);
    double m2 = Math.sqrt(Math.max(0, a2 - 0.5) * shrink);
    double best = 0;
    for (int i = 0; i < ANGLES; i++) {
      double along = m0 * response[3 * i] + m1 * response[3 * i + 1] + m2 * response[3 * i + 2];
      fits[i] = along * along;
      best = fits[i] > best ? fits[i] : best;
    }
    double sum = 0;
    double first = 0;
    double second = 0;
    for (int i = 0; i < ANGLES; i++) {
      double weight = best - fits[i] < NEGLIGIBLE ? Math.exp(fits[i] - best) : 0;
      sum += weight;
      first += weight * i;
      second += weight * i * i;
    }
    double mean = first / sum;
    angleDeg = angles.get(place(beam)) + offsetDeg(mean);
    sigmaDeg = 2 * spacingDeg / (ANGLES - 1) * Math.sqrt(second / sum - mean * mean + 0.25);
  }

  @SuppressWarnings("ReferenceEquality") // Plans are immutable, and comparing them is what costs.
  private float[] table(int beam, BeamPlan plan) {
    float[] response = responses[beam];
    if (madeFrom[beam] == plan) {
      return response;
    }
    madeFrom[beam] = plan;
    Direction centre = site.scan().direction(beam);
    Arrays.fill(response, 0);
    for (int side = 0; side < 3; side++) {
      if (place(beam) + side > 0 && place(beam) + side <= angles.size()) {
        ToDoubleFunction<Direction> gain =
            shapes.actual(plan.beams().get(beam + (side - 1) * stride), plan.shares());
        for (int i = 0; i < ANGLES; i++) {
          response[3 * i + side] =
              (float)
                  Math.sqrt(
                      gain.applyAsDouble(
                          new Direction(
                              centre.azimuthDeg() + (azimuth ? offsetDeg(i) : 0),
                              centre.elevationDeg() + (azimuth ? 0 : offsetDeg(i)))));
        }
      }
    }
    for (int i = 0; i < response.length; i += 3) {
      double length =
          Math.hypot(response[i], Math.hypot(response[i + 1], response[i + 2])) + Double.MIN_NORMAL;
      for (int side = 0; side < 3; side++) {
        response[i + side] = (float) (response[i + side] / length);
      }
    }
    return response;
  }

  private int place(int beam) {
    return beam / stride % angles.size();
  }

  private double offsetDeg(double index) {
    return spacingDeg * (2 * index / (ANGLES - 1) - 1);
  }
}
