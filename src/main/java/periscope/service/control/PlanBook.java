package periscope.service.control;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import periscope.site.beam.BeamPlan;

/**
 * The plans that CPIs may name: the last one used, and the newest 64 after it.
 *
 * <p>The control thread adds plans and the network thread uses them. Using the same plan again,
 * which is nearly every time, takes no lock.
 */
public final class PlanBook {
  private static final int MOST_UNUSED = 64;

  private final Deque<BeamPlan> unused = new ArrayDeque<>();
  private volatile @Nullable BeamPlan inUse;

  public synchronized void add(BeamPlan plan) {
    unused.add(plan);
    if (unused.size() > MOST_UNUSED) {
      unused.removeFirst();
    }
  }

  /** Returns a valid plan by its id, or null. */
  public @Nullable BeamPlan find(long id) {
    BeamPlan current = inUse;
    return current != null && current.id() == id ? current : findUnused(id);
  }

  /** Notes that a good CPI named the plan, which ends all earlier ones. */
  @SuppressWarnings("ReferenceEquality")
  public void use(BeamPlan plan) {
    if (plan != inUse) {
      advanceTo(plan);
    }
  }

  private synchronized @Nullable BeamPlan findUnused(long id) {
    return unused.stream().filter(plan -> plan.id() == id).findFirst().orElse(null);
  }

  private synchronized void advanceTo(BeamPlan plan) {
    inUse = plan;
    while (findUnused(plan.id()) != null) {
      unused.removeFirst();
    }
  }
}
