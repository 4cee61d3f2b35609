package periscope.lab.score;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.pipeline.Report;
import periscope.service.replay.LocalSink;
import periscope.service.replay.Player;
import periscope.service.replay.Take;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.sources.samples.SampleFiles;

/** A sample file, with its movers' ranges and its configuration beside it. */
public record RecordedTrial(String name, Path samples, Path labels, Path settings)
    implements Trial {
  // A label marks a body's brightest part, and a track may follow another: within the echo's main
  // lobe, and half a body's depth.
  private static final double GATE_CELLS = 1.5;
  private static final double GATE_M = 0.2;

  /**
   * Finds each NAME.npy that has a NAME.csv. Its configuration is NAME.yaml or NAME.json, where the
   * name may lack its last part: room.json serves room-a.npy and room-b.npy.
   */
  public static List<Trial> in(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      throw new UnreadableFileException(folder, "is no folder");
    }
    var files = new TreeMap<String, Path>(String.CASE_INSENSITIVE_ORDER);
    try (Stream<Path> listed = Files.list(folder)) {
      listed.forEach(file -> files.put(String.valueOf(file.getFileName()), file));
    }
    var trials = new ArrayList<Trial>();
    for (Map.Entry<String, Path> file : files.entrySet()) {
      String name = file.getKey().replaceFirst("(?i)\\.npy$", "");
      Path labels = files.get(name + ".csv");
      if (labels != null && !name.equals(file.getKey())) {
        Path settings =
            Stream.of(name, name.replaceFirst("-[^-]*$", ""))
                .flatMap(stem -> Stream.of(stem + ".yaml", stem + ".yml", stem + ".json"))
                .map(files::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(
                    () ->
                        new UnreadableFileException(
                            file.getValue(),
                            "needs its configuration beside it, as " + name + ".yaml"));
        trials.add(new RecordedTrial(name, file.getValue(), labels, settings));
      }
    }
    if (trials.isEmpty()) {
      throw new UnreadableFileException(
          folder, "holds no NAME.npy with its true ranges in NAME.csv");
    }
    return trials;
  }

  @Override
  public Score score(UnaryOperator<Configuration> changes) throws IOException {
    Map<Integer, List<Double>> truth = RangeLabels.read(labels);
    Take take =
        SampleFiles.open(
            samples,
            base -> changes.apply(base.with(YamlFile.read(settings))),
            SampleFiles.Options.PLAIN);
    Site site = take.configuration().site();
    var score =
        new Score(
            GATE_CELLS * site.radio().rangeResolutionM() + GATE_M,
            (track, body) -> site.pose().rangeM(track) - body.y());
    Consumer<Report> scorer =
        report -> {
          List<Double> ranges = truth.get((int) report.lastSequence() - 1);
          if (ranges != null) {
            score.add(
                report.tracks(), ranges.stream().map(rangeM -> new Vec3(0, rangeM, 0)).toList());
          }
        };
    try (var stages = new LocalSink(take, scorer)) {
      new Player(Player.Options.WHOLE).play(take, stages, share -> {});
      stages.finish();
    }
    if (Double.isNaN(score.held())) {
      throw new UnreadableFileException(labels, "names no CPI that ends a scan of " + samples);
    }
    return score;
  }
}
