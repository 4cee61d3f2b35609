package periscope.tracking.track;

import static periscope.tracking.track.Measurement.square;

import periscope.detection.Plot;

/**
 * What a target has shown of its nature: whether it is a part of the scenery, and of which {@link
 * Kind} it is.
 *
 * <p>A tree is followed like any target, so that its plots lead no other astray. It differs in that
 * its plots lie in cells that are known to flicker, and stay where they began.
 */
final class Traits {
  /** A fixed object's plots wander by this share of a cell and so far, beyond their errors. */
  private static final double WANDER_CELLS = 0.04;

  private static final double WANDER_M = 0.05;

  /** Faint flicker has no one place, but lies anywhere in its cell. */
  private static final double FLICKER_CELLS = 0.15;

  /** A point's plots scatter by less than this, beyond their errors. */
  private static final double POINT_CELLS = 0.25;

  /** Plots further than this from the first, in squared errors, speak for travel. */
  private static final double STANDING = 9;

  /** A clear point has no stray plots, so two errors are enough there. */
  private static final double POINT_STANDING = 4;

  /** So many plots in a row prove travel. One that hops between two trees has fewer. */
  private static final double PROOF = 4;

  /**
   * A faint plot counts this much less; with no doubt, the recordings had twice the false tracks.
   */
  private static final double DOUBT = 0.6;

  /** A track that stands on such flicker for this long has to show again that it travels. */
  private static final double LAPSE_S = 2;

  /** The share of flicker is a mean over about five plots. */
  private static final double GAIN = 0.2;

  /** People and cars end below this, and a bird that is seen to flap is above it. */
  private static final double GROUND_M = 3;

  /** The hovering model has about 0.97 while a point stands. */
  private static final double AT_REST = 0.9;

  /** No bird holds its place in still air for so long, and no balloon that has travelled. */
  private static final double HOVER_S = 3;

  /** The spacing of its rotors' lines, or 0. */
  double bladeRateHz;

  boolean wingbeat;

  /** The share of its plots that may be a fixed object's flicker. */
  private double flicker;

  /** Whether it was there before any cell was known to be quiet. */
  private boolean fromTheStart;

  /** Whether the clutter map was told to leave it, and so cannot say that it flickers. */
  private boolean watched;

  /** How many clear plots it has made in quiet cells. */
  private double arrival;

  /** The share of its plots that are faint, and lie where many like them are false. */
  private double drift;

  /** The log likelihood ratio of travel against standing. */
  private double travel;

  private double hoveredS;

  /** Starts with one of so many plots of a trajectory. */
  void recall(Trajectory.Mark mark, double count, boolean atTheStart) {
    drift += (mark.oneOfACrowd - drift) / count;
    flicker += ((mark.plot.overClutter() ? 1 : 0) - flicker) / count;
    fromTheStart = atTheStart;
  }

  /** Takes a plot that may be the target's, and the probability that this hovers. */
  void weigh(Pairing pairing, Aspect aspect, Mast mast, double hovering) {
    Measurement now = pairing.plot;
    double shown = now.plot.overClutter() || (watched && !travelled()) ? 1 : 0;
    double faint = now.faint();
    arrival += shown == 0 && !fromTheStart ? pairing.probability * (1 - faint) : 0;
    // What has clearly come to a quiet cell makes that flicker by itself, which says nothing.
    shown *= arrival > PROOF && !travelled() ? 0 : 1;
    flicker += GAIN * pairing.probability * (shown - flicker);
    drift += GAIN * pairing.probability * (now.oneOfACrowd() - drift);
    double scanS = mast.scanNs * 1e-9;
    Plot origin = aspect.origin;
    Plot expected = aspect.expected;
    if (origin != null && expected != null) {
      // A filter may follow a Doppler, and a plot may stray, so both must have come so far.
      double distance =
          Math.min(
              distance(origin, now.plot, now, aspect, mast),
              distance(origin, expected, now, aspect, mast));
      double beyond = distance / (watched ? POINT_STANDING : STANDING) - 1;
      double lapse =
          !travelled() ? 1 : now.plot.overClutter() ? faint * PROOF * scanS / LAPSE_S : 0;
      // A trajectory that noise leads along goes places too.
      double gain = (1 - DOUBT * faint) * Math.min(1 - hovering, beyond);
      travel = Math.max(0, travel + pairing.probability * (beyond > 0 ? gain : lapse * beyond));
      aspect.origin = watched && !travelled() && hovering > AT_REST ? expected : origin;
      if (travel > 2 * PROOF) {
        travel = 2 * PROOF;
        aspect.origin = expected;
      }
    }
    hoveredS =
        Math.max(
            0, Math.min(2 * HOVER_S, hoveredS + pairing.probability * scanS * (4 * hovering - 3)));
  }

