package periscope.service.cluster;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.Stores;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.config.KafkaProperties;
import periscope.config.Output;
import periscope.service.Running;
import periscope.service.Tap;
import periscope.service.pipeline.Faults;
import periscope.service.publish.FusionPresence;
import periscope.service.publish.Publisher;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.Tiles;
import periscope.tracking.track.Calibration;

/**
 * One instance of the Kafka Streams application that fuses a network. All instances with the same
 * topics share the work.
 *
 * <p>Scans are keyed anew by tile, each tile is fused by one instance, and one instance stitches
 * the tiles together.
 */
public final class FusionCluster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FusionCluster.class);

  /** Small against fusion.max_wait_s. */
  static final Duration TICK = Duration.ofMillis(20);

  /**
   * How old a saved target may be. It is found again by its prediction, which holds for about a
   * window.
   */
  static final long SAVE_NS = 200_000_000;

  /**
   * The most threads that can share the tiles. It cannot change while the application's own topics
   * exist.
   */
  private static final int TILE_PARTITIONS = 12;

  /** After this a dead instance's tiles go to another. Brokers allow no less by default. */
  private static final int SESSION_MS = 6000;

  /**
   * Only a closed segment is compacted, and whoever takes over reads all of the open one. A
   * broker's own hold a week, or 1 GiB.
   */
  private static final Map<String, String> CHANGELOG =
      Map.of(
          "segment.ms", "60000", "segment.bytes", "16777216", "min.cleanable.dirty.ratio", "0.1");

  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final List<Publisher> publishers = new ArrayList<>();
  private final CompletableFuture<Boolean> failure = new CompletableFuture<>();
  private final Path scratch;
  private final KafkaStreams streams;
  private final FusedTopic picture;

  /**
   * Starts to read the sensors' topic. The configuration must enable fusion; its ASTERIX and CoT
   * outputs get the picture too.
   */
  public FusionCluster(
      Configuration configuration,
      Output from,
      String toTopic,
      int threads,
      MeterRegistry registry,
      Faults faults,
      List<Tap.Source> watchers)
      throws IOException {
    FusionSettings settings = configuration.fusion().orElseThrow();
    var tiles = new Tiles(settings.network(), settings.tileM());
    tiles
        .networks()
        .forEach(
            (tile, network) -> {
              if (network.masts().size() > Tiles.MOST_MASTS) {
                throw new ConfigurationException(
                    network.masts().size()
                        + " sensors see into the tile "
                        + tile
                        + ", and "
                        + Tiles.MOST_MASTS
                        + " is the most; lower fusion.tile_m");
              }
            });
    Map<String, Object> client =
        configuration
            .kafkaProperties()
            .over(
                Map.of(
                    StreamsConfig.BOOTSTRAP_SERVERS_CONFIG,
                    from.host() + ":" + from.port(),
                    StreamsConfig.ENABLE_METRICS_PUSH_CONFIG,
                    false));
    prepareTopics(client, from, toTopic, configuration.kafkaProperties());
    double threshold = Calibration.threshold(settings.network(), settings.falseAlarmRate());
    for (Output output : configuration.outputs()) {
      if (output.format() != Output.Format.KAFKA) {
        publishers.add(Publisher.ofCluster(output, configuration, faults));
      }
    }
    var builder = new StreamsBuilder();
    for (String store : List.of(TileFusion.STORE, TileStitching.STORE)) {
      builder.addStateStore(
          Stores.keyValueStoreBuilder(
                  Stores.inMemoryKeyValueStore(store), Serdes.String(), Serdes.ByteArray())
              .withLoggingEnabled(CHANGELOG));
    }
    // A new application fuses what comes from now on, and not the topic's past.
    builder.<String, byte[]>stream(from.topic(), Consumed.with(AutoOffsetReset.latest()))
        .process(() -> new TileRouter(tiles, faults))
        .repartition(
            Repartitioned.<String, byte[]>as("scans").withNumberOfPartitions(TILE_PARTITIONS))
        .process(
            () -> new TileFusion(tiles, threshold, settings.mostWait(), faults), TileFusion.STORE)
        .repartition(Repartitioned.<String, byte[]>as("pictures").withNumberOfPartitions(1))
        .process(
            () ->
                new TileStitching(
                    tiles, settings, configuration.silence(), List.copyOf(publishers), faults),
            TileStitching.STORE)
        .to(toTopic);
    scratch = Files.createTempDirectory("periscope-fuse");
    var all = new Properties();
    all.putAll(ourSettings(toTopic, threads));
    // A tile's state is a few kilobytes, however many offsets its changelog has, so any instance
    // may take it at once.
    all.put(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, Long.MAX_VALUE);
    // Streams keeps a member without a fixed id in its group at a close, and the others would wait
    // out its session.
    all.put(StreamsConfig.consumerPrefix("internal.leave.group.on.close"), true);
    all.putAll(client);
    streams = new KafkaStreams(builder.build(), all);
    streams.setUncaughtExceptionHandler(
        cause -> {
          failure.completeExceptionally(
              new IOException("Kafka Streams has stopped: " + cause.getMessage(), cause));
          return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    streams.setStateListener(
        (now, before) -> {
          if (now == KafkaStreams.State.RUNNING) {
            LOG.info(
                "Fusing {} sensors in {} tiles, from {} to {}",
                settings.network().masts().size(),
                tiles.networks().size(),
                from,
                toTopic);
          }
        });
    streams.start();
    picture = new FusedTopic(configuration, client, toTopic, registry, faults, watchers);
  }

  /** Returns what an HTTP port can show of the whole cluster. */
  public Running shown() {
    return picture;
  }

  /** Returns what fails if this instance does, and otherwise never completes. */
  public CompletableFuture<Boolean> failure() {
    return failure;
  }

  @Override
  public void close() throws IOException {
    streams.close(new KafkaStreams.CloseOptions().timeout(PATIENCE).leaveGroup(true));
    picture.close();
    publishers.forEach(Publisher::close);
    Utils.delete(scratch.toFile());
  }

  private Map<String, Object> ourSettings(String toTopic, int threads) {
    return Map.of(
        StreamsConfig.APPLICATION_ID_CONFIG,
        FusionPresence.GROUP_PREFIX + toTopic,
        StreamsConfig.NUM_STREAM_THREADS_CONFIG,
        threads,
        StreamsConfig.STATE_DIR_CONFIG,
        scratch.toString(),
        StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG,
        Serdes.StringSerde.class,
        StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG,
        Serdes.ByteArraySerde.class,
        StreamsConfig.COMMIT_INTERVAL_MS_CONFIG,
        TimeUnit.NANOSECONDS.toMillis(SAVE_NS),
        StreamsConfig.POLL_MS_CONFIG,
        TICK.toMillis(),
        StreamsConfig.producerPrefix(ProducerConfig.LINGER_MS_CONFIG),
        2,
        ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
        SESSION_MS,
        ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
        SESSION_MS / 6);
  }

  /**
   * Streams would wait in silence for a dead broker or a missing topic, and leaves the changelogs
   * of an earlier release as they are.
   */
  private static void prepareTopics(
      Map<String, Object> client, Output from, String toTopic, KafkaProperties properties)
      throws IOException {
    try (Admin admin = Admin.create(client)) {
      Set<String> topics =
          admin
              .listTopics(new ListTopicsOptions().timeoutMs((int) PATIENCE.toMillis()))
              .names()
              .get();
      if (!topics.contains(from.topic())) {
        throw new IOException(
            from
                + ": the broker has no such topic; create it, or start a service that publishes to it");
      }
      if (!topics.contains(toTopic)) {
        create(admin, toTopic);
      }
      List<AlterConfigOp> changes =
          CHANGELOG.entrySet().stream()
              .map(
                  entry ->
                      new AlterConfigOp(
                          new ConfigEntry(entry.getKey(), entry.getValue()),
                          AlterConfigOp.OpType.SET))
              .toList();
      // Without the right to do this, a takeover is only slower.
      var unused =
          admin.incrementalAlterConfigs(
              Stream.of(TileFusion.STORE, TileStitching.STORE)
                  .map(store -> FusionPresence.GROUP_PREFIX + toTopic + "-" + store + "-changelog")
                  .filter(topics::contains)
                  .collect(
                      Collectors.toMap(
                          name -> new ConfigResource(ConfigResource.Type.TOPIC, name),
                          name -> changes)));
    } catch (KafkaException e) {
      throw properties.refused(e);
    } catch (ExecutionException e) {
      throw new IOException(
          from
              + ": "
              + (e.getCause() instanceof TimeoutException ? "no broker answers" : e.getMessage()),
          e);
    } catch (InterruptedException e) {
      throw new InterruptedIOException();
    }
  }

  private static void create(Admin admin, String topic) throws IOException, InterruptedException {
    try {
      admin
          .createTopics(List.of(new NewTopic(topic, Optional.of(1), Optional.empty())))
          .all()
          .get();
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw new IOException(
            "the broker has no topic "
                + topic
                + " for the fused reports, and does not let it be created: "
                + e.getMessage(),
            e);
      }
    }
  }
}
