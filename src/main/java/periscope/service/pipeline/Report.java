package periscope.service.pipeline;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import periscope.detection.Plot;
import periscope.tracking.fusion.Bias;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.Look;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Track;

/**
 * What one scan gave.
 *
 * @param timeNs that of the scan's last CPI; the tracks are as of then
 * @param look what fusion takes of the scan; empty if its time or its bearings are in doubt
 * @param biases in a joint picture, those of its sensors
 */
public record Report(
    String sensor,
    long lastSequence,
    long timeNs,
    List<Plot> plots,
    List<Track> tracks,
    double rangeOffsetM,
    Optional<Look> look,
    List<Bias> biases) {

  /** Makes one sensor's report, with nothing for fusion. */
  public Report(
      String sensor,
      long lastSequence,
      long timeNs,
      List<Plot> plots,
      List<Track> tracks,
      double rangeOffsetM) {
    this(sensor, lastSequence, timeNs, plots, tracks, rangeOffsetM, Optional.empty(), List.of());
  }

  /** Returns the report with only the tracks of some kinds. */
  public Report only(Set<Kind> kinds) {
    List<Track> kept = tracks.stream().filter(track -> kinds.contains(track.kind())).toList();
    return new Report(sensor, lastSequence, timeNs, plots, kept, rangeOffsetM, look, biases);
  }

  /** Returns the report of a joint picture, which has no plots. */
  public static Report of(JointPicture picture, long number) {
    return new Report(
        FusionSettings.NAME,
        number,
        picture.timeNs(),
        List.of(),
        picture.tracks(),
        0,
        Optional.empty(),
        picture.biases());
  }
}
