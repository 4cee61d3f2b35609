package periscope.tracking.fusion;

import java.util.Arrays;
import periscope.signal.detect.Plot;

/**
 * A second model of a target, which flies straight (a multiple-model estimator; Bar-Shalom, Li and
 * Kirubarajan, 2001, section 11.6). While it fits it averages over more plots, and so places the
 * target better. It never chooses plots: the model that can turn does.
 */
final class StraightFlight {
  /** Of the manoeuvring model's process noise. It leaves room for gusts. */
  private static final double DENSITY_SHARE = 0.02;

  /** Bounds the log odds either way, so that a turn or its end is believed within a few plots. */
  private static final double MOST_LOG_ODDS = 3;

  private Kinematics kinematics;
  private double logOdds;

  StraightFlight(Kinematics start) {
    kinematics = start;
  }

  /**
   * Takes a plot, given how well it fitted the manoeuvring model and what that model made of it.
   */
  void update(
      Projection projection, Plot plot, double turningFit, Kinematics turning, double density) {
    boolean inView = projection.aim(kinematics, turning.timeNs, DENSITY_SHARE * density);
    logOdds =
        inView
            ? Math.min(MOST_LOG_ODDS, logOdds + projection.fit(plot) - turningFit)
            : -MOST_LOG_ODDS;
    kinematics = logOdds > -MOST_LOG_ODDS ? projection.update(plot) : turning;
    logOdds = Math.max(logOdds, 1 - MOST_LOG_ODDS);
  }

  /**
   * Moves the manoeuvring model's state towards this one's, by the odds. Its covariance stays, and
   * is the wider one.
   */
  void blendInto(Kinematics turning) {
    double share = 1 / (1 + Math.exp(-logOdds));
    var straight = new Kinematics();
    straight.predict(kinematics, turning.timeNs, 0);
    Arrays.setAll(
        turning.state, i -> turning.state[i] + share * (straight.state[i] - turning.state[i]));
  }
}
