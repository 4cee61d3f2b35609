package periscope.site.beam;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.Decibels;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Sector;

/**
 * A beam's two-way pattern over a sector, in dB against its pointing direction. For people to see.
 */
public final class PatternMap {
  private static final double HALF_POWER_DB = -3.01;

  private final Axis azimuths;
  private final Axis elevations;
  private final Direction pointing;
  private final double[][] levelsDb;

  public PatternMap(
      DesignModel model, Beam beam, List<Double> shares, Sector sector, double stepDeg) {
    Aperture aperture = model.aperture;
    pointing = beam.direction();
    var bands = new ArrayList<BandField>();
    for (int band = 0; band < aperture.bands.size(); band++) {
      bands.add(new BandField(aperture, band));
      bands
          .get(band)
          .set(beam.pattern().response(), covariance(aperture, band, beam.precoder(), shares));
    }
    var centre =
        new PatternSweep(aperture, bands, new SectorGrid(aperture, Sector.of(pointing), 1));
    centre.begin();
    double peak = Math.max(centre.line(0, Guard.Kind.SIDELOBES)[0], Float.MIN_NORMAL);
    var sweep = new PatternSweep(aperture, bands, new SectorGrid(aperture, sector, stepDeg));
    azimuths = sweep.grid.azimuths;
    elevations = sweep.grid.elevations;
    levelsDb = new double[elevations.steps()][azimuths.steps()];
    sweep.begin();
    for (int e = 0; e < levelsDb.length; e++) {
      float[] line = sweep.line(e, Guard.Kind.SIDELOBES);
      Arrays.setAll(levelsDb[e], a -> Decibels.of(line[a] / peak));
    }
  }

  /** Returns the part of the sky that holds every beam and every guarded region. */
  public static Sector sectorOf(DesignModel model) {
    Sector all = model.site.scan().volume();
    for (Guard guard : model.settings.guards()) {
      all = all.union(guard.sector());
    }
    return all.union(new Sector(-60, 60, -30, 50));
  }

  static ZMatrixRMaj covariance(
      Aperture aperture, int band, Precoder precoder, List<Double> shares) {
    int modes = aperture.bands.get(band).transmitModes().numCols;
    var sum = new ZMatrixRMaj(modes, modes);
    for (Aperture.Tone tone : aperture.tones) {
      if (tone.band() == band) {
        ZMatrixRMaj driven =
            Matrices.times(
                Matrices.adjoint(aperture.drives(tone.subcarrier())),
                precoder.at(tone.subcarrier()));
        for (int i = 0; i < driven.data.length; i++) {
          driven.data[i] *= Math.sqrt(shares.get(i / 2 % driven.numCols));
        }
        sum = Matrices.plus(sum, tone.weight(), Matrices.times(driven, Matrices.adjoint(driven)));
      }
    }
    return sum;
  }

  public Axis azimuths() {
    return azimuths;
  }

  public Axis elevations() {
    return elevations;
  }

  public double levelDb(int elevation, int azimuth) {
    return levelsDb[elevation][azimuth];
  }

  /** Returns the width between the half-power points of the cut through the pointing direction. */
  public double azimuthBeamwidthDeg() {
    return width(
        azimuths,
        pointing.azimuthDeg(),
        a -> levelsDb[elevations.nearest(pointing.elevationDeg())][a]);
  }

  public double elevationBeamwidthDeg() {
    return width(
        elevations,
        pointing.elevationDeg(),
        e -> levelsDb[e][azimuths.nearest(pointing.azimuthDeg())]);
  }

  private static double width(Axis axis, double centreDeg, IntToDoubleFunction cutDb) {
    return (edge(axis, axis.nearest(centreDeg), 1, cutDb)
            - edge(axis, axis.nearest(centreDeg), -1, cutDb))
        * axis.step();
  }

  private static double edge(Axis axis, int from, int way, IntToDoubleFunction cutDb) {
    int i = from;
    for (; i + way >= 0 && i + way < axis.steps(); i += way) {
      double here = cutDb.applyAsDouble(i);
      double next = cutDb.applyAsDouble(i + way);
      if (next < HALF_POWER_DB) {
        return i + way * (here - HALF_POWER_DB) / (here - next);
      }
    }
    return i;
  }
}
