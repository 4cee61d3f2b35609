package periscope.lab.study;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import periscope.formats.arrays.Npy;
import periscope.site.Axis;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.PatternMap;
import periscope.site.beam.SurfacePattern;
import periscope.site.beam.UserBeams;

/** A design as NumPy files. docs/methods/beams.md lists them. */
final class DesignArrays {
  private DesignArrays() {}

  static void write(Path folder, Site site, BeamPlan plan, UserBeams users, List<PatternMap> maps)
      throws IOException {
    int beams = plan.beams().size();
    int elements = site.aperture().size();
    int antennas = site.station().transmit().size();
    int subcarriers = site.radio().subcarriers();
    double[] response =
        plan.patterns().stream()
            .map(SurfacePattern::response)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    var responsePairs = new float[response.length];
    IntStream.range(0, response.length).forEach(i -> responsePairs[i] = (float) response[i]);
    Npy.writeComplex(folder.resolve("ris_response.npy"), responsePairs, beams, elements);
    Npy.writeReal(
        folder.resolve("ris_phases_rad.npy"),
        plan.patterns().stream()
            .map(SurfacePattern::phasesRad)
            .flatMapToDouble(Arrays::stream)
            .toArray(),
        beams,
        elements);
    if (site.surface().orElseThrow().discrete()) {
      Npy.writeIntegers(
          folder.resolve("ris_states.npy"),
          plan.patterns().stream()
              .map(SurfacePattern::states)
              .flatMapToInt(Arrays::stream)
              .toArray(),
          beams,
          elements);
    }
    FloatBuffer precoders =
        FloatBuffer.allocate(2 * beams * plan.shares().size() * antennas * subcarriers);
    plan.beams().forEach(beam -> precoders.put(beam.precoder().pairs()));
    Npy.writeComplex(
        folder.resolve("precoders.npy"),
        precoders.array(),
        beams,
        plan.shares().size(),
        antennas,
        subcarriers);
    Npy.writeComplex(
        folder.resolve("user_channels.npy"),
        users.channels().pairs(),
        users.channels().users(),
        antennas,
        subcarriers);
    Npy.writeReal(
        folder.resolve("stream_shares.npy"),
        plan.shares().stream().mapToDouble(share -> share).toArray(),
        plan.shares().size());
    Npy.writeReal(
        folder.resolve("directions_deg.npy"),
        plan.beams().stream()
            .flatMapToDouble(
                beam ->
                    DoubleStream.of(beam.direction().azimuthDeg(), beam.direction().elevationDeg()))
            .toArray(),
        beams,
        2);
    Axis azimuths = maps.get(0).azimuths();
    Axis elevations = maps.get(0).elevations();
    Npy.writeReal(
        folder.resolve("patterns_db.npy"),
        maps.stream()
            .flatMapToDouble(
                map ->
                    IntStream.range(0, elevations.steps() * azimuths.steps())
                        .mapToDouble(i -> map.levelDb(i / azimuths.steps(), i % azimuths.steps())))
            .toArray(),
        beams,
        elevations.steps(),
        azimuths.steps());
    Npy.writeReal(
        folder.resolve("pattern_azimuths_deg.npy"),
        IntStream.range(0, azimuths.steps()).mapToDouble(azimuths::at).toArray(),
        azimuths.steps());
    Npy.writeReal(
        folder.resolve("pattern_elevations_deg.npy"),
        IntStream.range(0, elevations.steps()).mapToDouble(elevations::at).toArray(),
        elevations.steps());
  }
}
