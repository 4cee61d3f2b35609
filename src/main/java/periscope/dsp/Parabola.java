package periscope.dsp;

/** The parabola through three equally spaced values, of which the middle one is the highest. */
public final class Parabola {
  private Parabola() {}

  /** Returns where the vertex lies, in steps from the middle. */
  public static double offset(double before, double middle, double after) {
    double curvature = 2 * middle - before - after;
    return curvature > 0 ? Math.max(-0.5, Math.min(0.5, (after - before) / (2 * curvature))) : 0;
  }

  /** Returns how far the vertex at that offset rises above the middle value. */
  public static double rise(double before, double after, double offset) {
    return (after - before) * offset / 4;
  }
}
