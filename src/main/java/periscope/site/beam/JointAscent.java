package periscope.site.beam;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;

/** One quasi-Newton climb over the phases and each band's feed, or over the feeds alone. */
final class JointAscent implements Lbfgs.Differentiable {

  /** Each round of the penalty starts from the last, so it need not converge fully. */
  private static final int MOST_STEPS = 90;

  private static final double TOLERANCE = 1e-4;

  private final DesignProblem problem;
  private final Objective objective;
  private final Candidate start;
  private final double beta;

  /** The point holds this many phases, then the feeds as I, Q pairs. */
  private final int phases;

  JointAscent(
      DesignProblem problem,
      Objective objective,
      Candidate start,
      double beta,
      boolean movePhases) {
    this.problem = problem;
    this.objective = objective;
    this.start = start;
    this.beta = beta;
    this.phases = movePhases ? problem.aperture().panel.size() : 0;
  }

  Candidate climb() {
    double[] top = Lbfgs.maximize(this, startingPoint(), MOST_STEPS, TOLERANCE);
    return problem.judge(pattern(top), feeds(top), beta);
  }

  double[] startingPoint() {
    double[] point =
        Arrays.copyOf(
            Arrays.copyOf(start.pattern().phasesRad(), phases),
            feedOffset(problem.aperture().bands.size()));
    for (int tone = 0; tone < start.feeds().size(); tone++) {
      double[] feed =
          Matrices.scaled(
                  start.feeds().get(tone),
                  1 / Math.max(Matrices.norm(start.feeds().get(tone)), Double.MIN_NORMAL))
              .data;
      System.arraycopy(
          feed, 0, point, feedOffset(problem.aperture().tones.get(tone).band()), feed.length);
    }
    return point;
  }

  @Override
  public double at(double[] point, double[] gradient) {
    double[] response = pattern(point).response();
    List<ZMatrixRMaj> feeds = feeds(point);
    double value =
        objective.valueWithGradient(response, problem.excitation().covariance(feeds), beta);
    Arrays.fill(gradient, 0);
    double[] byResponse = objective.responseGradient();
    for (int i = 0; i < phases; i++) {
      gradient[i] =
          byResponse[2 * i + 1] * response[2 * i] - byResponse[2 * i] * response[2 * i + 1];
    }
    for (int tone = 0; tone < feeds.size(); tone++) {
      int band = problem.aperture().tones.get(tone).band();
      double[] byFeed =
          problem
              .excitation()
              .feedGradient(tone, feeds.get(tone), objective.covarianceGradient(band))
              .data;
      int offset = feedOffset(band);
      for (int i = 0; i < byFeed.length; i++) {
        gradient[offset + i] += byFeed[i];
      }
    }
    return value;
  }

  private SurfacePattern pattern(double[] point) {
    return phases == 0 ? start.pattern() : SurfacePattern.ofPhases(Arrays.copyOf(point, phases));
  }

  private List<ZMatrixRMaj> feeds(double[] point) {
    List<ZMatrixRMaj> byBand =
        IntStream.range(0, problem.aperture().bands.size())
            .mapToObj(
                band ->
                    Matrices.column(
                        Arrays.copyOfRange(point, feedOffset(band), feedOffset(band + 1))))
            .toList();
    return problem.aperture().tones.stream().map(tone -> byBand.get(tone.band())).toList();
  }

  private int feedOffset(int band) {
    int offset = phases;
    for (int i = 0; i < band; i++) {
      offset += 2 * problem.aperture().bands.get(i).transmitModes().numCols;
    }
    return offset;
  }
}
