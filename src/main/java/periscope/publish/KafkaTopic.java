package periscope.publish;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;
import periscope.config.Output;
import periscope.pipeline.Fault;
import periscope.pipeline.Faults;
import periscope.pipeline.Report;
import periscope.wire.ReportCodec;

/** Publishes every ScanReport as protobuf, keyed by sensor so that each sensor's stay in order. */
final class KafkaTopic implements Destination {
  private final Output output;
  private final Faults faults;
  private @Nullable Producer<String, byte[]> producer;

  KafkaTopic(Output output, Faults faults) {
    this.output = output;
    this.faults = faults;
  }

  @Override
  public void send(Source source, Report report) {
    // Made here, and not at the start, since it fails while the broker's name does not resolve.
    producer =
        producer != null
            ? producer
            : new KafkaProducer<>(
                Map.<String, Object>of(
                    ProducerConfig.BOOTSTRAP_SERVERS_CONFIG,
                    output.host() + ":" + output.port(),
                    ProducerConfig.BUFFER_MEMORY_CONFIG,
                    8 << 20,
                    ProducerConfig.MAX_BLOCK_MS_CONFIG,
                    2000,
                    ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                    5000,
                    ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                    30_000,
                    ProducerConfig.ENABLE_METRICS_PUSH_CONFIG,
                    false),
                new StringSerializer(),
                new ByteArraySerializer());
    var unused =
        producer.send(
            new ProducerRecord<>(
                output.topic(), report.sensor(), ReportCodec.encode(report).toByteArray()),
            (sent, failure) -> {
              if (failure != null) {
                faults.report(
                    Fault.OUTPUT_FAILED, output + " lost a report: " + failure.getMessage());
              }
            });
  }

  @Override
  public void end(Source source) {}

  @Override
  public void close() {
    if (producer != null) {
      producer.close(Duration.ofSeconds(2));
    }
  }
}
