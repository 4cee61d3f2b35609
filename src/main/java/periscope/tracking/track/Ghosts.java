package periscope.tracking.track;

import static periscope.tracking.track.Mast.AZIMUTH;
import static periscope.tracking.track.Mast.ELEVATION;
import static periscope.tracking.track.Mast.RANGE;
import static periscope.tracking.track.Mast.RATE;
import static periscope.tracking.track.Measurement.square;

import java.util.List;
import periscope.detection.Plot;
import periscope.site.ScanGrid;

/**
 * The false plots that a body brings, as a density around it, in plots for each resolution cell and
 * beam. A second body there is still found, since its plots follow one another more closely than
 * that density explains. It only takes a few scans longer.
 *
 * <p>There are four kinds. Limbs, wings and blades lie at the body's place, at any Doppler. The
 * skirts of its echo lie a few cells from it. Indoors, a wall's image lies behind it, and moves
 * along but no faster. A surface's sidelobes repeat its range and range rate in other beams.
 */
final class Ghosts {
  /** A person, or a drone with its rotors, is about this deep. */
  static final double DEPTH_M = 0.5;

  /** And its main parts differ in speed by about this much. */
  static final double SPREAD_MPS = 0.3;

  /** Noise makes a plot this significant in one cell of 14,000. A weaker body has no ghosts. */
  static final double CLEAR = 12;

  /** Plots of a body's parts in each Doppler cell; a rotor's lines fill most of them. */
  private static final double PARTS = 1;

  /** Skirts come from a sweep that is not linear or a channel that is not flat. */
  private static final double SKIRT_CELLS = 2.5;

  /** Plots in each of their cells. This and the images' figures suit the measured recordings. */
  private static final double SKIRT_PLOTS = 0.2;

  /** The walls and the floor of a room lengthen an echo's range by about this much. */
  private static final double DETOUR_M = 2.5;

  private static final double IMAGES = 4;

  /** What lies much further from the radar than this is in no room. */
  private static final double ROOM_M = 25;

  /** While its body fades, a ghost may pass that one's mean by about this much. */
  private static final double LOUDEST = 1.5;

  /** Two like bodies differ by less, through their beams' gains. */
  private static final double SIDELOBE_LOSS = 2.5;

  /** So that a scan full of clear plots costs no more than a sky full of targets. */
  private static final int MOST_BODIES = Tracker.MOST_TARGETS;

  private final Mast mast;
  private final ScanGrid scan;
  private final double reachM;

  Ghosts(Mast mast) {
    this.mast = mast;
    scan = mast.site.scan();
    reachM = 3 * Math.max(DETOUR_M, SKIRT_CELLS * mast.cell[RANGE]);
  }

  /** Adds the ghosts of a scan's clear plots to the others. */
  void castByPlots(List<Measurement> plots, List<Measurement> clear) {
    for (int i = 0; i < plots.size() && !clear.isEmpty(); i++) {
      Measurement plot = plots.get(i);
      double density = 0;
      double peers = 0;
      double nearestPeer = 0;
      for (int b = 0; b < Math.min(clear.size(), MOST_BODIES); b++) {
        Plot body = clear.get(b).plot;
        if (Math.abs(plot.plot.rangeM() - body.rangeM()) < reachM && !clear.get(b).equals(plot)) {
          density += body.power() > plot.plot.power() ? around(body, plot) : 0;
          double twin = twin(body, plot);
          density += body.power() > SIDELOBE_LOSS * plot.plot.power() ? twin : 0;
          peers += twin;
          nearestPeer = Math.max(nearestPeer, twin);
        }
      }
      // What shows alike in three beams lies outside the sector, so the edge is nearest to it.
      density += peers > nearestPeer && !atTheEdge(plot.plot) ? peers - nearestPeer : 0;
      plot.ghosts += density / plot.significance;
    }
  }

