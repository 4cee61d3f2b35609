package periscope.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import periscope.formats.chart.Table;

/**
 * Samples the sensors' threads with the flight recorder, and shares their time among the passes.
 */
final class Passes implements AutoCloseable {
  /** A sample belongs to the first pass that has one of its methods on the stack. */
  private enum Pass {
    READ("reading the samples once, to combine the antennas", "Dwell\\.load"),
    FAULTS("undoing the radio's faults", "RadioCorrector\\."),
    MAP("the strong echoes, and the map", "(StrongEchoes|ChannelMaps)\\."),
    SCENE("predicting and learning the fixed scene", "SceneCanceller\\."),
    TRACKS("plots, tracks and the report", "ScanProcessor\\.finishScan"),
    REST("blanking, CFAR, checks and all else", "");

    private final String title;
    private final String methods;

    Pass(String title, String methods) {
      this.title = title;
      this.methods = methods;
    }
  }

  private final Recording recording = new Recording();

  Passes() {
    recording.enable("jdk.ExecutionSample").withPeriod(Duration.ofMillis(2));
    recording.start();
  }

  Table shares() throws IOException {
    Path file = Files.createTempFile("passes", ".jfr");
    var samples = new double[Pass.values().length];
    try {
      recording.dump(file);
      RecordingFile.readAllEvents(file).stream()
          .filter(event -> event.getThread("sampledThread").getJavaName().startsWith("sensor-"))
          .forEach(event -> samples[indexOfPass(event)]++);
    } finally {
      Files.delete(file);
    }
    var table = new Table("Step", "Share", "Against one read of the samples");
    for (int i = 0; i < samples.length; i++) {
      table.add(
          Pass.values()[i].title,
          Math.round(100 * samples[i] / Arrays.stream(samples).sum()) + "%",
          samples[i] / samples[0]);
    }
    return table;
  }

  private static int indexOfPass(RecordedEvent sample) {
    List<String> stack =
        sample.getStackTrace().getFrames().stream()
            .map(frame -> frame.getMethod().getType().getName() + "." + frame.getMethod().getName())
            .toList();
    int index = 0;
    while (stack.stream().noneMatch(Pattern.compile(Pass.values()[index].methods).asPredicate())) {
      index++;
    }
    return index;
  }

  @Override
  public void close() {
    recording.close();
  }
}
