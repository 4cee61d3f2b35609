package periscope.service.recording;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.replay.Take;

/**
 * Records every connection as a take, in a numbered folder of its own that did not exist before.
 */
public final class Recorder implements Tap.Source, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);
  private static final Duration TIME_TO_FINISH = Duration.ofSeconds(5);
  private static final int LONGEST_NAME = 40;

  private final Path folder;
  private final DiskBudget budget;
  private final SegmentWriter.Disk disk;
  private final AtomicLong waitingBytes = new AtomicLong();
  private final Set<TakeRecorder> running = ConcurrentHashMap.newKeySet();
  private final AtomicLong lastNumber = new AtomicLong();

  /**
   * Makes the folder, if it is not there.
   *
   * @param capBytes the most that this run may hold on disk
   * @param dropOldest whether to make room at the cap, instead of stopping
   */
  public Recorder(Path folder, long capBytes, boolean dropOldest) throws IOException {
    this(folder, new DiskBudget(capBytes, dropOldest), SegmentWriter.Disk.real());
  }

  Recorder(Path folder, DiskBudget budget, SegmentWriter.Disk disk) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.budget = budget;
    this.disk = disk;
    if (!Files.isWritable(folder)) {
      throw new AccessDeniedException(folder.toString());
    }
    try (Stream<Path> entries = Files.list(folder)) {
      lastNumber.set(entries.mapToLong(Recording::number).max().orElse(0));
    }
  }

  @Override
  public Tap attach(Sensor sensor) {
    var take =
        new TakeRecorder(
            sensor.name(),
            sensor.metrics().faults,
            () ->
                new SegmentWriter(
                    newFolder(sensor.name()),
                    Take.header(
                        sensor.name(),
                        sensor.configuration(),
                        sensor.processing(),
                        sensor.simulated()),
                    budget,
                    disk),
            waitingBytes,
            System::nanoTime);
    running.add(take);
    var unused = take.finished().thenAccept(running::remove);
    return take;
  }

  /** Waits for what is still to be written. Close the service first. */
  @Override
  public void close() {
    var all =
        CompletableFuture.allOf(
            running.stream().map(TakeRecorder::finished).toArray(CompletableFuture<?>[]::new));
    if (!all.thenApply(done -> true)
        .completeOnTimeout(false, TIME_TO_FINISH.toMillis(), TimeUnit.MILLISECONDS)
        .join()) {
      LOG.warn(
          "The disk did not take the recording's last CPIs within {} s",
          TIME_TO_FINISH.toSeconds());
    }
  }

  private Path newFolder(String sensor) throws IOException {
    // The name is the radio's, and must not reach beyond the folder.
    String name =
        sensor
            .substring(0, Math.min(sensor.length(), LONGEST_NAME))
            .replaceAll("[^A-Za-z0-9_-]", "_");
    while (true) {
      try {
        Path made =
            Files.createDirectory(
                folder.resolve(
                    String.format(Locale.ROOT, "%04d-%s", lastNumber.incrementAndGet(), name)));
        LOG.info("Recording {} in {}", sensor, made);
        return made;
      } catch (FileAlreadyExistsException expected) {
        // Another service records here too.
      }
    }
  }
}
