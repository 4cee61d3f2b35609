package periscope.service.publish;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.config.KafkaProperties;
import periscope.config.Output;
import periscope.service.pipeline.Threads;

/**
 * Asks a broker whether {@code periscope fuse} reads a service's topic. It then feeds the displays,
 * which are to show each target once.
 */
public final class FusionPresence implements BooleanSupplier, AutoCloseable {
  /** With the topic of the fused reports, it names the group of the instances. */
  public static final String GROUP_PREFIX = "periscope-";

  private static final Logger LOG = LoggerFactory.getLogger(FusionPresence.class);
  private static final Duration PERIOD = Duration.ofSeconds(1);
  private static final long PATIENCE_S = 3;

  private final Thread thread;
  private volatile boolean present;

  private FusionPresence(Output topic, KafkaProperties properties) {
    Map<String, Object> client =
        properties.over(Map.of("bootstrap.servers", topic.host() + ":" + topic.port()));
    thread =
        Threads.start(
            "fusion-presence",
            () -> {
              while (!Thread.currentThread().isInterrupted()) {
                watch(client, topic.topic());
                Threads.sleep(PERIOD);
              }
            });
  }

  /**
   * Starts to ask, if a configuration is one that {@code fuse} could share and it has a display.
   */
  public static Optional<FusionPresence> of(Configuration configuration) {
    return configuration.outputs().stream()
        .filter(
            output ->
                output.format() == Output.Format.KAFKA && !configuration.locatedSensors().isEmpty())
        .filter(
            unused ->
                configuration.outputs().stream()
                    .anyMatch(output -> output.format() != Output.Format.KAFKA))
        .findFirst()
        .map(topic -> new FusionPresence(topic, configuration.kafkaProperties()));
  }

  @Override
  public boolean getAsBoolean() {
    return present;
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  /**
   * Without an answer, nothing is fused either, and the sensors' own tracks are the best that a
   * display can get.
   */
  private void watch(Map<String, Object> client, String topic) {
    Admin admin = null;
    try {
      admin = Admin.create(client);
      while (!Thread.currentThread().isInterrupted()) {
        List<String> groups =
            admin.listGroups().all().get(PATIENCE_S, TimeUnit.SECONDS).stream()
                .map(GroupListing::groupId)
                .filter(id -> id.startsWith(GROUP_PREFIX))
                .toList();
        // While its tiles are handed out anew, a group does not say what it reads.
        tell(
            admin
                .describeConsumerGroups(groups)
                .all()
                .get(PATIENCE_S, TimeUnit.SECONDS)
                .values()
                .stream()
                .flatMap(group -> group.members().stream())
                .map(member -> member.assignment().topicPartitions())
                .anyMatch(
                    parts ->
                        (present && parts.isEmpty())
                            || parts.stream().anyMatch(part -> part.topic().equals(topic))));
        Threads.sleep(PERIOD);
      }
    } catch (KafkaException | ExecutionException | java.util.concurrent.TimeoutException e) {
      tell(false);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      if (admin != null) {
        admin.close(Duration.ZERO);
      }
    }
  }

  private void tell(boolean now) {
    if (now != present) {
      LOG.info(
          "{}",
          now
              ? "periscope fuse is running, so the displays get its tracks in place of the located sensors' own"
              : "periscope fuse is not running, so the displays get this service's own tracks");
    }
    present = now;
  }
}
