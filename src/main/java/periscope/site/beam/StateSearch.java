package periscope.site.beam;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;

/**
 * Optimises over the states of a discrete surface themselves.
 *
 * <p>It changes one element at a time while that raises the objective, then shakes a few elements
 * and climbs again. The gradient says which changes are worth an evaluation.
 */
final class StateSearch {
  private static final int SHAKEN_ELEMENTS = 4;
  private static final int MOST_STARTS = 4;

  private final DesignProblem problem;
  private final double beta;
  private final double[] stateResponses;
  private final SplittableRandom random = new SplittableRandom(1);
  private int evaluationsLeft;

  private record Outcome(SurfacePattern pattern, double value) {}

  private record Move(int element, int state, double promise) {}

  StateSearch(DesignProblem problem, double beta, int evaluations) {
    this.problem = problem;
    this.beta = beta;
    this.evaluationsLeft = evaluations;
    stateResponses =
        SurfacePattern.ofStates(
                IntStream.range(0, problem.states().size()).toArray(), problem.states())
            .response();
  }

  /** Returns the best pattern that it finds from the given ones, which come best first. */
  SurfacePattern improve(List<SurfacePattern> starts) {
    Outcome best = climb(starts.get(0).states());
    for (int attempt = 1; evaluationsLeft > 0; attempt++) {
      Outcome next =
          climb(
              attempt < Math.min(MOST_STARTS, starts.size())
                  ? starts.get(attempt).states()
                  : shaken(best.pattern()));
      best = next.value() > best.value() ? next : best;
    }
    return best.pattern();
  }

  private int[] shaken(SurfacePattern pattern) {
    int[] states = pattern.states();
    int count = problem.states().size();
    for (int i = 0; i < SHAKEN_ELEMENTS; i++) {
      int element = random.nextInt(states.length);
      states[element] = Math.floorMod(states[element] + (random.nextBoolean() ? 1 : -1), count);
    }
    return states;
  }

  private Outcome climb(int[] states) {
    SurfacePattern pattern = SurfacePattern.ofStates(states, problem.states());
    ZMatrixRMaj[] covariance = problem.excitation().covariance(problem.matchedFeeds(pattern));
    double[] response = pattern.response();
    double value;
    boolean moved;
    do {
      moved = false;
      evaluationsLeft--;
      value = problem.coarse().valueWithGradient(response, covariance, beta);
      for (Move move : promisingMoves(response)) {
        if (evaluationsLeft-- <= 0) {
          break;
        }
        put(response, move.element(), move.state());
        double tried = problem.coarse().value(response, covariance, beta);
        if (tried > value) {
          value = tried;
          states[move.element()] = move.state();
          moved = true;
        }
        put(response, move.element(), states[move.element()]);
      }
    } while (moved);
    return new Outcome(SurfacePattern.ofStates(states, problem.states()), value);
  }

  /** Returns for each element its best change to first order, the better half only, best first. */
  private List<Move> promisingMoves(double[] response) {
    double[] gradient = problem.coarse().responseGradient();
    var moves = new ArrayList<Move>();
    for (int i = 0; i < response.length; i += 2) {
      Move best = new Move(i / 2, 0, Double.NEGATIVE_INFINITY);
      for (int k = 0; k < stateResponses.length; k += 2) {
        double re = stateResponses[k] - response[i];
        double im = stateResponses[k + 1] - response[i + 1];
        double squared = re * re + im * im;
        // Curvature costs with the square of the change, so small changes are preferred.
        double promise = (gradient[i] * re + gradient[i + 1] * im) / squared;
        if (squared > 1e-12 && promise > best.promise()) {
          best = new Move(i / 2, k / 2, promise);
        }
      }
      moves.add(best);
    }
    moves.sort(Comparator.comparingDouble(move -> -move.promise()));
    return moves.subList(0, (moves.size() + 1) / 2);
  }

  private void put(double[] response, int element, int state) {
    response[2 * element] = stateResponses[2 * state];
    response[2 * element + 1] = stateResponses[2 * state + 1];
  }
}
