package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.Setting;
import periscope.config.YamlFile;
import periscope.detection.DetectorSettings;
import periscope.formats.flight.FlightLog;
import periscope.lab.score.Distance;
import periscope.lab.score.Run;
import periscope.lab.score.Truth;
import periscope.lab.sim.Load;
import periscope.proto.RadioProto;
import periscope.service.PreparedSite;
import periscope.service.pipeline.Threads;
import periscope.service.recording.Recording;
import periscope.service.replay.CpiSink;
import periscope.service.replay.FusedReplay;
import periscope.service.replay.Pictures;
import periscope.service.replay.Player;
import periscope.service.replay.RemoteSink;
import periscope.service.replay.Take;
import periscope.service.server.ReplayDashboard;
import periscope.service.wire.ReportCodec;
import periscope.site.Vec3;
import periscope.sources.waveform.CellSurvey;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Plays a recording or a sample file through the stages. */
@Command(
    name = "replay",
    description = "Process a recording or a sample file, here or on a running service.",
    footer = {
      "  periscope replay flights --config other-tracker.yaml --json",
      "  periscope replay capture.npy --config config/plain.yaml --range-time tracks.png"
    })
final class ReplayCommand extends Action {
  /** The adaptive detector takes what stands still in the first scans for clutter. */
  private static final int SCANS_TO_SETTLE = 6;

  @Mixin private SourceOptions source;
  @Mixin private SendOptions send;
  @Mixin private TruthOptions truth;

  @Option(
      names = "--speed",
      paramLabel = "X",
      converter = Speed.class,
      description =
          "A multiple of the recorded pace, or max. Without it: max, but 1 with --to or --http-port.")
  private @Nullable Double speed;

  @Option(
      names = "--from",
      paramLabel = "S",
      description = "Start this many seconds after the first CPI.")
  private double fromS;

  @Option(
      names = "--until",
      paramLabel = "S",
      description = "End this many seconds after the first CPI.")
  private double untilS = Double.POSITIVE_INFINITY;

  @Option(names = "--loop", description = "Start again at the end, until stopped.")
  private boolean loop;

  @Option(
      names = "--http-port",
      paramLabel = "<port>",
      description = "Open the dashboard here, and keep it open at the end until stopped.")
  private @Nullable Integer httpPort;

  @Option(
      names = "--picture",
      paramLabel = "PNG",
      description = "Draw the last scan's range-Doppler map, before and after cancelling.")
  private @Nullable Path picture;

  @Option(
      names = "--range-time",
      paramLabel = "PNG",
      description = "Draw range against time, with the tracks on it.")
  private @Nullable Path rangeTime;

  @Option(
      names = "--maps",
      paramLabel = "DIR",
      description = "Write every scan's range-Doppler maps here, as NumPy arrays with their axes.")
  private @Nullable Path maps;

  @Option(
      names = "--fuse",
      description =
          "Give the joint picture of all sensors. A --config that enables fusion does so too.")
  private boolean fuse;

  @Option(
      names = "--with",
      paramLabel = "DIR",
      description = "Another recording to fuse, as from another machine. It may be repeated.")
  private List<Path> others = new ArrayList<>();

  @Option(names = "--json", description = "Print one ScanReport a line.")
  private boolean json;

  @Override
  void run() throws IOException {
    require(fromS >= 0 && untilS > fromS, "--from must be 0 or more, and --until after it");
    require(httpPort == null || (httpPort >= 0 && httpPort <= 65_535), "ports run from 0 to 65535");
    require(
        Stream.of(send.given(), httpPort != null, pictures().any()).filter(given -> given).count()
            <= 1,
        "--to, --http-port and --picture exclude each other, and --range-time and --maps go only with --picture");
    require(
        !truth.given() || ((httpPort != null || picture != null || rangeTime != null) && !loop),
        "--truth is drawn with --picture, --range-time or --http-port, and not in a --loop");
    boolean plain =
        !send.given() && httpPort == null && !pictures().any() && !loop && speed == null;
    if (fuse || !others.isEmpty() || (plain && source.isRecording() && enablesFusion())) {
      require(
          plain && source.isRecording(),
          "--fuse takes recordings, and runs here and flat out: without --to, --http-port, --speed, --loop or pictures");
      fuse();
      return;
    }
    List<Take> takes = source.takes(settings());
    require(
        takes.size() == 1 || (!loop && httpPort == null && maps == null),
        "--loop, --maps and --http-port play one take, and there are "
            + takes.size()
            + "; name one's own folder");
    var player =
        new Player(
            new Player.Options(
                speed != null
                    ? speed
                    : send.given() || httpPort != null ? 1 : Double.POSITIVE_INFINITY,
                fromS,
                untilS,
                loop));
    takes.stream()
        .filter(unused -> !send.given())
        .map(Take::configuration)
        .forEach(PreparedSite::requireRoomToReplay);
    LongFunction<List<Vec3>> flown = flown(takes);
    try (var stop = Stop.later()) {
      for (int i = 0; i < takes.size() && !player.stopped(); i++) {
        stop.runs(null);
        replay(takes.get(i), player, stop, flown);
      }
    }
  }

