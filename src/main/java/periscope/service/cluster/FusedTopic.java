package periscope.service.cluster;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.proto.RadioProto;
import periscope.service.FusionMetrics;
import periscope.service.Running;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.SensorState;
import periscope.service.pipeline.Threads;
import periscope.service.wire.LookCodec;
import periscope.tracking.fusion.Bias;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.JointPicture;

/**
 * Follows the topic of the joint picture, so that every instance can show it, whichever of them
 * stitches it.
 */
public final class FusedTopic implements Running, Running.Fusion, AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);

  private final FusionSettings settings;
  private final Duration silence;
  private final List<Tap.Source> sources;
  private final Faults faults;
  private final Counter pictures;
  private final Thread thread;
  private volatile boolean closed;
  private volatile @Nullable Report newest;
  private volatile List<Bias> biases = List.of();
  private volatile Set<String> inStep = Set.of();

  // The thread's own.
  private List<Tap> taps = List.of();
  private long heardNs;

  FusedTopic(
      Configuration configuration,
      Map<String, Object> client,
      String topic,
      MeterRegistry registry,
      Faults faults,
      List<Tap.Source> sources) {
    settings = configuration.fusion().orElseThrow();
    silence = configuration.silence();
    this.sources = sources;
    this.faults = faults;
    pictures = FusionMetrics.register(registry, this);
    thread = Threads.start("fused-topic", () -> follow(client, topic));
  }

  @Override
  public int port() {
    return 0;
  }

  @Override
  public List<Sensor> sensors() {
    return List.of();
  }

  @Override
  public Map<String, SensorState> states() {
    return settings.network().masts().stream()
        .collect(
            Collectors.toMap(
                mast -> mast.name,
                mast -> inStep(mast.name) ? SensorState.SCANNING : SensorState.DISCONNECTED,
                (a, b) -> a,
                TreeMap::new));
  }

  @Override
  public Optional<FusedTopic> fusion() {
    return Optional.of(this);
  }

  @Override
  public FusionSettings settings() {
    return settings;
  }

  @Override
  public Optional<Report> newest() {
    return Optional.ofNullable(newest);
  }

  @Override
  public List<Bias> biases() {
    return biases;
  }

  @Override
  public boolean inStep(String sensor) {
    return inStep.contains(sensor);
  }

  @Override
  public void close() {
    closed = true;
    Threads.join(thread, Duration.ofSeconds(3));
  }

  private void follow(Map<String, Object> client, String topic) {
    try (var consumer =
        new KafkaConsumer<>(client, new StringDeserializer(), new ByteArrayDeserializer())) {
      while (!closed) {
        try {
          if (consumer.assignment().isEmpty()) {
            consumer.assign(
                consumer.partitionsFor(topic, Duration.ofSeconds(2)).stream()
                    .map(part -> new TopicPartition(topic, part.partition()))
                    .toList());
          }
          for (ConsumerRecord<String, byte[]> record : consumer.poll(POLL)) {
            take(LookCodec.parse(Objects.requireNonNullElse(record.value(), new byte[0])));
          }
        } catch (KafkaException | IllegalStateException | RefusedException e) {
          faults.report(
              Fault.OUTPUT_FAILED, "the dashboard cannot read " + topic + ": " + e.getMessage());
          Threads.sleep(POLL);
        }
        if (System.nanoTime() - heardNs > silence.toNanos()) {
          end();
        }
      }
    }
  }

  private void take(RadioProto.ScanReport message) throws RefusedException {
    if (message.getEnded()) {
      end();
      return;
    }
    JointPicture picture = LookCodec.picture(message);
    taps =
        newest == null
            ? sources.stream().map(source -> source.attachFused(settings, false)).toList()
            : taps;
    Report report = Report.of(picture, message.getLastSequence());
    heardNs = System.nanoTime();
    pictures.increment();
    biases = picture.biases();
    inStep =
        message.getBiasesList().stream()
            .filter(RadioProto.Bias::getInStep)
            .map(RadioProto.Bias::getSensor)
            .collect(Collectors.toSet());
    newest = report;
    taps.forEach(tap -> tap.onReport(report));
  }

  private void end() {
    newest = null;
    inStep = Set.of();
    taps.forEach(Tap::onEnd);
    taps = List.of();
  }
}
