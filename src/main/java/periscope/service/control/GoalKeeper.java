package periscope.service.control;

import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.service.pipeline.SensorMetrics;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.LinkBudget;

/**
 * Holds one sensor to its goal, and tells the log and the metrics how it stands. For the control
 * thread.
 */
final class GoalKeeper {
  private static final Logger LOG = LoggerFactory.getLogger(GoalKeeper.class);

  private final String sensor;
  private final SensorMetrics metrics;
  private final ShareControl control;

  GoalKeeper(String sensor, ShareControl.Need need, SensorMetrics metrics) {
    this.sensor = sensor;
    this.metrics = metrics;
    control = new ShareControl(need);
  }

  /**
   * Returns the share to use from now on.
   *
   * @param planAt makes the plan for another share; null where there is no share to set
   */
  double revise(
      double share, BeamPlan plan, double noiseW, @Nullable DoubleFunction<BeamPlan> planAt) {
    double gain = LinkBudget.gain(plan);
    ShareControl.Need need = control.need();
    double next =
        planAt == null
            ? share
            : control.revise(share, gain, noiseW, other -> LinkBudget.gain(planAt.apply(other)));
    boolean outOfReach =
        planAt == null ? need.marginDb(gain, noiseW) < 0 : control.outOfReach(share, gain, noiseW);
    if (outOfReach && !metrics.goalOutOfReach) {
      LOG.warn(
          "{}: the goal is out of reach; the most that the radar may take covers {} m of {} m",
          sensor,
          Math.round(need.coveredM(gain, noiseW)),
          Math.round(need.goal().rangeM()));
    }
    if (next != share) {
      LOG.info("{}: the goal moves the radar's share from {} to {}", sensor, share, next);
    }
    metrics.goalOutOfReach = outOfReach;
    metrics.coveredM = need.coveredM(gain, noiseW);
    return next;
  }
}
