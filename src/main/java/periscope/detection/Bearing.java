package periscope.detection;

import org.jspecify.annotations.Nullable;
import periscope.site.ScanGrid;
import periscope.site.Site;

/** The direction of the plot that is being made, with its errors. The results are in fields. */
final class Bearing {
  /** From here a plot says more of its angle than that it is likelier near its beam's centre. */
  private static final double CLEAR = 10;

  /** Keeps the error of an angle finite at the edge of a panel's sight. */
  private static final double LEAST_COSINE = 0.1;

  double azimuthDeg;
  double elevationDeg;
  double azimuthSigmaDeg;
  double elevationSigmaDeg;

  /** What the neighbouring beams add to the evidence of the plot's own cell. */
  double extraEvidence;

  private final BeamMap[] maps;
  private final boolean surface;
  private final AngleEstimator azimuth;
  private final AngleEstimator elevation;
  private final BeamComparison clearAzimuth;
  private final BeamComparison clearElevation;

  Bearing(Site site, BeamMap[] maps) {
    this.maps = maps;
    surface = !site.plain();
    ScanGrid scan = site.scan();
    var shapes = new BeamShapes(site);
    azimuth = new AngleEstimator(scan.azimuthsDeg(), scan.azimuthSpacingDeg(), shapes::byAzimuth);
    elevation =
        new AngleEstimator(scan.elevationsDeg(), scan.elevationSpacingDeg(), shapes::byElevation);
    clearAzimuth = new BeamComparison(site, shapes, true);
    clearElevation = new BeamComparison(site, shapes, false);
  }

  /** Gives a beam's centre. */
  void centre(int beam) {
    azimuth.centre(beam % azimuth.beams(), false);
    elevation.centre(beam / azimuth.beams(), false);
    read();
  }

  /**
   * Compares a cell with the same one in the neighbouring beams. The scale takes their powers to
   * statistics.
   */
  void compareBeams(int beam, int cell, double scale) {
    compare(azimuth, clearAzimuth, beam, beam % azimuth.beams(), 1, cell, scale);
    compare(elevation, clearElevation, beam, beam / azimuth.beams(), azimuth.beams(), cell, scale);
    read();
  }

  /** Takes a body that the antennas show. An axis that they do not measure is the beam's. */
  void take(AntennaAngles antennas, int index, int beam) {
    AntennaAngles.Body body = antennas.bodies[index];
    centre(beam);
    double cosine = Math.max(LEAST_COSINE, Math.sqrt(1 - body.sines[1] * body.sines[1]));
    if (antennas.measures(1)) {
      elevationDeg = Math.toDegrees(Math.asin(body.sines[1]));
      elevationSigmaDeg = Math.toDegrees(body.sigmas[1] / cosine);
    }
    if (antennas.measures(0)) {
      double sine = Math.max(-1, Math.min(1, body.sines[0] / cosine));
      double byElevation =
          antennas.measures(1) ? sine * body.sines[1] / cosine * body.sigmas[1] : 0;
      azimuthDeg = Math.toDegrees(Math.asin(sine));
      azimuthSigmaDeg =
          Math.toDegrees(
              Math.hypot(body.sigmas[0], byElevation)
                  / cosine
                  / Math.max(LEAST_COSINE, Math.sqrt(1 - sine * sine)));
    }
  }

  private void read() {
    azimuthDeg = azimuth.angleDeg;
    elevationDeg = elevation.angleDeg;
    azimuthSigmaDeg = azimuth.sigmaDeg;
    elevationSigmaDeg = elevation.sigmaDeg;
    // Beams that are formed from one CPI share its noise, and do not bear each other out.
    extraEvidence = surface ? azimuth.extraEvidence + elevation.extraEvidence : 0;
  }

  private void compare(
      AngleEstimator angle,
      BeamComparison clear,
      int beam,
      int index,
      int stride,
      int cell,
      double scale) {
    BeamMap own = maps[beam];
    BeamMap before = index > 0 ? maps[beam - stride] : null;
    BeamMap after = index < angle.beams() - 1 ? maps[beam + stride] : null;
    boolean lost = blind(before, own, cell) || blind(after, own, cell);
    if (lost || angle.beams() == 1) {
      angle.centre(index, lost);
      return;
    }
    double a0 = before == null ? 0 : scale * before.power[cell];
    double a1 = scale * own.power[cell];
    double a2 = after == null ? 0 : scale * after.power[cell];
    angle.estimate(index, a0, a1, a2);
    if (surface && a1 > CLEAR && own.plan != null) {
      clear.estimate(beam, own.plan, a0, a1, a2);
      angle.angleDeg = clear.angleDeg;
      angle.sigmaDeg = clear.sigmaDeg;
    }
    if (own.level(cell) > 1
        || (before != null && before.level(cell) > 1)
        || (after != null && after.level(cell) > 1)) {
      // Unlike noise, clutter is the same in all beams, so they do not bear each other out.
      angle.extraEvidence = Math.min(0, angle.extraEvidence);
    }
  }

  /** Says whether a neighbouring beam was lost, or has clutter that would drown a plot's echo. */
  private static boolean blind(@Nullable BeamMap neighbour, BeamMap own, int cell) {
    return neighbour != null
        && (!neighbour.inThisScan
            || neighbour.level(cell)
                > Math.max(PlotExtractor.FLICKERS * own.level(cell), own.power[cell] / 4));
  }
}
