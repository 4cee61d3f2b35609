package periscope.service.recording;

import com.google.protobuf.InvalidProtocolBufferException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.formats.arrays.UnreadableFileException;
import periscope.proto.RecordingProto;
import periscope.service.replay.Take;

/** Finds the takes of a recording: a folder of them, one take's folder, or one segment. */
public final class Recording {
  private static final Logger LOG = LoggerFactory.getLogger(Recording.class);
  private static final int MOST_HEADER_BYTES = 4 << 20;

  private Recording() {}

  public static boolean isOne(Path path) {
    return Files.isDirectory(path) || isSegment(path);
  }

  /** Returns the takes, oldest first. */
  public static List<Take> takes(Path path) throws IOException {
    var takes = new ArrayList<Take>();
    if (isSegment(path)) {
      addTake(List.of(path), takes);
    } else {
      addTake(list(path, Recording::isSegment), takes);
      for (Path folder : list(path, Files::isDirectory)) {
        addTake(list(folder, Recording::isSegment), takes);
      }
    }
    if (takes.isEmpty()) {
      throw new UnreadableFileException(
          path,
          "holds no readable recording; serve --record makes one once a radio has sent a CPI");
    }
    return takes;
  }

  private static void addTake(List<Path> segments, List<Take> takes) throws IOException {
    for (Path segment : segments) {
      try (var reader = new SegmentReader(segment, MOST_HEADER_BYTES)) {
        if (reader.next() == Segment.TAKE) {
          var header =
              RecordingProto.Take.parser()
                  .parseFrom(reader.payload().bytes(), 0, reader.payload().length());
          takes.add(
              Take.of(
                  segment,
                  header,
                  configuration -> () -> new RecordingReader(segments, configuration.site())));
          return;
        }
      } catch (SegmentReader.BrokenException | InvalidProtocolBufferException expected) {
        // Every segment has the header, and the reader will name this one when it gets there.
      }
    }
    segments.forEach(segment -> LOG.warn("Skipping {}: its header is damaged", segment));
  }

  private static boolean isSegment(Path path) {
    return path.toString().toLowerCase(Locale.ROOT).endsWith(Segment.SUFFIX)
        && Files.isRegularFile(path);
  }

  /** Names begin with a number, and a longer number is a later one. */
  private static List<Path> list(Path folder, Predicate<Path> wanted) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .filter(path -> !String.valueOf(path.getFileName()).startsWith("."))
          .filter(wanted)
          .sorted(Comparator.comparingLong(Recording::number).thenComparing(Path::toString))
          .toList();
    }
  }

  static long number(Path path) {
    Matcher digits = Pattern.compile("\\d{1,18}").matcher(String.valueOf(path.getFileName()));
    return digits.lookingAt() ? Long.parseLong(digits.group()) : 0;
  }
}
