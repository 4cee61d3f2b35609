package periscope.service.cluster;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.LookFusion;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.service.wire.LookCodec;
import periscope.service.wire.ReportCodec;
import periscope.tracking.fusion.Bias;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.Tiles;

/**
 * Fuses the tiles of one partition, each with the service's own code, and saves what another
 * instance needs to go on.
 */
final class TileFusion extends ContextualProcessor<String, byte[], String, byte[]> {
  static final String STORE = "tiles";

  /** The biases are large and change slowly. */
  private static final long SAVE_BIASES_NS = TimeUnit.SECONDS.toNanos(5);

  private final Tiles tiles;
  private final double threshold;
  private final Duration mostWait;
  private final Faults faults;
  private final Map<String, Tile> running = new HashMap<>();

  TileFusion(Tiles tiles, double threshold, Duration mostWait, Faults faults) {
    this.tiles = tiles;
    this.threshold = threshold;
    this.mostWait = mostWait;
    this.faults = faults;
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    context.schedule(
        FusionCluster.TICK,
        PunctuationType.WALL_CLOCK_TIME,
        unused -> running.values().forEach(tile -> tile.fusion.advance(nowNs())));
  }

  @Override
  public void process(Record<String, byte[]> record) {
    try {
      RadioProto.ScanReport report = LookCodec.parse(record.value());
      // Otherwise it was routed under another configuration.
      if (tiles.of(report.getSensor()).contains(record.key())) {
        Tile tile = running.computeIfAbsent(record.key(), Tile::new);
        if (report.getEnded()) {
          tile.fusion.leave(report.getSensor(), nowNs());
        } else {
          tile.sentMs = record.timestamp();
          tile.simulated |= report.getLook().getSimulated();
          tile.fusion.offer(LookCodec.look(report), nowNs());
        }
      }
    } catch (RefusedException e) {
      faults.report(e.fault(), e.reason());
    }
  }

  private long nowNs() {
    return TimeUnit.MILLISECONDS.toNanos(context().currentSystemTimeMs());
  }

  private final class Tile {
    final LookFusion fusion;
    boolean simulated;

    /** When its newest scan was sent, which tells a backlog from the present. */
    long sentMs;

    private final String name;
    private final KeyValueStore<String, byte[]> store = context().getStateStore(STORE);
    private long savedNs;
    private long biasesSavedNs;
    private List<Bias> savedBiases;

    Tile(String name) {
      this.name = name;
      fusion =
          new LookFusion(
              requireNonNull(tiles.networks().get(name)),
              threshold,
              mostWait,
              faults,
              this::publish);
      for (String key : List.of(name, name + " biases")) {
        try {
          byte[] saved = store.get(key);
          if (saved != null) {
            StateCodec.recall(saved, fusion.tracker());
          }
        } catch (RefusedException e) {
          faults.report(e.fault(), "the tile " + key + " starts afresh: " + e.reason());
        }
      }
      savedBiases = fusion.tracker().registration().biases();
    }

    private void publish(JointPicture picture) {
      RadioProto.ScanReport report =
          LookCodec.marked(
                  ReportCodec.encode(Report.of(picture, 0)),
                  sensor -> fusion.inStep(sensor, nowNs()))
              .setSensor(name)
              .setLook(RadioProto.Look.newBuilder().setSimulated(simulated))
              .build();
      context().forward(new Record<>(FusionSettings.NAME, report.toByteArray(), sentMs));
      if (Math.abs(picture.timeNs() - savedNs) >= FusionCluster.SAVE_NS) {
        savedNs = picture.timeNs();
        store.put(name, StateCodec.encode(fusion.tracker().memory()));
      }
      if (Math.abs(picture.timeNs() - biasesSavedNs) >= SAVE_BIASES_NS
          && !picture.biases().equals(savedBiases)) {
        biasesSavedNs = picture.timeNs();
        savedBiases = picture.biases();
        store.put(name + " biases", StateCodec.encode(fusion.tracker().registration().estimate()));
      }
    }
  }
}
