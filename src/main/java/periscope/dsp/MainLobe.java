package periscope.dsp;

/**
 * The response of equal weights to a point so many resolution cells away, without its sidelobes.
 */
public final class MainLobe {
  private MainLobe() {}

  public static double amplitude(double cells) {
    if (Math.abs(cells) >= 1) {
      return 0;
    }
    return Math.abs(cells) < 1e-6 ? 1 : Math.sin(Math.PI * cells) / (Math.PI * cells);
  }

  public static double power(double cells) {
    double amplitude = amplitude(cells);
    return amplitude * amplitude;
  }
}
