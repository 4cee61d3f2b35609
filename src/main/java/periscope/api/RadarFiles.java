package periscope.api;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import periscope.config.ConfigurationException;
import periscope.formats.arrays.UnreadableFileException;
import periscope.lab.study.DesignReport;
import periscope.proto.RadioProto;
import periscope.service.recording.Recording;
import periscope.service.wire.PlanCodec;
import periscope.sources.samples.Exports;

/** The files that the {@code export} and {@code design} commands write. */
public final class RadarFiles {
  private RadarFiles() {}

  /**
   * Writes a recording as NumPy or SigMF, and returns a file for each of its takes. It overwrites
   * nothing.
   *
   * @param file ends in .npz or .sigmf-meta
   * @throws BadInputException if the recording cannot be read, or the name has another ending
   */
  public static List<Path> export(Path recording, Path file) throws IOException {
    try {
      return Exports.writeAll(Recording.takes(recording), file);
    } catch (ConfigurationException | UnreadableFileException e) {
      throw new BadInputException(e);
    }
  }

  /**
   * Designs the beams for the configured users, writes their arrays, levels and pictures, and
   * returns the plan.
   *
   * @throws BadInputException if the site has no surface
   */
  public static RadioProto.BeamPlan design(Settings settings, Path folder) throws IOException {
    try {
      return PlanCodec.encode(
          DesignReport.write(settings.configuration, Optional.empty(), folder).plan(), false);
    } catch (ConfigurationException e) {
      throw new BadInputException(e);
    }
  }
}
