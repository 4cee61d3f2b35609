package periscope.tracking.fusion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;

/**
 * One Kalman filter over the small biases of all masts, which gaps between their tracks measure.
 */
final class BiasFilter {
  static final int HEADING_RAD = 0;
  static final int X_M = 1;
  static final int Y_M = 2;
  static final int RANGE_M = 3;
  private static final int TERMS = 4;

  /** What a compass, a phone's GPS and uncalibrated cables are good for. */
  private static final double[] PRIOR_SIGMAS = {Math.toRadians(2), 2, 2, 2};

  /**
   * A mast may settle or be knocked: this long brings back the doubt that there was at the start.
   */
  private static final double FORGETTING_S = 86_400;

  private final DMatrixRMaj mean;
  private final DMatrixRMaj covariance;
  private OptionalLong agedNs = OptionalLong.empty();

  BiasFilter(int masts) {
    mean = new DMatrixRMaj(TERMS * masts, 1);
    covariance = prior(masts).getDDRM();
  }

  /** Returns the covariance of so many masts' biases before anything is learned. */
  static SimpleMatrix prior(int masts) {
    return SimpleMatrix.diag(
        IntStream.range(0, TERMS * masts).mapToDouble(BiasFilter::priorVariance).toArray());
  }

  double mean(int mast, int term) {
    return mean.get(mast * TERMS + term);
  }

  double variance(int mast, int term) {
    return covariance.get(mast * TERMS + term, mast * TERMS + term);
  }

  List<Double> means() {
    return Arrays.stream(mean.data).boxed().toList();
  }

  /** Returns the covariance's lower triangle, row by row. */
  List<Double> triangle() {
    var triangle = new ArrayList<Double>();
    for (int i = 0; i < mean.numRows; i++) {
      for (int j = 0; j <= i; j++) {
        triangle.add(covariance.get(i, j));
      }
    }
    return triangle;
  }

  /** Takes an earlier state, and each mast's index in it, or −1 for a mast that is new. */
  void recall(List<Double> means, List<Double> triangle, int[] was) {
    for (int i = 0; i < mean.numRows; i++) {
      if (was[i / TERMS] < 0) {
        continue;
      }
      int row = was[i / TERMS] * TERMS + i % TERMS;
      mean.set(i, means.get(row));
      for (int j = 0; j < mean.numRows; j++) {
        int column = was[j / TERMS] * TERMS + j % TERMS;
        int high = Math.max(row, column);
        covariance.set(
            i, j, column < 0 ? 0 : triangle.get(high * (high + 1) / 2 + Math.min(row, column)));
      }
    }
  }

  /** Puts a mast back to its prior. */
  void forget(int mast) {
    for (int i = mast * TERMS; i < (mast + 1) * TERMS; i++) {
      mean.set(i, 0);
      for (int j = 0; j < mean.numRows; j++) {
        covariance.set(i, j, i == j ? priorVariance(i) : 0);
        covariance.set(j, i, covariance.get(i, j));
      }
    }
  }

  Difference difference(int mast, PlacedTrack one, int other, PlacedTrack theirs) {
    return new Difference(mast, one, other, theirs);
  }

  void learn(Difference difference, long timeNs) {
    double forgotten = Math.min(1, Math.abs(timeNs - agedNs.orElse(timeNs)) * 1e-9 / FORGETTING_S);
    agedNs = OptionalLong.of(timeNs);
    int[] all = IntStream.range(0, mean.numRows).toArray();
    SimpleMatrix cross =
        part(covariance, all, difference.terms).mult(difference.jacobian.transpose());
    SimpleMatrix gain = cross.mult(difference.spread.invert());
    CommonOps_DDRM.multAdd(gain.getDDRM(), difference.innovation.getDDRM(), mean);
    CommonOps_DDRM.multAdd(-1, gain.getDDRM(), cross.transpose().getDDRM(), covariance);
    for (int i : all) {
      covariance.add(i, i, forgotten * Math.max(0, priorVariance(i) - covariance.get(i, i)));
    }
  }

  /** The gap between two masts' tracks, as a measurement of their eight biases. */
  final class Difference {
    private final int[] terms;
    private final SimpleMatrix gapM;
    private final SimpleMatrix noise;
    private final SimpleMatrix jacobian;
    private final SimpleMatrix innovation;
    private final SimpleMatrix spread;

    private Difference(int mast, PlacedTrack one, int other, PlacedTrack theirs) {
      terms =
          IntStream.range(0, 2 * TERMS)
              .map(i -> (i < TERMS ? mast : other) * TERMS + i % TERMS)
              .toArray();
      gapM = one.gapTo(theirs);
      noise = one.covariance().plus(theirs.covariance());
      jacobian = one.byBias().concatColumns(theirs.byBias().negative());
      innovation = gapM.minus(jacobian.mult(part(mean, terms, new int[1])));
      spread = noise.plus(jacobian.mult(part(covariance, terms, terms)).mult(jacobian.transpose()));
    }

    /** Returns the chi-square of what the biases do not explain. */
    double distance() {
      return PlacedTrack.distance(innovation, spread);
    }

    /** Returns the log of how much likelier the gap is with the biases than without. */
    double evidence() {
      return logLikelihood(innovation, spread) - logLikelihood(gapM, noise);
    }
  }

  private static SimpleMatrix part(DMatrixRMaj whole, int[] rows, int[] columns) {
    return SimpleMatrix.wrap(
        CommonOps_DDRM.extract(whole, rows, rows.length, columns, columns.length, null));
  }

  private static double priorVariance(int term) {
    return Math.pow(PRIOR_SIGMAS[term % TERMS], 2);
  }

  private static double logLikelihood(SimpleMatrix off, SimpleMatrix spread) {
    return -(PlacedTrack.distance(off, spread) + Math.log(spread.determinant())) / 2;
  }
}
