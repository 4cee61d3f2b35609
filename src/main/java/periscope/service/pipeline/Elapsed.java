package periscope.service.pipeline;

/**
 * Turns a take's stamps into the time since its start, which a wrong stamp or a clock that is set
 * back does not upset. Each stamp is counted from whichever of the two before it lies closest below
 * it.
 */
public final class Elapsed {
  /** A first step longer than this many usual ones is taken for a stale first stamp. */
  private static final int LONGEST_FIRST_STEP = 1000;

  private final double stepNs;
  private long count;
  private long lastNs;
  private long earlierNs;
  private double lastElapsedNs;
  private double earlierElapsedNs;

  /** Takes the usual step between two stamps. */
  public Elapsed(double stepS) {
    stepNs = stepS * 1e9;
  }

  /** Returns the seconds at the next stamp. */
  public double at(long timeNs) {
    boolean fromEarlier =
        count > 1 && timeNs >= earlierNs && (timeNs < lastNs || earlierNs > lastNs);
    long fromNs = fromEarlier ? earlierNs : lastNs;
    boolean unrelated =
        timeNs < fromNs || (count == 1 && (double) timeNs - fromNs > LONGEST_FIRST_STEP * stepNs);
    double elapsedNs =
        count++ == 0
            ? 0
            : (fromEarlier ? earlierElapsedNs : lastElapsedNs)
                + (unrelated ? stepNs : (double) (timeNs - fromNs));
    earlierNs = lastNs;
    earlierElapsedNs = lastElapsedNs;
    lastNs = timeNs;
    lastElapsedNs = elapsedNs;
    return elapsedNs * 1e-9;
  }
}
