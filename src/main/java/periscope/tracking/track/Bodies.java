package periscope.tracking.track;

import periscope.signal.detect.Plot;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * Says which plots and trajectories belong to one body.
 *
 * <p>A radar that resolves centimetres sees a person or a drone in many cells, and sees it again
 * further out, by way of the walls. The direct path is the shortest, so the first arrival is the
 * body's place.
 */
final class Bodies {
  /** A person, or a drone with its rotors, is about this deep. */
  private static final double DEPTH_M = 0.5;

  /** And its main parts differ in speed by about this much. */
  static final double SPREAD_MPS = 0.3;

  /**
   * An echo's skirts, from a sweep that is not linear or a channel that is not flat, reach so many
   * cells.
   */
  private static final double SKIRT_CELLS = 3.5;

  /** The walls and the floor of a room lengthen an echo's range by up to about this much. */
  private static final double DETOUR_M = 4;

  /** The clutter map takes a cell that stays loud for clutter within a few times this. */
  private static final double SOON_S = 0.5;

  /** Two errors hold 95% of a body's own plots. */
  private static final double SIGMAS = 2;

  private static final double TWIN_SIGMAS = 3.5;

  private final Site site;
  private final double farM;
  private final double skirtM;
  private final double rangeCellM;
  private final double rateCellMps;

  Bodies(Site site) {
    this.site = site;
    Radio radio = site.radio();
    farM = Math.max(1.5 * radio.rangeResolutionM(), DEPTH_M);
    rangeCellM = Math.max(radio.rangeResolutionM(), DEPTH_M);
    skirtM = Math.max(SKIRT_CELLS * radio.rangeResolutionM(), DEPTH_M);
    rateCellMps =
        radio.symbols() > 1
            ? Math.max(radio.rateResolutionMps(), SPREAD_MPS)
            : Double.POSITIVE_INFINITY;
  }

  /**
   * Says whether two motions lie within so many cells: of resolution, or of a body if that is
   * larger.
   */
  boolean sameCell(Motion a, Motion b, double cells) {
    return Math.abs(a.range.range - b.range.range) < cells * rangeCellM
        && Math.abs(a.range.rate - b.range.rate) < cells * rateCellMps;
  }

  boolean sameBeam(Motion a, Motion b, double beams) {
    return sameBeam(a, b.azimuth.angle, b.elevation.angle, beams);
  }

  /**
   * Says whether a body has travelled between two motions: further than the errors of one fixed
   * object's plots, or a clear part of that and just as its Doppler says.
   */
  boolean travelled(Motion from, Motion to, Plot newest, boolean trustAngles) {
    // A filter follows the Doppler, so the plot must have come as far.
    double wayM = to.range.range - from.range.range;
    double byPlotM = newest.rangeM() - from.range.range;
    wayM = Math.abs(byPlotM) < Math.abs(wayM) ? byPlotM : wayM;
    double byDopplerM = to.range.rate * (to.timeNs - from.timeNs) * 1e-9;

    return Math.abs(wayM) > farM
        || (trustAngles && !sameBeam(from, to, 1.5))
        || (showsDoppler(to)
            && Math.abs(wayM) > Math.max(farM / 5, DEPTH_M)
            && Math.abs(wayM - byDopplerM) < Math.abs(wayM) / 2);
  }

  /**
   * Says whether a motion has a clear Doppler, but range cells too long to show soon that it
   * travels.
   */
  boolean crawls(Motion motion) {
    return showsDoppler(motion) && Math.abs(motion.range.rate) * SOON_S < farM / 5;
  }

  boolean showsDoppler(Motion motion) {
    return Math.abs(motion.range.rate) > rateCellMps;
  }

  /** Returns the most that the extent of one echo can scatter its plots in range. */
  double mostExtentM() {
    return skirtM / 2;
  }

  /** Says whether a motion is known so poorly that any plot nearby would fit it. */
  boolean vague(Motion motion) {
    return motion.range.rr > RangeFilter.square(Math.max(skirtM / 2, rangeCellM));
  }

  /**
   * Says whether two motions in different beams agree in range and range rate as well as they are
   * known.
   */
  boolean twins(Motion a, Motion b) {
    return !sameBeam(a, b, 1)
        && Math.abs(a.range.range - b.range.range)
            < TWIN_SIGMAS * Math.sqrt(a.range.rr + b.range.rr)
        && Math.abs(a.range.rate - b.range.rate) < TWIN_SIGMAS * Math.sqrt(a.range.vv + b.range.vv);
  }

  boolean twins(Motion a, Plot b) {
    return !sameBeam(a, b.azimuthDeg(), b.elevationDeg(), 1)
        && Math.abs(a.range.range - b.rangeM())
            < TWIN_SIGMAS * Math.sqrt(a.range.rr + RangeFilter.square(b.rangeSigmaM()))
        && Math.abs(a.range.rate - b.rangeRateMps())
            < TWIN_SIGMAS * Math.sqrt(a.range.vv + RangeFilter.square(b.rateSigmaMps()));
  }

  /** Says whether a motion lies in the first or the last column of beams. */
  boolean atTheEdge(Motion motion) {
    int columns = site.scan().azimuthsDeg().size();
    int column = site.scan().nearestBeam(motion.azimuth.angle, motion.elevation.angle) % columns;
    return column == 0 || column == columns - 1;
  }

  /** Says whether two motions lie within the depth of one body. */
  boolean touch(Motion a, Motion b) {
    return Math.abs(a.range.range - b.range.range) < DEPTH_M && sameBeam(a, b, 1);
  }

  /** Says whether one motion lies in the skirts of the other's echo. */
  boolean inSkirts(Motion a, Motion b) {
    return Math.abs(a.range.range - b.range.range) < skirtM
        && Math.abs(a.range.rate - b.range.rate) < rateCellMps
        && sameBeam(a, b, 1);
  }

  /**
   * Says whether a motion could be another's by way of a wall: further out, and moving along but no
   * faster.
   */
  boolean mirrors(Motion image, Motion body) {
    double detourM = image.range.range - body.range.range;
    double slack = Math.sqrt(image.range.vv + body.range.vv);
    return detourM > 0
        && detourM < DETOUR_M
        && image.range.rate > Math.min(0, body.range.rate) - slack
        && image.range.rate < Math.max(0, body.range.rate) + slack
        && sameBeam(image, body, 1);
  }

  /** Says whether a motion could be that of a body which was lost, carried to the same time. */
  boolean continues(Motion found, Motion lost) {
    return Math.abs(found.range.range - lost.range.range)
            < skirtM + SIGMAS * Math.sqrt(lost.range.rr)
        && Math.abs(found.range.rate - lost.range.rate)
            < rateCellMps + SIGMAS * Math.sqrt(lost.range.vv)
        && sameBeam(found, lost, 1.5);
  }

  /** Says whether a plot is another part of a body, such as a limb, which the radar resolves. */
  boolean partOf(Motion body, Plot plot) {
    return Math.abs(plot.rangeM() - body.range.range) < DEPTH_M
        && sameBeam(body, plot.azimuthDeg(), plot.elevationDeg(), 1);
  }

  boolean sameBeam(Motion a, double azimuthDeg, double elevationDeg, double beams) {
    return Math.abs(a.azimuth.angle - azimuthDeg) < beams * site.scan().azimuthSpacingDeg()
        && Math.abs(a.elevation.angle - elevationDeg) < beams * site.scan().elevationSpacingDeg();
  }
}
