package periscope.publish;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import periscope.config.Output;
import periscope.pipeline.Fault;
import periscope.pipeline.Faults;
import periscope.pipeline.Report;
import periscope.pipeline.Threads;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.site.Location;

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

  public Publisher(Output output, Faults faults) throws IOException {
    this(
        output,
        faults,
        switch (output.kind()) {
          case ASTERIX ->
              new TrackFeed(
                  output,
                  new Asterix(
                      output.options().getOrDefault("sac", 0),
                      output.options().getOrDefault("sic", 1)));
          case COT -> new TrackFeed(output, new CursorOnTarget(TrackFeed.period(output)));
          case KAFKA -> new KafkaTopic(output, faults);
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
            new ThreadPoolExecutor.DiscardPolicy());
  }

  @Override
  public Tap attach(Sensor sensor) {
    return attach(sensor.name(), sensor.configuration().location());
  }

  Tap attach(String sensor, Optional<Location> location) {
    var source = new Destination.Source(connections.incrementAndGet(), sensor, location);
    return new Tap() {
      private boolean sentAny;

      @Override
      public void onReport(Report report) {
        if (queue.size() >= MOST_WAITING_REPORTS) {
          faults.report(
              Fault.OUTPUT_BEHIND,
              output
                  + " is "
                  + MOST_WAITING_REPORTS
                  + " reports behind, so newer ones are left out");
        } else {
          sentAny = true;
          deliver(() -> destination.send(source, report));
        }
      }

      @Override
      public void onEnd() {
        if (sentAny) {
          deliver(() -> destination.end(source));
        }
      }
    };
  }

  @Override
  public void close() {
    thread.shutdown();
    try {
      if (!thread.awaitTermination(TIME_TO_DRAIN.toMillis(), TimeUnit.MILLISECONDS)) {
        faults.report(
            Fault.OUTPUT_BEHIND,
            output + " still lacked " + thread.shutdownNow().size() + " reports at the stop");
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
            faults.report(Fault.OUTPUT_FAILED, output + " failed: " + e.getMessage());
          }
        });
  }
}
