package periscope.service.replay;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.service.pipeline.Threads;
import periscope.site.beam.BeamPlan;

/**
 * Makes the next CPI on a thread of its own while the stages work on this one, for a file that
 * takes as long to demodulate.
 */
public final class ReadAhead implements CpiReader {
  private final CpiReader source;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(Threads.named("read-ahead"));

  /** The caller has one of these, and the thread fills the other. */
  private final Cpi[] copies = new Cpi[2];

  private int turn;
  private CompletableFuture<Optional<Cpi>> coming;
  private double progress;
  private long gaps;

  /** Takes a source whose CPIs all have one shape and one plan. */
  public ReadAhead(CpiReader source) {
    this.source = source;
    coming = CompletableFuture.supplyAsync(this::read, thread);
  }

  @Override
  public @Nullable Cpi next() throws IOException {
    try {
      Optional<Cpi> next = coming.join();
      progress = source.progress();
      gaps = source.gaps();
      coming = next.isPresent() ? CompletableFuture.supplyAsync(this::read, thread) : coming;
      return next.orElse(null);
    } catch (CompletionException e) {
      if (e.getCause() instanceof UncheckedIOException failure) {
        throw failure.getCause();
      }
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  @Override
  public BeamPlan plan() {
    return source.plan();
  }

  @Override
  public double progress() {
    return progress;
  }

  @Override
  public long gaps() {
    return gaps;
  }

  @Override
  public void close() throws IOException {
    thread.shutdown();
    coming.exceptionally(unwanted -> Optional.empty()).join();
    source.close();
  }

  private Optional<Cpi> read() {
    try {
      return Optional.ofNullable(source.next()).map(this::copy);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Cpi copy(Cpi cpi) {
    turn = 1 - turn;
    if (copies[turn] == null) {
      copies[turn] = new Cpi(cpi.received.copy(), cpi.streams.copy());
    }
    Cpi copy = copies[turn];
    System.arraycopy(
        cpi.received.array(),
        cpi.received.offset(),
        copy.received.array(),
        0,
        cpi.received.lengthBytes());
    System.arraycopy(
        cpi.streams.array(),
        cpi.streams.offset(),
        copy.streams.array(),
        0,
        cpi.streams.lengthBytes());

    copy.sequence = cpi.sequence;
    copy.timeNs = cpi.timeNs;
    copy.planId = cpi.planId;
    return copy;
  }
}
