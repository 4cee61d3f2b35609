package periscope.service.control;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import periscope.config.Goal;
import periscope.dsp.Decibels;
import periscope.formats.cache.Cache;
import periscope.service.pipeline.Processing;
import periscope.service.pipeline.RequiredSnr;
import periscope.site.Radio;
import periscope.site.beam.LinkBudget;

/**
 * Chooses the least share of the power that meets a goal. It belongs to one thread.
 *
 * <p>The share stays while the SNR lies in a band just above what the goal needs, so it does not
 * hunt.
 */
public final class ShareControl {
  /** The noise is known to 0.1 dB, and users who move change the gain by a few tenths. */
  private static final double BAND_DB = 1;

  /** The share is chosen to a thousandth. */
  private static final int STEPS = 1000;

  /**
   * A goal, with the SNR that it takes at its site.
   *
   * @param snrDb the mean in one scan, at a beam's centre
   */
  public record Need(Radio radio, Goal goal, double snrDb) {
    public static Need of(Processing processing, Goal goal) {
      double snrDb =
          Cache.ofUser()
              .number(
                  "the SNR that the goal needs",
                  List.of(processing, goal.pd()),
                  () -> RequiredSnr.db(processing, goal.pd()));
      return new Need(processing.site().radio(), goal, snrDb);
    }

    /** Returns the SNR to spare under a plan's {@link LinkBudget#gain}. */
    public double marginDb(double gain, double noiseW) {
      return LinkBudget.snrDb(radio, gain, goal.rcsM2(), goal.rangeM(), noiseW) - snrDb;
    }

    /** Returns the range out to which the goal's target is found. */
    public double coveredM(double gain, double noiseW) {
      return goal.rangeM() * Decibels.toPower(marginDb(gain, noiseW) / 4);
    }
  }

  private final Need need;

  /** The share that gave the most gain, when that last fell short. */
  private double bestShare = Double.NaN;

  public ShareControl(Need need) {
    this.need = need;
  }

  public Need need() {
    return need;
  }

  /**
   * Returns the share to use from now on.
   *
   * @param gainAt gives the gain of the plan for another share; it is asked only if the share must
   *     move
   */
  public double revise(double share, double gain, double noiseW, DoubleUnaryOperator gainAt) {
    double marginDb = need.marginDb(gain, noiseW);
    if (marginDb < 0
        ? share == bestShare
        : share == 0 || (marginDb <= BAND_DB && share <= need.goal().mostShare())) {
      return share;
    }
    DoubleUnaryOperator curve = curve(gainAt);
    double best = 0;
    for (int step = 0; step <= STEPS * need.goal().mostShare(); step++) {
      double tried = (double) step / STEPS;
      if (need.marginDb(curve.applyAsDouble(tried), noiseW) >= BAND_DB / 2) {
        return tried;
      }
      best = curve.applyAsDouble(tried) > curve.applyAsDouble(best) ? tried : best;
    }
    bestShare = best;
    return best;
  }

  /** Says whether no share that is allowed meets the goal. */
  public boolean outOfReach(double share, double gain, double noiseW) {
    return share == bestShare && need.marginDb(gain, noiseW) < 0;
  }

  /** The gain is a + b γ + c √(γ(1−γ)) under either precoding, so three plans give all of it. */
  private static DoubleUnaryOperator curve(DoubleUnaryOperator gainAt) {
    double a = gainAt.applyAsDouble(0);
    double low = gainAt.applyAsDouble(0.2);
    double b = (gainAt.applyAsDouble(0.8) - low) / 0.6;
    double c = (low - a - 0.2 * b) / 0.4;
    return share -> a + b * share + c * Math.sqrt(share * (1 - share));
  }
}
