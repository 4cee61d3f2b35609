package periscope.site;

/** Evenly spaced values from one end to the other, both included. */
public record Axis(double from, double to, int steps) {
  /** Returns the axis over an interval whose points are at most {@code step} apart. */
  public static Axis covering(double from, double to, double step) {
    return new Axis(from, to, 1 + (int) Math.ceil((to - from) / step));
  }

  /** Returns the distance between neighbours, or 0 for a single point. */
  public double step() {
    return steps > 1 ? (to - from) / (steps - 1) : 0;
  }

  public double at(double index) {
    return from + index * step();
  }

  public double span() {
    return to - from;
  }

  /** Returns the fractional index of a value, which may lie outside. */
  public double indexOf(double value) {
    return steps > 1 ? (value - from) / step() : 0;
  }

  public int nearest(double value) {
    return (int) Math.max(0, Math.min(steps - 1, Math.round(indexOf(value))));
  }
}
