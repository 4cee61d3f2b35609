package periscope.site.beam;

import periscope.dsp.ComplexMatrix;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Panel;
import periscope.site.Sector;

/**
 * Directions over a sector, with their steering phasors for each band.
 *
 * <p>A steering vector is the product of a phasor for each row of the surface, which depends on
 * elevation alone, and one for each column. Immutable.
 */
final class SectorGrid {
  final Axis azimuths;
  final Axis elevations;

  /** [band], each [elevation][surface row]. */
  final ComplexMatrix[] rowPhasors;

  /** [band][elevation], each [surface column][azimuth]. */
  final ComplexMatrix[][] columnPhasors;

  SectorGrid(Aperture aperture, Sector sector, double stepDeg) {
    Panel panel = aperture.panel;
    azimuths = sector.azimuths(stepDeg);
    elevations = sector.elevations(stepDeg);
    rowPhasors = new ComplexMatrix[aperture.bands.size()];
    columnPhasors = new ComplexMatrix[rowPhasors.length][elevations.steps()];
    for (int band = 0; band < rowPhasors.length; band++) {
      double wavenumber = aperture.bands.get(band).wavenumber();
      rowPhasors[band] = new ComplexMatrix(elevations.steps(), panel.rows());
      for (int e = 0; e < elevations.steps(); e++) {
        double upward = wavenumber * Math.sin(Math.toRadians(elevations.at(e)));
        rowPhasors[band].setRamp(e, upward * panel.rowOffsetM(0), upward * panel.rowPitchM());
        columnPhasors[band][e] = new ComplexMatrix(panel.columns(), azimuths.steps());
        for (int a = 0; a < azimuths.steps(); a++) {
          double sideways = wavenumber * new Direction(azimuths.at(a), elevations.at(e)).unit().x();
          for (int column = 0; column < panel.columns(); column++) {
            columnPhasors[band][e].setPolar(column, a, 1, sideways * panel.columnOffsetM(column));
          }
        }
      }
    }
  }

  /**
   * Returns, for each elevation, the first and the past-last azimuth within an angle of a
   * direction.
   */
  int[][] within(Direction centre, double angleDeg) {
    var spans = new int[elevations.steps()][2];
    double centreElevation = Math.toRadians(centre.elevationDeg());
    for (int e = 0; e < spans.length && angleDeg > 0; e++) {
      double elevation = Math.toRadians(elevations.at(e));
      double cosine =
          (Math.cos(Math.toRadians(angleDeg)) - Math.sin(elevation) * Math.sin(centreElevation))
              / (Math.cos(elevation) * Math.cos(centreElevation));
      double halfWidthDeg = Math.toDegrees(Math.acos(Math.max(-1, Math.min(1, cosine))));
      int a = 0;
      while (a < azimuths.steps() && azimuths.at(a) <= centre.azimuthDeg() - halfWidthDeg) {
        a++;
      }
      spans[e][0] = a;
      while (a < azimuths.steps() && azimuths.at(a) < centre.azimuthDeg() + halfWidthDeg) {
        a++;
      }
      spans[e][1] = a;
    }
    return spans;
  }
}
