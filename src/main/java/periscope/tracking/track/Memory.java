package periscope.tracking.track;

import java.util.List;

/**
 * A joint tracker's reported targets, from which another can go on. Trajectories below the
 * threshold are not kept.
 */
public record Memory(long lastId, List<Target> targets) {
  /**
   * One target as of its last plot.
   *
   * @param state x, y, z and their rates
   * @param covariance of the state, row by row
   */
  public record Target(
      long id,
      long timeNs,
      List<Double> state,
      List<Double> covariance,
      double score,
      boolean firm) {}
}
