package periscope.tracking.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Gives out ids, and gives a mover's id back to it when it comes out of a fade. */
final class Identities {
  /** Behind a tree or in a null of the ground's reflection, a mover is gone for a few seconds. */
  private static final double MEMORY_NS = 4e9;

  private static final int MOST_REMEMBERED = 64;

  private final MotionModel model;
  private final Bodies bodies;
  private final List<Target> lost = new ArrayList<>();
  private long lastId;

  Identities(MotionModel model, Bodies bodies) {
    this.model = model;
    this.bodies = bodies;
  }

  /** Takes a target whose track has ended. */
  void remember(Target target) {
    if (target.id != 0 && target.moved && target.independence > 0) {
      if (lost.size() == MOST_REMEMBERED) {
        lost.remove(0);
      }
      lost.add(target);
    }
  }

  /**
   * Makes a new target the nearest lost mover that could have got to its place, if there is one.
   */
  void recognise(Target found) {
    long timeNs = found.now.timeNs;
    lost.removeIf(target -> timeNs - target.motion.timeNs > MEMORY_NS);
    lost.forEach(target -> model.predict(target.motion, timeNs, target.now));
    lost.stream()
        .filter(target -> bodies.continues(found.now, target.now))
        .min(
            Comparator.comparingDouble(
                target -> Math.abs(target.now.range.range - found.now.range.range)))
        .ifPresent(
            target -> {
              lost.remove(target);
              found.id = target.id;
              found.moved = true;
            });
  }

  long next() {
    return ++lastId;
  }
}
