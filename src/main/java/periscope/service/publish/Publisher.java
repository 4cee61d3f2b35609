package periscope.service.publish;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import periscope.config.Configuration;
import periscope.config.Output;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.Threads;
import periscope.site.Location;
import periscope.tracking.fusion.FusionSettings;

/** One output, behind a bounded queue and a thread of its own, so that it never slows a sensor. */
public final class Publisher implements Tap.Source, AutoCloseable {
  private static final int MOST_WAITING_REPORTS = 1024;
  private static final Duration TIME_TO_DRAIN = Duration.ofSeconds(3);

  private interface Delivery {
    void make() throws IOException;
  }

  private final Output output;
  private final Faults faults;
  private final Destination destination;
  private final BlockingQueue<Runnable> queue = new LinkedBlockingQueue<>();
  private final ExecutorService thread;
  private final AtomicLong connections = new AtomicLong();
  private BooleanSupplier fusedElsewhere = () -> false;
  private Set<String> located = Set.of();
  private boolean lastingIds;

  /** Starts one of a configuration's outputs. */
  public Publisher(Output output, Configuration configuration, Faults faults) throws IOException {
    this(
        output,
        faults,
        switch (output.format()) {
          case ASTERIX ->
              new TrackFeed(
                  output,
                  new Asterix(
                      output.options().getOrDefault("sac", 0),
                      output.options().getOrDefault("sic", 1),
                      configuration.referencePoint().orElseThrow()));
          case COT -> new TrackFeed(output, new CursorOnTarget(TrackFeed.period(output)));
          case KAFKA -> new KafkaTopic(output, configuration.kafkaProperties(), faults);
        });
  }

  Publisher(Output output, Faults faults, Destination destination) {
    this.output = output;
    this.faults = faults;
    this.destination = destination;
    thread =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            queue,
            Threads.named("output-" + output),
            (late, closed) ->
                faults.report(Fault.OUTPUT_BEHIND, output + " was closed before a report came"));
  }

  /**
   * Starts an output of {@code periscope fuse}, whose tracks keep their numbers from one instance
   * to the next.
   */
  public static Publisher ofCluster(Output output, Configuration configuration, Faults faults)
      throws IOException {
    var publisher = new Publisher(output, configuration, faults);
    publisher.lastingIds = true;
    return publisher;
  }

  /**
   * Keeps some sensors and the joint picture from a display, for as long as another process fuses
   * them. Only before any connects.
   */
  public void yieldTo(BooleanSupplier fusing, Set<String> sensors) {
    fusedElsewhere = output.format() == Output.Format.KAFKA ? fusedElsewhere : fusing;
    located = Set.copyOf(sensors);
  }

  @Override
  public Tap attach(Sensor sensor) {
    // An operator's display is to show each target once, and gets the fused track.
    return sensor.fused() && output.format() != Output.Format.KAFKA
        ? Tap.NONE
        : attach(sensor.name(), sensor.configuration().location(), false, sensor.simulated());
  }

  @Override
  public Tap attachFused(FusionSettings fusion, boolean simulated) {
    return attach(FusionSettings.NAME, Optional.of(fusion.origin()), true, simulated);
  }

  Tap attach(String sensor, Optional<Location> location, boolean fused, boolean simulated) {
    var source =
        new Destination.Source(
            connections.incrementAndGet(), sensor, location, fused, simulated, lastingIds);
    return new Tap() {
      private OptionalLong sentNs = OptionalLong.empty();

      @Override
      public void onReport(Report report) {
        if ((fused || located.contains(sensor)) && fusedElsewhere.getAsBoolean()) {
          onBlind();
        } else if (queue.size() >= MOST_WAITING_REPORTS) {
          faults.report(
              Fault.OUTPUT_BEHIND,
              output
                  + " is "
                  + MOST_WAITING_REPORTS
                  + " reports behind, so newer ones are left out");
        } else {
          sentNs = OptionalLong.of(report.timeNs());
          deliver(() -> destination.send(source, report.only(output.kinds())));
        }
      }

      @Override
      public void onBlind() {
        sentNs.ifPresent(lastNs -> deliver(() -> destination.end(source, lastNs)));
        sentNs = OptionalLong.empty();
      }

      @Override
      public void onEnd() {
        onBlind();
      }
    };
  }

  @Override
  public void close() {
    thread.shutdown();
    try {
      if (!thread.awaitTermination(TIME_TO_DRAIN.toMillis(), TimeUnit.MILLISECONDS)) {
        int lost = thread.shutdownNow().size();
        faults.report(
            Fault.OUTPUT_BEHIND, lost, output + " still lacked " + lost + " reports at the stop");
        var unused = thread.awaitTermination(TIME_TO_DRAIN.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    destination.close();
  }

  private void deliver(Delivery delivery) {
    thread.execute(
        () -> {
          try {
            delivery.make();
          } catch (IOException | RuntimeException e) {
            faults.report(Fault.OUTPUT_FAILED, output + " lost a report", e);
          }
        });
  }
}
