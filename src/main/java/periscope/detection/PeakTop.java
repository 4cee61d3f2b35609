package periscope.detection;

import java.util.function.IntToDoubleFunction;
import periscope.dsp.Parabola;

/** Where between the cells a peak lies, and how high it is there. The results are in fields. */
final class PeakTop {
  double rangeM;
  double rateMps;
  double power;

  private final MapGrid grid;
  private final int ranges;
  private final int rangeStep;
  private final int rateStep;

  PeakTop(MapGrid grid) {
    this.grid = grid;
    ranges = grid.rangeM().steps();
    rangeStep = grid.rangeBorder();
    rateStep = grid.rateBorder() * ranges;
  }

  void atCentre(int cell, double cellPower) {
    int row = cell / ranges;
    rangeM = grid.rangeM().at(cell % ranges);
    rateMps = grid.rateMps().at(row);
    power = cellPower;
  }

  void interpolate(float[] map, int cell) {
    interpolate(
        cell,
        map[cell],
        map[cell - rangeStep],
        map[cell + rangeStep],
        map[cell - rateStep],
        map[cell + rateStep]);
  }

  /**
   * Finds the peak of some powers at a cell, or one step from it on each axis. Says whether there
   * is one.
   */
  boolean climb(IntToDoubleFunction powers, int from) {
    int cell = from;
    for (int steps = 0; steps < 2 && inside(cell); steps++) {
      double own = powers.applyAsDouble(cell);
      double nearer = powers.applyAsDouble(cell - rangeStep);
      double farther = powers.applyAsDouble(cell + rangeStep);
      double slower = powers.applyAsDouble(cell - rateStep);
      double faster = powers.applyAsDouble(cell + rateStep);
      int way = uphill(nearer, own, farther) * rangeStep + uphill(slower, own, faster) * rateStep;
      if (way == 0) {
        interpolate(cell, own, nearer, farther, slower, faster);
        return true;
      }
      cell += way;
    }
    return false;
  }

  private static int uphill(double before, double own, double after) {
    return own >= Math.max(before, after) ? 0 : after > before ? 1 : -1;
  }

  private boolean inside(int cell) {
    return cell >= rateStep
        && cell < grid.cells() - rateStep
        && cell % ranges >= rangeStep
        && cell % ranges < ranges - rangeStep;
  }

  /** The main lobe is closer to a parabola in amplitude than in power. */
  private void interpolate(
      int cell,
      double own,
      double nearerPower,
      double fartherPower,
      double slowerPower,
      double fasterPower) {
    double amplitude = Math.sqrt(own);
    double nearer = Math.sqrt(nearerPower);
    double farther = Math.sqrt(fartherPower);
    double slower = Math.sqrt(slowerPower);
    double faster = Math.sqrt(fasterPower);
    double rangeOffset = Parabola.offset(nearer, amplitude, farther);
    double rateOffset = Parabola.offset(slower, amplitude, faster);
    int row = cell / ranges;
    rangeM = grid.rangeM().at(cell % ranges + rangeOffset);
    rateMps = grid.rateMps().at(row + rateOffset);
    double height =
        amplitude
            + Parabola.rise(nearer, farther, rangeOffset)
            + Parabola.rise(slower, faster, rateOffset);
    power = height * height;
  }
}
