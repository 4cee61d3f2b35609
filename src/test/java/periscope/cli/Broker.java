package periscope.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import periscope.Child;
import periscope.Fixtures;

/** A real Kafka broker on loopback, in a process of its own. Its second port asks for SASL. */
final class Broker implements AutoCloseable {
  static final String SASL =
      "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required username=\"radar\" password=\"s3cret\";\n";

  final int port = Fixtures.freePort();
  final int saslPort = Fixtures.freePort();
  final Child child;

  Broker(Path folder) throws Exception {
    int controllerPort = Fixtures.freePort();
    String settings =
        Files.writeString(
                folder.resolve("kafka.properties"),
                String.join(
                    "\n",
                    "process.roles=broker,controller",
                    "node.id=1",
                    "listeners=PLAINTEXT://127.0.0.1:"
                        + port
                        + ",SASL_PLAINTEXT://127.0.0.1:"
                        + saslPort
                        + ",CONTROLLER://127.0.0.1:"
                        + controllerPort,
                    "controller.listener.names=CONTROLLER",
                    "listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                    "controller.quorum.voters=1@127.0.0.1:" + controllerPort,
                    "sasl.enabled.mechanisms=PLAIN",
                    "listener.name.sasl_plaintext.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_radar=\"s3cret\";",
                    "log.dirs=" + folder.resolve("kafka"),
                    "offsets.topic.replication.factor=1",
                    "offsets.topic.num.partitions=1",
                    "group.initial.rebalance.delay.ms=0",
                    "group.min.session.timeout.ms=1000",
                    "auto.create.topics.enable=false",
                    "compression.type=zstd",
                    "log.cleaner.enable=false"))
            .toString();
    Child.run(
        Child.java(
            "-XX:TieredStopAtLevel=1",
            "kafka.tools.StorageTool",
            "format",
            "-t",
            "AAAAAAAAAAAAAAAAAAAAAg",
            "-c",
            settings));
    child = new Child(Child.java("-XX:TieredStopAtLevel=1", "-Xmx512m", "kafka.Kafka", settings));
  }

  /** Creates a topic, which this broker never does by itself. */
  void create(String topic, String compression) throws Exception {
    try (Admin admin = admin()) {
      admin
          .createTopics(
              List.of(
                  new org.apache.kafka.clients.admin.NewTopic(topic, 1, (short) 1)
                      .configs(Map.of("compression.type", compression))))
          .all()
          .get();
    }
  }

  Admin admin() {
    return Admin.create(Map.<String, Object>of("bootstrap.servers", "127.0.0.1:" + port));
  }

  /** Returns a reader of a topic from its start. */
  KafkaConsumer<String, byte[]> reader(String topic) {
    var consumer =
        new KafkaConsumer<>(
            Map.<String, Object>of(
                "bootstrap.servers", "127.0.0.1:" + port, "auto.offset.reset", "earliest"),
            new StringDeserializer(),
            new ByteArrayDeserializer());
    consumer.assign(List.of(new TopicPartition(topic, 0)));
    return consumer;
  }

  @Override
  public void close() throws IOException {
    child.close();
  }
}
