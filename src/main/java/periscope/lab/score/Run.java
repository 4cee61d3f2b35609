package periscope.lab.score;

import com.google.protobuf.InvalidProtocolBufferException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.DoubleConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.formats.arrays.Text;
import periscope.formats.arrays.UnreadableFileException;
import periscope.proto.RadioProto;
import periscope.service.replay.LocalSink;
import periscope.service.replay.Player;
import periscope.service.replay.Take;
import periscope.site.Frame;
import periscope.site.Location;
import periscope.site.Pose;
import periscope.site.Vec3;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Track;

/**
 * One sensor's tracks over a trial.
 *
 * @param pose what ranges count from
 * @param location where the coordinates lie on the earth
 * @param scans in the order of their time
 */
public record Run(String name, Pose pose, Optional<Location> location, List<Scan> scans) {
  private static final int LONGEST_LINE = 16 << 20;

  /** A day of a default sensor's. */
  private static final int MOST_SCANS = 2_000_000;

  /** One report. */
  public record Scan(double timeS, List<Track> tracks) {}

  /** Runs takes of one sensor through the stages. */
  public static Run of(String name, List<Take> takes, DoubleConsumer progress) throws IOException {
    Take first = takes.get(0);
    requireOne(
        name, takes.stream().map(Take::sensor).collect(Collectors.toCollection(TreeSet::new)));
    var scans = new ArrayList<Scan>();
    for (int i = 0; i < takes.size(); i++) {
      // Ids start again with each take.
      long idsFrom = (long) i << 40;
      try (var stages =
          new LocalSink(
              takes.get(i),
              report ->
                  scans.add(
                      new Scan(
                          report.timeNs() * 1e-9,
                          report.tracks().stream()
                              .map(track -> track.continued(idsFrom + track.id(), 0))
                              .toList())))) {
        new Player(Player.Options.WHOLE).play(takes.get(i), stages, progress);
        stages.finish();
      }
    }
    return of(name, first.configuration().site().pose(), first.configuration().location(), scans);
  }

  /** Says whether a file holds reports, as {@code --json} prints them. */
  public static boolean holdsReports(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = Text.decode(in.readNBytes(1 << 16)).replace("\0", "");
      return start.isBlank()
          || (start.lines().anyMatch(line -> line.strip().startsWith("{"))
              && Pattern.compile("\"time_?[nN]s\"").matcher(start).find()
              && !start.contains("\"global\""));
    }
  }

  /**
   * Reads one sensor's reports: those that are asked for, or the joint picture's, or the only ones.
   * Lines of a log between them are passed over.
   */
  public static Run read(Path file, Optional<String> sensor, Configuration configuration)
      throws IOException {
    var bySensor = new TreeMap<String, List<Scan>>();
    try (BufferedReader lines = Text.reader(file)) {
      int number = 0;
      for (String line = lines.readLine(), next; line != null; line = next) {
        next = lines.readLine();
        if (++number > MOST_SCANS || line.length() > LONGEST_LINE) {
          throw new UnreadableFileException(
              file, "has more than " + MOST_SCANS + " lines, or one of more than 16 MiB");
        }
        String json = line.replace("\ufeff", "").strip();
        var report = RadioProto.ScanReport.newBuilder();
        try {
          if (json.startsWith("{")) {
            com.google.protobuf.util.JsonFormat.parser()
                .ignoringUnknownFields()
                .merge(json, report);
            bySensor
                .computeIfAbsent(report.getSensor(), unused -> new ArrayList<>())
                .add(scan(report));
          }
        } catch (InvalidProtocolBufferException e) {
          if (next != null) {
            throw new UnreadableFileException(
                file,
                "line "
                    + number
                    + " is no report, as --json prints one on each line: "
                    + e.getMessage());
          }
          LoggerFactory.getLogger(Run.class)
              .warn("{} ends in a line that is cut short, which is left out", file);
        }
      }
    }
    String name =
        sensor.orElse(
            bySensor.containsKey(FusionSettings.NAME) || bySensor.isEmpty()
                ? FusionSettings.NAME
                : bySensor.firstKey());
    if (sensor.isEmpty() && !name.equals(FusionSettings.NAME)) {
      requireOne(file.toString(), bySensor.keySet());
    }
    List<Scan> scans = bySensor.get(name);
    if (scans == null) {
      throw new UnreadableFileException(
          file,
          bySensor.isEmpty()
              ? "holds no report"
              : "has no sensor " + name + ", but " + String.join(", ", bySensor.keySet()));
    }
    Configuration own = configuration.forSensor(name);
    return name.equals(FusionSettings.NAME) && !configuration.locatedSensors().isEmpty()
        ? of(
            file.toString(),
            new Pose(Frame.SAME, Vec3.ZERO, 0),
            Optional.of(configuration.fusionOf(configuration.locatedSensors()).origin()),
            scans)
        : of(file.toString(), own.site().pose(), own.location(), scans);
  }

  double fromS() {
    return scans.get(0).timeS;
  }

  double untilS() {
    return scans.get(scans.size() - 1).timeS;
  }

  private static Run of(String name, Pose pose, Optional<Location> location, List<Scan> scans)
      throws UnreadableFileException {
    if (scans.isEmpty()) {
      throw new UnreadableFileException(name, "gives no report");
    }
    return new Run(
        name,
        pose,
        location,
        scans.stream().sorted(Comparator.comparingDouble(Scan::timeS)).toList());
  }

  private static void requireOne(String name, Set<String> sensors) throws UnreadableFileException {
    if (sensors.size() > 1) {
      throw new UnreadableFileException(
          name,
          "has the sensors "
              + String.join(", ", sensors)
              + "; choose one with --sensor, or score the reports of replay --fuse --json");
    }
  }

  private static Scan scan(RadioProto.ScanReport.Builder report)
      throws InvalidProtocolBufferException {
    var tracks = new ArrayList<Track>();
    for (RadioProto.Track track : report.getTracksList()) {
      if (track.getPositionMCount() != 3
          || !Double.isFinite(Vec3.of(track.getPositionMList()).norm())) {
        throw new InvalidProtocolBufferException("a track has no position_m of three numbers");
      }
      Vec3 velocityMps =
          track.getVelocityMpsCount() == 3
              ? Vec3.of(track.getVelocityMpsList())
              : new Vec3(Double.NaN, 0, 0);
      tracks.add(
          new Track(
              track.getId(),
              0,
              Vec3.of(track.getPositionMList()),
              velocityMps,
              List.of(),
              List.of(),
              false,
              0,
              Kind.UNKNOWN,
              Optional.empty(),
              "",
              List.of(),
              track.getRangeOnly()));
    }
    return new Scan(report.getTimeNs() * 1e-9, tracks);
  }
}
