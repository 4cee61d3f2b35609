package periscope.detection;

import periscope.dsp.ComplexMatrix;
import periscope.site.Axis;
import periscope.site.Site;

/**
 * The cells of a range-Doppler map, stored as [range rate][range].
 *
 * @param rangeBorder 1 if each end has an extra cell that helps to interpolate and is never a plot
 * @param keystone whether the fastest echo crosses so many range cells in a CPI that it is followed
 */
public record MapGrid(
    Axis rangeM,
    Axis rateMps,
    int rangeBorder,
    int rateBorder,
    double rangeResolutionM,
    double rateResolutionMps,
    boolean keystone) {
  /**
   * At this spacing a target between cells loses at most 1 dB on each axis before interpolation.
   */
  private static final double WIDEST_STEP_IN_RESOLUTIONS = 0.55;

  /** In cells. A walk of one loses 1.2 dB, and only the grid's very fastest echo has it. */
  private static final double HARMLESS_WALK = 1;

  /** The paper's detector uses the configured grid; the others refine it where it is coarse. */
  public static MapGrid of(Site site, DetectorSettings settings) {
    Axis ranges = site.scan().rangeM();
    Axis rates = site.scan().rateMps();
    double broadening = settings.adaptive() ? settings.taper().broadening() : 1;
    double rangeResolution = site.radio().rangeResolutionM() * broadening;
    double rateResolution = site.radio().rateResolutionMps() * broadening;
    if (settings.method() == DetectorSettings.Method.PAPER) {
      return new MapGrid(ranges, rates, 0, 0, rangeResolution, rateResolution, false);
    }
    return new MapGrid(
        refined(ranges, rangeResolution),
        refined(rates, rateResolution),
        ranges.steps() > 1 ? 1 : 0,
        rates.steps() > 1 ? 1 : 0,
        rangeResolution,
        rateResolution,
        settings.adaptive()
            && site.radio().walkInCells(Math.max(-rates.from(), rates.to())) > HARMLESS_WALK);
  }

  private static Axis refined(Axis axis, double resolution) {
    if (axis.steps() == 1) {
      return axis;
    }
    int intervals =
        Math.max(
            axis.steps() - 1,
            (int) Math.ceil(axis.span() / (WIDEST_STEP_IN_RESOLUTIONS * resolution)));
    double step = axis.span() / intervals;
    return new Axis(axis.from() - step, axis.to() + step, intervals + 3);
  }

  public int cells() {
    return rangeM.steps() * rateMps.steps();
  }

  /** Returns an array for a map, with room after the last cell for the kernels' whole vectors. */
  float[] newMap() {
    return new float[cells() + ComplexMatrix.WIDEST_VECTOR];
  }

  /** Returns how many cells of range make one of resolution, and at least 1. */
  int rangeStride() {
    return stride(rangeM, rangeResolutionM);
  }

  int rateStride() {
    return stride(rateMps, rateResolutionMps);
  }

  private static int stride(Axis axis, double resolution) {
    return axis.steps() == 1
        ? 1
        : (int) Math.max(1, Math.min(axis.steps(), Math.round(resolution / axis.step())));
  }

  /** Says whether a range rate cannot be told from standing still. */
  boolean nearlyStill(double rate) {
    return Math.abs(rate) < 0.75 * rateResolutionMps;
  }

  /** Says whether no neighbour along an axis exceeds a cell, which must not lie on the border. */
  boolean isPeak(float[] values, int cell) {
    int row = rateBorder * rangeM.steps();
    return values[cell] >= Math.max(values[cell - rangeBorder], values[cell + rangeBorder])
        && values[cell] >= Math.max(values[cell - row], values[cell + row]);
  }
}
