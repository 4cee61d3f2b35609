package periscope.site.beam;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;

/**
 * One beam's variables, and what they achieve under the channels that they were judged for.
 *
 * @param feeds one for each tone; see {@link Excitation}
 * @param beta the penalty weight that gave it, where a warm start takes up
 */
record Candidate(
    SurfacePattern pattern,
    List<ZMatrixRMaj> feeds,
    double beta,
    double gainDb,
    double noiseRiseDb,
    List<Level> levels) {
  /** Solvers stop here, which leaves the rest of a level's tolerance for users to move in. */
  static final double AIM_DB = 0.45;

  /** Up to here a beam is left alone; the remaining tenths cover the reduced model's error. */
  static final double ACCEPT_DB = Level.TOLERANCE_DB - 0.25;

  /** A smaller rise in the noise is not worth a design of its own. */
  static final double QUIET_DB = 0.3;

  double excessDb() {
    return levels.stream().mapToDouble(Level::excessDb).max().orElse(0);
  }

  /** Ranks compromises: a decibel above any limit costs as much as a decibel of gain. */
  double merit() {
    return gainDb
        - noiseRiseDb
        - levels.stream().mapToDouble(level -> Math.max(0, level.excessDb() - AIM_DB)).sum();
  }

  /** Returns the better one. Keeping every limit comes first. */
  Candidate orBetter(Candidate other) {
    boolean keeps = excessDb() <= ACCEPT_DB;
    boolean otherKeeps = other.excessDb() <= ACCEPT_DB;
    if (keeps != otherKeeps) {
      return keeps ? this : other;
    }
    boolean asQuiet = Math.abs(noiseRiseDb - other.noiseRiseDb) < QUIET_DB;
    return ((keeps && asQuiet) ? other.excessDb() < excessDb() : other.merit() > merit())
        ? other
        : this;
  }
}