  /** A cell without a configuration gets the one that its capture shows. */
  private UnaryOperator<Configuration> settings() throws IOException {
    if (!source.isCell() || ownSettings().isPresent()) {
      return this::over;
    }
    CellSurvey survey = source.survey();
    err().println(survey.table().markdown());
    return base -> base.with(YamlFile.parse("the capture's own configuration", survey.yaml()));
  }

  /** A log's offsets come from the tracks, so the takes are run once before they are shown. */
  private LongFunction<List<Vec3>> flown(List<Take> takes) throws IOException {
    if (!truth.given()) {
      return timeNs -> List.of();
    }
    List<FlightLog> logs = truth.logs();
    Run run = Run.of(source.path().toString(), takes, share -> {});
    List<Truth> flights = truth.place(logs, run, Distance.fitting(run, logs), err());
    return timeNs -> Truth.positionsAt(flights, timeNs);
  }

  private boolean enablesFusion() {
    return ownSettings()
        .flatMap(file -> file.find("fusion"))
        .filter(Setting::isSection)
        .flatMap(fusion -> fusion.find("enabled"))
        .map(Setting::flag)
        .orElse(false);
  }

  private void fuse() throws IOException {
    var takes = new ArrayList<>(source.storedTakes(this::over));
    for (Path other : others) {
      takes.addAll(Recording.takes(other));
    }
    var replay = new FusedReplay(takes, this::over);
    var printer = new ReportPrinter(out(), json);
    try (Stop unused = Stop.onSignal(replay::stop)) {
      replay.play(
          fromS,
          untilS,
          report -> {
            printer.accept(ReportCodec.encode(report));
            if (out().checkError()) {
              replay.stop();
            }
          });
    }
    printer.flush();
  }

  private void replay(Take take, Player player, Stop stop, LongFunction<List<Vec3>> flown)
      throws IOException {
    var printer = new ReportPrinter(out(), json);
    Consumer<RadioProto.ScanReport> reports =
        printer.andThen(
            report -> {
              if (out().checkError()) {
                player.stop();
              }
            });
    try (CpiSink sink = sink(take, reports, flown)) {
      stop.runs(player::stop);
      play(take, player, sink);
      if (sink instanceof ReplayDashboard dashboard) {
        dashboard.showEnd();
        err()
            .println(
                "The replay stays at " + dashboard.address() + " until you stop this with Ctrl-C.");
        while (!player.stopped()) {
          Threads.sleep(Duration.ofMillis(100));
        }
      }
      sink.finish();
    }
    DetectorSettings detector = take.configuration().detector();
    if (printer.flush() < SCANS_TO_SETTLE
        && detector.method() == DetectorSettings.Method.ADAPTIVE
        && detector.removeClutter()) {
      err()
          .println(
              "In so few scans, what stands still counts as clutter. To see it, set detector: {remove_clutter: false}.");
    }
  }

  private CpiSink sink(
      Take take, Consumer<RadioProto.ScanReport> reports, LongFunction<List<Vec3>> flown)
      throws IOException {
    if (httpPort != null) {
      var dashboard = new ReplayDashboard(take, httpPort, token(), reports, Load::rehearse);
      dashboard.showTruth(flown);
      return dashboard;
    }
    return send.given()
        ? new RemoteSink(
            send.endpoint(),
            send.hello(take.sensor()).setSimulated(take.simulated()).setReplay(true),
            take.configuration(),
            reports)
        : pictures().stages(take, flown, report -> reports.accept(ReportCodec.encode(report)));
  }

  private Pictures pictures() {
    return new Pictures(
        Optional.ofNullable(picture), Optional.ofNullable(rangeTime), Optional.ofNullable(maps));
  }

  private void play(Take take, Player player, CpiSink sink) throws IOException {
    try (var progress = new Progress("replay", err(), !json)) {
      if (player.play(take, sink, progress) == 0 && !player.stopped()) {
        err().println(take.sensor() + " has no CPI in that window.");
      }
    }
  }
}
