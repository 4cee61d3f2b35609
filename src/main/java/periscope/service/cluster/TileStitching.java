package periscope.service.cluster;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import periscope.proto.RadioProto;
import periscope.service.Tap;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.service.wire.LookCodec;
import periscope.service.wire.ReportCodec;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.Sequencer;
import periscope.tracking.fusion.Stitcher;
import periscope.tracking.fusion.Tiles;

/**
 * Joins all tiles' pictures into the one that is published. There is one of these in the whole
 * cluster.
 */
final class TileStitching extends ContextualProcessor<String, byte[], String, byte[]>
    implements Sequencer.Sink<TileStitching.Part> {
  static final String STORE = "ids";

  /** One tile's picture. */
  record Part(String tile, JointPicture picture, long sentMs) {}

  /**
   * A backlog is worked off, for the ids and for the topic, but a live display gets nothing that is
   * older than this.
   */
  private static final long MOST_AGE_MS = 3000;

  private final Tiles tiles;
  private final FusionSettings settings;
  private final Duration silence;
  private final List<Tap.Source> outputs;
  private final Faults faults;
  private final Stitcher stitcher;
  private final Sequencer<Part> sequencer;
  private Optional<List<Tap>> taps = Optional.empty();
  private final Map<String, Long> fusedNs = new HashMap<>();
  private boolean simulated;
  private long pictures;
  private long lastNs;
  private long savedNs;
  private long heardNs;

  TileStitching(
      Tiles tiles,
      FusionSettings settings,
      Duration silence,
      List<Tap.Source> outputs,
      Faults faults) {
    this.tiles = tiles;
    this.settings = settings;
    this.silence = silence;
    this.outputs = outputs;
    this.faults = faults;
    stitcher = new Stitcher(tiles);
    // A tile may itself have waited for a sensor.
    sequencer =
        new Sequencer<>(
            tiles.networks().entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, tile -> tile.getValue().periodNs)),
            settings.mostWait().multipliedBy(2),
            this);
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    try {
      byte[] saved = store().get(STORE);
      if (saved != null) {
        StateCodec.recall(saved, stitcher);
      }
    } catch (RefusedException e) {
      faults.report(e.fault(), "the fused ids start afresh: " + e.reason());
    }
    context.schedule(FusionCluster.TICK, PunctuationType.WALL_CLOCK_TIME, unused -> tick());
  }

  @Override
  public void process(Record<String, byte[]> record) {
    try {
      RadioProto.ScanReport report = LookCodec.parse(record.value());
      if (tiles.networks().containsKey(report.getSensor())) {
        simulated |= report.getLook().getSimulated();
        report.getBiasesList().stream()
            .filter(RadioProto.Bias::getInStep)
            .forEach(bias -> fusedNs.put(bias.getSensor(), nowNs()));
        sequencer.offer(
            report.getSensor(),
            report.getTimeNs(),
            new Part(report.getSensor(), LookCodec.picture(report), record.timestamp()),
            nowNs());
      }
    } catch (RefusedException e) {
      faults.report(e.fault(), e.reason());
    }
  }

  @Override
  public void inOrder(Part part) {
    stitcher
        .update(part.tile(), part.picture())
        .ifPresent(picture -> publish(picture, part.sentMs()));
  }

  @Override
  public void outOfStep(Part part, long byNs) {
    faults.report(
        Fault.OUT_OF_STEP,
        String.format(
            Locale.ROOT,
            "the tile %s is %.3f s from the others, and is left out until it is in step",
            part.tile(),
            byNs * 1e-9));
  }

  @Override
  public void close() {
    taps.ifPresent(open -> open.forEach(Tap::onEnd));
    taps = Optional.empty();
  }

  private void tick() {
    sequencer.advance(nowNs());
    if (taps.isPresent() && nowNs() - heardNs > silence.toNanos()) {
      faults.report(
          Fault.SILENT_RADIO, "no sensor feeds the fused picture, so its tracks are ended");
      forward(ReportCodec.ended(FusionSettings.NAME, lastNs));
      close();
    }
  }

  private void publish(JointPicture picture, long sentMs) {
    Report report = Report.of(picture, ++pictures);
    lastNs = picture.timeNs();
    heardNs = nowNs();
    forward(
        LookCodec.marked(
                ReportCodec.encode(report),
                sensor -> heardNs - fusedNs.getOrDefault(sensor, 0L) < silence.toNanos())
            .build());
    if (taps.isEmpty()) {
      taps =
          Optional.of(
              outputs.stream().map(output -> output.attachFused(settings, simulated)).toList());
    }
    long ageMs = context().currentSystemTimeMs() - sentMs;
    if (ageMs < MOST_AGE_MS) {
      taps.orElseThrow().forEach(tap -> tap.onReport(report));
    } else if (!outputs.isEmpty()) {
      faults.report(
          Fault.FUSION_BEHIND,
          "the scans were sent "
              + ageMs / 1000
              + " s ago, so their picture goes to no display. If this lasts, check the machines' clocks");
    }
    if (Math.abs(lastNs - savedNs) >= FusionCluster.SAVE_NS) {
      savedNs = lastNs;
      store().put(STORE, StateCodec.encode(stitcher));
    }
  }

  private void forward(RadioProto.ScanReport report) {
    context()
        .forward(
            new Record<>(
                FusionSettings.NAME, report.toByteArray(), context().currentSystemTimeMs()));
  }

  private KeyValueStore<String, byte[]> store() {
    return context().getStateStore(STORE);
  }

  private long nowNs() {
    return TimeUnit.MILLISECONDS.toNanos(context().currentSystemTimeMs());
  }
}
