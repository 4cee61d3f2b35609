package periscope.site.beam;

import java.util.Arrays;
import java.util.List;

/** One of the three patterns over a grid, summed over the bands, one elevation at a time. */
final class PatternSweep {
  final SectorGrid grid;
  private final Aperture aperture;
  private final BandField.Fields[] fields;
  private final float[] line;

  PatternSweep(Aperture aperture, List<BandField> bands, SectorGrid grid) {
    this.aperture = aperture;
    this.grid = grid;
    fields = bands.stream().map(band -> band.new Fields(grid)).toArray(BandField.Fields[]::new);
    line = new float[grid.azimuths.steps()];
  }

  /** Starts a sweep; call it after the bands were set. */
  void begin() {
    for (BandField.Fields band : fields) {
      band.begin();
    }
  }

  /** Moves to an elevation, and returns the pattern by azimuth. The array is reused. */
  float[] line(int elevation, Guard.Kind kind) {
    Arrays.fill(line, 0);
    for (int band = 0; band < fields.length; band++) {
      fields[band].moveTo(elevation, kind);
      float[] transmit = fields[band].transmit;
      float[] receive = fields[band].receive;
      float subcarriers = aperture.bands.get(band).subcarriers();
      switch (kind) {
        case SIDELOBES -> {
          for (int a = 0; a < line.length; a++) {
            line[a] += transmit[a] * receive[a];
          }
        }
        case EAVESDROPPER -> {
          for (int a = 0; a < line.length; a++) {
            line[a] += transmit[a];
          }
        }
        case JAMMER -> {
          for (int a = 0; a < line.length; a++) {
            line[a] += subcarriers * receive[a];
          }
        }
      }
    }
    return line;
  }

  /** Adds the gradient of weight · pattern, at one azimuth of the current elevation. */
  void addGradient(Guard.Kind kind, int azimuth, double weight) {
    for (int band = 0; band < fields.length; band++) {
      BandField.Fields at = fields[band];
      switch (kind) {
        case SIDELOBES ->
            at.addGradient(azimuth, weight * at.receive[azimuth], weight * at.transmit[azimuth]);
        case EAVESDROPPER -> at.addGradient(azimuth, weight, 0);
        case JAMMER -> at.addGradient(azimuth, 0, weight * aperture.bands.get(band).subcarriers());
      }
    }
  }

  void finishLine() {
    for (BandField.Fields band : fields) {
      band.finishLine();
    }
  }
}
