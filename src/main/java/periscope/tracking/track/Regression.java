package periscope.tracking.track;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import periscope.detection.Plot;

/** Smooths a trajectory: a polynomial in time for each coordinate, by weighted least squares. */
final class Regression {
  private Regression() {}

  /**
   * Returns the state at a time. Speed and acceleration limits tame the fit where plots are few.
   */
  static PolarState smooth(List<Plot> plots, long timeNs, TrackerSettings limits) {
    double[] scales = {limits.maxSpeedMps() / 2, limits.maxAccelerationMps2() / 2};
    double degreesPerMetre = Math.toDegrees(1 / Math.max(plots.get(0).rangeM(), 1e-3));
    double[] angleScales = {scales[0] / 2 * degreesPerMetre, scales[1] * degreesPerMetre};
    return new PolarState(
        fit(plots, timeNs, Plot::rangeM, Plot::rangeSigmaM, scales),
        fit(plots, timeNs, Plot::azimuthDeg, Plot::azimuthSigmaDeg, angleScales),
        fit(plots, timeNs, Plot::elevationDeg, Plot::elevationSigmaDeg, angleScales));
  }

  private static PolarState.Coordinate fit(
      List<Plot> plots,
      long timeNs,
      ToDoubleFunction<Plot> value,
      ToDoubleFunction<Plot> sigma,
      double[] scales) {
    DMatrixRMaj normal = CommonOps_DDRM.diag(0, Math.pow(scales[0], -2), Math.pow(scales[1], -2));
    double meanStatistic = plots.stream().mapToDouble(Plot::statistic).average().orElseThrow();
    var moments = new DMatrixRMaj(3, 1);
    for (Plot plot : plots) {
      double t = (plot.timeNs() - timeNs) * 1e-9;
      double[] powers = {1, t, t * t / 2};
      // A weak plot is the likelier to be noise that the trajectory picked up.
      double weight = Math.pow(sigma.applyAsDouble(plot), -2) * plot.statistic() / meanStatistic;
      for (int i = 0; i < 3; i++) {
        moments.add(i, 0, weight * powers[i] * value.applyAsDouble(plot));
        for (int j = 0; j < 3; j++) {
          normal.add(i, j, weight * powers[i] * powers[j]);
        }
      }
    }
    CommonOps_DDRM.invert(normal);
    DMatrixRMaj terms = CommonOps_DDRM.mult(normal, moments, null);
    // A target that stays in one cell has the same error in every plot, and averaging cannot help.
    boolean oneCell =
        plots.stream()
            .allMatch(plot -> value.applyAsDouble(plot) == value.applyAsDouble(plots.get(0)));
    double floor = oneCell ? Math.pow(sigma.applyAsDouble(plots.get(0)), 2) : 0;
    return new PolarState.Coordinate(
        terms.get(0), terms.get(1), Math.max(normal.get(0, 0), floor), normal.get(1, 1));
  }
}
