package periscope.site.beam;

/**
 * What a design decides for one beam: the surface's pattern and the radar's feed. A shape holds for
 * any users' channels, which is what lets a new plan go out before a new design. Immutable.
 */
public final class BeamShape {
  final Candidate candidate;
  final Reflection reflection;

  /** Whether a solver has worked on it; a steered beam under another method is only a stand-in. */
  final boolean designed;

  BeamShape(Candidate candidate, Reflection reflection, boolean designed) {
    this.candidate = candidate;
    this.reflection = reflection;
    this.designed = designed;
  }

  public boolean designed() {
    return designed;
  }
}
