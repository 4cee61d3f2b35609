package periscope.site.beam;

import java.util.ArrayList;
import java.util.List;

/** Limited-memory BFGS ascent with a backtracking line search. */
final class Lbfgs {

  /** The usual 3 to 20 pairs; the line search below is Armijo's, with its customary constant. */
  private static final int MEMORY = 12;

  private static final int MOST_HALVINGS = 12;
  private static final double SUFFICIENT_RISE = 1e-4;
  private static final double FIRST_STEP = 0.1;

  /** A function to maximise. */
  interface Differentiable {
    /** Returns the value at a point, and fills in the gradient. */
    double at(double[] point, double[] gradient);
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
  private record Curvature(double[] step, double[] fall, double product) {}

  private Lbfgs() {}

  /** Climbs until a few steps in a row each gain less than the tolerance, and returns the point. */
  static double[] maximize(
      Differentiable function, double[] start, int mostSteps, double tolerance) {
    var history = new ArrayList<Curvature>();
    double[] point = start;
    var gradient = new double[point.length];
    double value = function.at(point, gradient);
    for (int step = 0, stalled = 0; step < mostSteps && stalled < 4; step++) {
      double[] direction = direction(gradient, history);
      double slope = Matrices.dot(direction, gradient);
      var nextGradient = new double[point.length];
      double[] next = point;
      double nextValue = value;
      boolean rose = false;
      for (int halving = 0; halving < MOST_HALVINGS && !rose && slope > 0; halving++) {
        double length = Math.scalb(1.0, -halving);
        next = plus(point, length, direction);
        nextValue = function.at(next, nextGradient);
        rose = nextValue >= value + SUFFICIENT_RISE * length * slope;
      }
      if (!rose) {
        if (history.isEmpty()) {
          break;
        }
        history.clear();
        continue;
      }
      remember(history, plus(next, -1, point), plus(gradient, -1, nextGradient));
      stalled = nextValue - value < tolerance ? stalled + 1 : 0;
      point = next;
      gradient = nextGradient;
      value = nextValue;
    }
    return point;
  }

  private static void remember(List<Curvature> history, double[] step, double[] fall) {
    double product = Matrices.dot(step, fall);
    if (product > 1e-12) {
      history.add(new Curvature(step, fall, product));
      if (history.size() > MEMORY) {
        history.remove(0);
      }
    }
  }

  private static double[] direction(double[] gradient, List<Curvature> history) {
    var origin = new double[gradient.length];
    if (history.isEmpty()) {
      return plus(
          origin, FIRST_STEP / (Math.sqrt(Matrices.dot(gradient, gradient)) + 1e-12), gradient);
    }
    double[] direction = gradient;
    var along = new double[history.size()];
    for (int i = history.size() - 1; i >= 0; i--) {
      along[i] = Matrices.dot(history.get(i).step(), direction) / history.get(i).product();
      direction = plus(direction, -along[i], history.get(i).fall());
    }
    Curvature newest = history.get(history.size() - 1);
    direction =
        plus(origin, newest.product() / Matrices.dot(newest.fall(), newest.fall()), direction);
    for (int i = 0; i < history.size(); i++) {
      Curvature pair = history.get(i);
      direction =
          plus(
              direction,
              along[i] - Matrices.dot(pair.fall(), direction) / pair.product(),
              pair.step());
    }
    return direction;
  }

  private static double[] plus(double[] a, double factor, double[] b) {
    var sum = new double[a.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = a[i] + factor * b[i];
    }
    return sum;
  }
}