  /** Adds those of a body that is known to be there, even if this scan shows it faintly or not. */
  void castBy(Plot body, double probability, List<Measurement> plots) {
    for (Measurement plot : plots) {
      if (Math.abs(plot.plot.rangeM() - body.rangeM()) < reachM) {
        double weaker = 1 / (1 + square(square(plot.plot.power() / body.power() / LOUDEST)));
        plot.ghosts +=
            probability
                * weaker
                * ((body.power() > CLEAR ? around(body, plot) : 0) + twin(body, plot))
                / plot.significance;
      }
    }
  }

  private double around(Plot body, Measurement measurement) {
    Plot plot = measurement.plot;
    double behindM = plot.rangeM() - body.rangeM();
    double azimuthOff = Math.toRadians(plot.azimuthDeg() - body.azimuthDeg());
    double elevationOff = Math.toRadians(plot.elevationDeg() - body.elevationDeg());
    double beams =
        square(azimuthOff / mast.cell[AZIMUTH]) + square(elevationOff / mast.cell[ELEVATION]);
    double sameDirection =
        tied(azimuthOff, 2 * measurement.variance[AZIMUTH], AZIMUTH, measurement)
            * tied(elevationOff, 2 * measurement.variance[ELEVATION], ELEVATION, measurement);
    double depth = square(body.rangeSigmaM()) + square(plot.rangeSigmaM()) + square(DEPTH_M / 2);
    double parts = PARTS * sameDirection * tied(behindM, depth, RANGE, measurement);

    boolean doppler = measurement.measures(RATE);
    double spreadMps = Math.max(mast.cell[RATE], SPREAD_MPS);
    double sameRate = doppler ? bell(measurement.rateBeyond(body.rangeRateMps()) / spreadMps) : 1;
    double skirts = SKIRT_PLOTS * sameRate * bell(behindM / mast.cell[RANGE] / SKIRT_CELLS);

    double halfMps = body.rangeRateMps() / 2;
    double along =
        tied(
            measurement.rateBeyond(halfMps),
            square(halfMps) + square(spreadMps / 2),
            RATE,
            measurement);
    double depthCells = Math.max(1, DETOUR_M / mast.cell[RANGE]);
    double images = behindM > 0 ? IMAGES * along * bell(behindM / DETOUR_M) / depthCells : 0;
    // An image comes from its wall, so from this beam or one beside it.
    int spreadOver = (mast.measures(AZIMUTH) ? 3 : 1) * (mast.measures(ELEVATION) ? 3 : 1);
    double indoors = bell(body.rangeM() / ROOM_M);
    return parts + skirts * sameDirection + indoors * images * Math.exp(-beams / 2) / spreadOver;
  }

  /** Antennas tell a sidelobe from a body within one scan; a surface's beams cannot. */
  private double twin(Plot body, Measurement measurement) {
    Plot plot = measurement.plot;
    if (mast.site.plain()
        || Math.abs(plot.azimuthDeg() - body.azimuthDeg()) < scan.azimuthSpacingDeg()) {
      return 0;
    }
    double movedM = body.rangeRateMps() * (plot.timeNs() - body.timeNs()) * 1e-9;
    return tied(
            plot.rangeM() - body.rangeM() - movedM,
            square(body.rangeSigmaM()) + measurement.variance[RANGE],
            RANGE,
            measurement)
        * tied(
            measurement.rateBeyond(body.rangeRateMps()),
            square(body.rateSigmaMps()) + measurement.variance[RATE],
            RATE,
            measurement);
  }

  private boolean atTheEdge(Plot plot) {
    int columns = scan.azimuthsDeg().size();
    int column = scan.nearestBeam(plot.azimuthDeg(), plot.elevationDeg()) % columns;
    return column == 0 || column == columns - 1;
  }

  /** Returns the density, in one cell of an axis, of what is tied to a body within a variance. */
  private double tied(double off, double variance, int axis, Measurement plot) {
    if (!plot.measures(axis)) {
      return 1;
    }
    double sigma = Math.sqrt(variance);
    return bell(off / sigma) * mast.cell[axis] / (sigma * Math.sqrt(2 * Math.PI));
  }

  /** A Gaussian's shape, with the heavier tails of real echoes: Student's of eight degrees. */
  private static double bell(double sigmas) {
    return 1 / square(square(1 + sigmas * sigmas / 8));
  }
}