  /**
   * Says whether it is scenery that should stay in sight: a clear point, which may be a drone that
   * waits to take off. A tree is wider.
   */
  boolean watch(Aspect aspect, Mast mast) {
    boolean point = fromTheStart && flicker > 0.5 && aspect.power > Measurement.FAINT;
    for (int axis = Mast.AZIMUTH; axis <= Mast.RANGE; axis++) {
      point &= aspect.extent[axis] < square(POINT_CELLS * mast.cell[axis]);
    }
    watched |= point;
    return point;
  }

  /** Says whether it has been seen to go somewhere, unlike any tree or mast. */
  boolean travelled() {
    return travel >= PROOF;
  }

  /** Takes it for a mover, as one that was reported before a restart. */
  void assumeTravel() {
    travel = 2 * PROOF;
  }

  /** Returns the probability that it is a fixed object, or one of a crowd such as rain. */
  double scenery() {
    return bladeRateHz > 0 ? 0 : Math.max(drift, travelled() ? 0 : flicker);
  }

  /** Keeps what an earlier trajectory of the same body has shown. */
  void inherit(Traits earlier) {
    travel = Math.max(travel, earlier.travel);
    bladeRateHz = earlier.bladeRateHz;
    wingbeat = earlier.wingbeat;
  }

  /** Returns its kind, given its height above the ground and the error of that. */
  Kind kind(double heightM, double sigmaM) {
    boolean aloft = heightM - 2 * sigmaM > GROUND_M;
    if (bladeRateHz > 0 || (aloft && travelled() && hoveredS > HOVER_S && !wingbeat)) {
      return Kind.ROTORCRAFT;
    }
    if (aloft && wingbeat) {
      return Kind.BIRD;
    }
    return travelled() && heightM + 2 * sigmaM < GROUND_M ? Kind.GROUND : Kind.UNKNOWN;
  }

  /** Returns the squared distance between two plots, in the scatter of a fixed object's. */
  private double distance(Plot first, Plot last, Measurement now, Aspect aspect, Mast mast) {
    double[] ways = {
      Math.toRadians(last.azimuthDeg() - first.azimuthDeg()),
      Math.toRadians(last.elevationDeg() - first.elevationDeg()),
      last.rangeM() - first.rangeM()
    };
    double[] sigmas = {
      Math.toRadians(first.azimuthSigmaDeg()),
      Math.toRadians(first.elevationSigmaDeg()),
      Math.hypot(first.rangeSigmaM(), WANDER_M)
    };

    double distance = 0;
    for (int axis = 0; axis < ways.length; axis++) {
      // The filter knows a watched point's direction well, and a point has only one.
      boolean known = watched && axis != Mast.RANGE;
      double wander = (WANDER_CELLS + FLICKER_CELLS * now.faint()) * mast.cell[axis];
      double scatter = known ? 0 : square(sigmas[axis]) + square(wander);
      distance += square(ways[axis]) / (scatter + now.variance[axis] + 2 * aspect.extent[axis]);
    }
    return distance;
  }
}
