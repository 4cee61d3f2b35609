package periscope.site.beam;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;

/**
 * The {@code paper} method: under one fixed penalty weight, projected gradient ascent on ω and on
 * the radar columns in turn. Each step is shortened until it meets Armijo's condition, so the
 * objective never falls.
 */
final class PaperSolver {
  /**
   * The paper does not give its weight. With this one, plain gradient steps still get somewhere.
   */
  private static final double BETA = 0.02;

  /** The paper leaves these open. They are the customary ones for an Armijo search. */
  private static final int MOST_ROUNDS = 400;

  private static final int MOST_HALVINGS = 20;
  private static final double SUFFICIENT_RISE = 1e-4;
  private static final double TOLERANCE = 1e-5;

  private final DesignProblem problem;
  private final Objective objective;
  private final boolean movePhases;
  private SurfacePattern pattern;
  private List<ZMatrixRMaj> feeds;
  private double value;
  private double phaseStep = 1;
  private double columnStep = 1;

  PaperSolver(DesignProblem problem, Candidate start, boolean movePhases) {
    this.problem = problem;
    this.objective = problem.coarse();
    this.movePhases = movePhases;
    pattern = start.pattern();
    feeds = unitColumns(start.feeds());
  }

  Candidate solve() {
    double before = Double.NEGATIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS && round() > before + TOLERANCE; round++) {
      before = value;
    }
    return problem.judge(pattern, feeds, BETA);
  }

  /** Takes one step on ω and one on the radar columns, and returns the objective. */
  double round() {
    if (movePhases) {
      stepPhases();
    }
    stepColumns();
    return value;
  }

  private void stepPhases() {
    double[] response = pattern.response();
    ZMatrixRMaj[] covariance = problem.excitation().covariance(feeds);
    value = objective.valueWithGradient(response, covariance, BETA);
    double[] gradient = objective.responseGradient();
    // On a discrete surface a short step changes nothing, so every search starts long.
    double step =
        problem.states().isEmpty()
            ? 2 * phaseStep
            : 1e3 / Math.sqrt(Matrices.dot(gradient, gradient) + 1e-12);
    for (int halving = 0; halving < MOST_HALVINGS; halving++, step /= 2) {
      SurfacePattern next = projected(response, step, gradient);
      double[] nextResponse = next.response();
      double promised = Matrices.dot(gradient, nextResponse) - Matrices.dot(gradient, response);
      if (accepts(objective.value(nextResponse, covariance, BETA), promised)) {
        pattern = next;
        phaseStep = step;
        return;
      }
    }
  }

  private SurfacePattern projected(double[] response, double step, double[] gradient) {
    var phases = new double[response.length / 2];
    Arrays.setAll(
        phases,
        i ->
            Math.atan2(
                response[2 * i + 1] + step * gradient[2 * i + 1],
                response[2 * i] + step * gradient[2 * i]));
    return problem.states().isEmpty()
        ? SurfacePattern.ofPhases(phases)
        : SurfacePattern.nearest(phases, problem.states());
  }

  private void stepColumns() {
    Excitation excitation = problem.excitation();
    double[] response = pattern.response();
    value = objective.valueWithGradient(response, excitation.covariance(feeds), BETA);
    var gradients = new ArrayList<ZMatrixRMaj>();
    double slope = 0;
    for (int tone = 0; tone < feeds.size(); tone++) {
      ZMatrixRMaj byCovariance =
          objective.covarianceGradient(problem.aperture().tones.get(tone).band());
      gradients.add(excitation.columnGradient(tone, feeds.get(tone), byCovariance));
      slope +=
          Matrices.dot(
              gradients.get(tone).data,
              excitation.feedGradient(tone, feeds.get(tone), byCovariance).data);
    }
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
      double step = Math.scalb(columnStep, 1 - halving);
      List<ZMatrixRMaj> next =
          unitColumns(
              IntStream.range(0, feeds.size())
                  .mapToObj(tone -> Matrices.plus(feeds.get(tone), step, gradients.get(tone)))
                  .toList());
      if (accepts(objective.value(response, excitation.covariance(next), BETA), step * slope)) {
        feeds = next;
        columnStep = step;
        return;
      }
    }
  }

  private boolean accepts(double tried, double promised) {
    if (tried > value + SUFFICIENT_RISE * Math.max(0, promised)) {
      value = tried;
      return true;
    }
    return false;
  }

  private List<ZMatrixRMaj> unitColumns(List<ZMatrixRMaj> some) {
    return IntStream.range(0, some.size())
        .mapToObj(
            tone ->
                Matrices.scaled(
                    some.get(tone), 1 / problem.excitation().columnNorm(tone, some.get(tone))))
        .toList();
  }
}
