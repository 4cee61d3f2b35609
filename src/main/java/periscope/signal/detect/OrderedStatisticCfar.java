package periscope.signal.detect;

import periscope.signal.dsp.Quantiles;

/**
 * Estimates the level around a peak from its neighbours in range, and from those in range rate
 * (ordered-statistic CFAR; Rohling, 1983). The higher of the two counts.
 *
 * <p>It works on the contrast, so it only has to find what the clutter map cannot know: a level
 * that comes and goes, such as the multipath behind a mover. Where the neighbours look like noise
 * the level is 1, so clean air pays no CFAR loss. The results are in fields.
 */
final class OrderedStatisticCfar {
  // The training cells lie so many resolution cells to each side; the nearer ones hold the main
  // lobe.
  private static final int NEAREST = 2;
  private static final int FARTHEST = 7;

  /** With fewer, a second target would set the level. */
  private static final int FEWEST_CELLS = 6;

  /** Just over half, so that a level on one side alone counts, and a few other targets do not. */
  private static final double QUANTILE = 0.6;

  /** Noise has 40% of six to twelve cells above this in at most 3 of 1000 peaks. */
  private static final float RAISED = 2.9f;

  /** Where this share of the peaks lies in raised levels, lesser rises are taken for real too. */
  private static final double RESTLESS = 0.03;

  private static final double PEAKS_REMEMBERED = 300;

  /** Keeps the share from decaying into subnormal numbers, which are slow. */
  private static final double NEGLIGIBLE = 1e-9;

  /** The level, against the clutter map's. */
  double level;

  /** How many cells a cell-averaging CFAR would need to know it as well; 0 where it is 1. */
  double cells;

  /** Whether the neighbours are louder than noise can be. */
  private boolean diffuse;

  private double diffuseShare;

  private final MapGrid grid;
  private final float[] training = new float[2 * (FARTHEST - NEAREST + 1)];

  OrderedStatisticCfar(MapGrid grid) {
    this.grid = grid;
  }

  /** A rotor's lines are no level, so along range rate it looks only if asked to. */
  void estimate(float[] contrast, int cell, boolean alongRate) {
    int ranges = grid.rangeM().steps();
    level = 1;
    cells = 0;
    diffuse = false;
    along(contrast, cell, cell % ranges, ranges, grid.rangeStride(), 1);
    if (alongRate) {
      along(contrast, cell, cell / ranges, grid.rateMps().steps(), grid.rateStride(), ranges);
    }
    diffuseShare += ((diffuse ? 1 : NEGLIGIBLE) - diffuseShare) / PEAKS_REMEMBERED;
  }

  /**
   * Returns the statistic that would be as rare in known noise as this one is over the estimate.
   */
  double asIfKnown(double statistic) {
    return cells == 0 ? statistic : cells * Math.log1p(statistic / cells);
  }

  private void along(float[] contrast, int cell, int index, int length, int stride, int pitch) {
    int count = 0;
    int raised = 0;
    for (int away = NEAREST * stride; away <= FARTHEST * stride; away += stride) {
      for (int step = -away; step <= away; step += 2 * away) {
        if (index + step >= 0 && index + step < length) {
          training[count] = contrast[cell + step * pitch];
          raised += training[count++] > RAISED ? 1 : 0;
        }
      }
    }
    if (count < FEWEST_CELLS) {
      return;
    }
    boolean standsOut = raised >= count - (int) (QUANTILE * count);
    diffuse |= standsOut;
    if (!standsOut && diffuseShare < RESTLESS) {
      return;
    }
    double estimate = Quantiles.of(training, count, QUANTILE) / -Math.log1p(-QUANTILE);
    if (estimate > level) {
      level = estimate;
      cells = QUANTILE * count;
    }
  }
}
