package periscope.site.beam;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.site.Surface;

/** The response ω of every element of the surface for one beam. Immutable. */
public final class SurfacePattern {
  /** The pattern of a radar without a surface. */
  public static final SurfacePattern NONE = ofPhases(new double[0]);

  private final double[] phasesRad;
  private final double[] amplitudes;
  private final int[] states;

  SurfacePattern(double[] phasesRad, double[] amplitudes, int[] states) {
    this.phasesRad = phasesRad;
    this.amplitudes = amplitudes;
    this.states = states;
  }

  public static SurfacePattern ofPhases(double[] phasesRad) {
    return of(phasesRad, new double[0]);
  }

  /** Returns any response; no amplitudes stands for all 1. */
  public static SurfacePattern of(double[] phasesRad, double[] amplitudes) {
    return new SurfacePattern(
        Arrays.stream(phasesRad).map(p -> Math.IEEEremainder(p, 2 * Math.PI)).toArray(),
        amplitudes.clone(),
        new int[0]);
  }

  public static SurfacePattern ofStates(int[] indices, List<Surface.State> states) {
    boolean lossless = states.stream().allMatch(state -> state.amplitude() == 1);
    return new SurfacePattern(
        Arrays.stream(indices).mapToDouble(k -> states.get(k).phaseRad()).toArray(),
        lossless
            ? new double[0]
            : Arrays.stream(indices).mapToDouble(k -> states.get(k).amplitude()).toArray(),
        indices.clone());
  }

  /** Returns, for each element, the state that reflects most along the wanted phase. */
  public static SurfacePattern nearest(double[] phasesRad, List<Surface.State> states) {
    var indices = new int[phasesRad.length];
    for (int i = 0; i < indices.length; i++) {
      double best = Double.NEGATIVE_INFINITY;
      for (int k = 0; k < states.size(); k++) {
        double along =
            states.get(k).amplitude() * Math.cos(states.get(k).phaseRad() - phasesRad[i]);
        if (along > best) {
          best = along;
          indices[i] = k;
        }
      }
    }
    return ofStates(indices, states);
  }

  /** Returns the pattern that a surface with dead elements shows. */
  public SurfacePattern resting(List<Integer> dead, List<Surface.State> all) {
    if (dead.isEmpty()) {
      return this;
    }
    Surface.State rest = all.isEmpty() ? new Surface.State(1, 0) : all.get(0);
    var shown = new SurfacePattern(phasesRad(), amplitudes(), states());
    for (int element : dead) {
      shown.phasesRad[element] = rest.phaseRad();
      if (amplitudes.length > 0) {
        shown.amplitudes[element] = rest.amplitude();
      }
      if (states.length > 0) {
        shown.states[element] = 0;
      }
    }
    return shown;
  }

  public double[] phasesRad() {
    return phasesRad.clone();
  }

  /** Returns the moduli, or none if they are all 1. */
  public double[] amplitudes() {
    return amplitudes.clone();
  }

  /** Returns each element's index among the surface's states, or none if it takes any phase. */
  public int[] states() {
    return states.clone();
  }

  /** Returns ω as I, Q pairs. */
  public double[] response() {
    var response = new double[2 * phasesRad.length];
    for (int i = 0; i < phasesRad.length; i++) {
      double amplitude = amplitudes.length == 0 ? 1 : amplitudes[i];
      response[2 * i] = amplitude * Math.cos(phasesRad[i]);
      response[2 * i + 1] = amplitude * Math.sin(phasesRad[i]);
    }
    return response;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SurfacePattern that
        && Arrays.equals(phasesRad, that.phasesRad)
        && Arrays.equals(amplitudes, that.amplitudes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(phasesRad);
  }
}
