package periscope.service.publish;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;
import periscope.config.KafkaProperties;
import periscope.config.Output;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.Threads;
import periscope.service.wire.LookCodec;
import periscope.service.wire.ReportCodec;
import us.hebi.matlab.mat.types.Source;

/**
 * Publishes every ScanReport as protobuf, keyed by sensor so that each sensor's stay in order.
 *
 * <p>Sending never waits. After a failure the cause is looked into once every few seconds, and the
 * reports in between are counted as lost with that cause.
 */
final class KafkaTopic implements Destination {
  /** The output's queue holds a minute of one sensor's reports, so waiting this long loses none. */
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private static final Duration RETRY = Duration.ofSeconds(3);

  private final Output output;
  private final Faults faults;
  private final Map<String, Object> settings;
  private @Nullable Producer<String, byte[]> producer;
  private volatile boolean suspect = true;
  private String trouble = "";
  private long retryAtNs = System.nanoTime();

  KafkaTopic(Output output, KafkaProperties properties, Faults faults) {
    this.output = output;
    this.faults = faults;
    settings =
        properties.over(
            Map.of(
                ProducerConfig.BOOTSTRAP_SERVERS_CONFIG,
                output.host() + ":" + output.port(),
                ProducerConfig.BUFFER_MEMORY_CONFIG,
                8 << 20,
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                0,
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                5000,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                30_000,
                // Or the first report after a quiet spell would find the topic forgotten.
                ProducerConfig.METADATA_MAX_IDLE_CONFIG,
                Duration.ofDays(3650).toMillis(),
                ProducerConfig.ENABLE_METRICS_PUSH_CONFIG,
                false));
    try {
      producer = newProducer();
    } catch (KafkaException | IllegalArgumentException e) {
      // A broker's name may not resolve yet. Any other fault is in the settings, and will not pass.
      if (!String.valueOf(e.getCause()).contains("No resolvable bootstrap urls")) {
        throw properties.refused(e);
      }
    }
  }

  @Override
  public void send(Source source, Report report) throws IOException {
    RadioProto.ScanReport message = ReportCodec.encode(report);
    send(
        source.location().isPresent() && report.look().isPresent()
            ? message.toBuilder()
                .setLook(LookCodec.encode(report.look().get(), source.simulated()))
                .build()
            : message);
  }

  @Override
  public void end(Source source, long lastNs) throws IOException {
    send(ReportCodec.ended(source.sensor(), lastNs));
  }

  @Override
  public void close() {
    if (producer != null) {
      producer.close(Duration.ofSeconds(2));
    }
  }

  private void send(RadioProto.ScanReport report) throws IOException {
    if (suspect && System.nanoTime() - retryAtNs >= 0) {
      trouble = diagnose();
      suspect = !trouble.isEmpty();
      retryAtNs = System.nanoTime() + RETRY.toNanos();
    }
    if (!trouble.isEmpty()) {
      throw new IOException(trouble);
    }
    var unused =
        requireNonNull(producer)
            .send(
                new ProducerRecord<>(output.topic(), report.getSensor(), report.toByteArray()),
                (sent, failure) -> {
                  if (failure != null) {
                    suspect = true;
                    // Kafka words a broker's silence as a missing topic.
                    faults.report(
                        Fault.OUTPUT_FAILED,
                        output
                            + " lost a report: "
                            + (failure instanceof TimeoutException
                                ? "no broker took it in time"
                                : failure.getMessage()));
                  }
                });
  }

  /** Returns why reports cannot be sent, or nothing if they can. */
  private String diagnose() {
    try {
      producer = producer != null ? producer : newProducer();
    } catch (KafkaException e) {
      return "the name " + output.host() + " does not resolve";
    }
    double answersBefore = answers(producer);
    for (long endNs = System.nanoTime() + PATIENCE.toNanos();
        System.nanoTime() - endNs < 0 && !Thread.currentThread().isInterrupted();
        Threads.sleep(Duration.ofMillis(20))) {
      try {
        producer.partitionsFor(output.topic());
        return "";
      } catch (TimeoutException expected) {
        // Not known yet, and now asked for.
      } catch (KafkaException e) {
        return "the broker refused: " + e.getMessage();
      }
    }
    return answers(producer) > answersBefore
        ? "the broker answers, but has no topic " + output.topic() + " and does not create it"
        : "no broker answers; is it running, and does it need TLS or SASL from service.kafka_properties?";
  }

  private Producer<String, byte[]> newProducer() {
    return new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer());
  }

  private static double answers(Producer<String, byte[]> producer) {
    return producer.metrics().entrySet().stream()
        .filter(
            metric ->
                metric.getKey().name().equals("response-total")
                    && metric.getKey().group().equals("producer-metrics"))
        .mapToDouble(metric -> (Double) metric.getValue().metricValue())
        .sum();
  }
}
