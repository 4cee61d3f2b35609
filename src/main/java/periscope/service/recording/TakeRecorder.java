package periscope.service.recording;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import periscope.service.Tap;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Slot;
import periscope.service.pipeline.Threads;

/**
 * Records one connection. The sensor's thread only copies each CPI into a spare buffer; a thread of
 * this recorder writes them. With no buffer to spare, the CPI is counted as lost and tracking goes
 * on.
 */
final class TakeRecorder implements Tap {
  private static final long MOST_WAITING_BYTES =
      Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final int MOST_WAITING = 512;
  private static final long RETRY_NS = TimeUnit.SECONDS.toNanos(1);

  /** Where a take's CPIs go. */
  interface Writer extends Closeable {
    /** Returns false if there is no room for the CPI. */
    boolean write(Slot slot, long lostBefore) throws IOException;
  }

  /** Makes the take's folder and writer, on the recorder's thread. */
  interface Opener {
    Writer open() throws IOException;
  }

  /** A copy of a CPI, and how many were lost just before it. */
  private static final class Copy {
    final Slot slot = new Slot(0);
    long lostBefore;
  }

  private final Faults faults;
  private final Opener opener;
  private final LongSupplier clockNs;
  private final AtomicLong waitingBytesOfAll;
  private final Copy end = new Copy();
  private final BlockingQueue<Copy> filled = new ArrayBlockingQueue<>(MOST_WAITING + 1);

  /** The newest first, so that the few in use stay in the cache. Guarded by itself. */
  private final Deque<Copy> spare = new ArrayDeque<>(MOST_WAITING);

  private final CompletableFuture<TakeRecorder> finished = new CompletableFuture<>();

  // The sensor's thread's own.
  private int copies;
  private long copiesBytes;
  private long lost;

  /** The counter is shared by all takes, which together hold a bounded share of the heap. */
  TakeRecorder(
      String sensor,
      Faults faults,
      Opener opener,
      AtomicLong waitingBytesOfAll,
      LongSupplier clockNs) {
    this.clockNs = clockNs;
    this.faults = faults;
    this.opener = opener;
    this.waitingBytesOfAll = waitingBytesOfAll;
    Threads.start("record-" + sensor, this::writeAll);
  }

  CompletableFuture<TakeRecorder> finished() {
    return finished;
  }

  @Override
  public void onCpi(Slot slot) {
    Copy copy = spareCopy(slot.length());
    if (copy == null) {
      lost++;
      faults.report(
          Fault.RECORDING_BEHIND, "the disk is too slow, so CPIs are left out of the recording");
      return;
    }
    System.arraycopy(slot.bytes(), 0, copy.slot.reserve(slot.length()), 0, slot.length());
    copy.slot.plan = slot.plan;
    copy.lostBefore = lost;
    lost = 0;
    filled.add(copy);
  }

  @Override
  public void onEnd() {
    filled.add(end);
  }

  private @Nullable Copy spareCopy(int bytes) {
    synchronized (spare) {
      if (!spare.isEmpty()) {
        return spare.pop();
      }
    }
    // Two are always allowed, so that one sensor's backlog cannot shut out another.
    if (copies == MOST_WAITING
        || (copies >= 2 && waitingBytesOfAll.get() + bytes > MOST_WAITING_BYTES)) {
      return null;
    }
    copies++;
    copiesBytes += bytes;
    waitingBytesOfAll.addAndGet(bytes);
    return new Copy();
  }

  private void writeAll() {
    Writer writer = null;
    long unwritten = 0;
    long retryAtNs = clockNs.getAsLong();
    Exception failure = null;
    try {
      for (Copy copy = filled.take(); !copy.equals(end); copy = filled.take()) {
        unwritten += copy.lostBefore;
        boolean written = false;
        try {
          if (clockNs.getAsLong() - retryAtNs >= 0) {
            writer = writer == null ? opener.open() : writer;
            written = writer.write(copy.slot, unwritten);
            failure = null;
          }
        } catch (IOException | RuntimeException e) {
          failure = e;
          retryAtNs = clockNs.getAsLong() + RETRY_NS;
          closeQuietly(writer);
        }
        unwritten = written ? 0 : unwritten + 1;
        if (failure != null) {
          faults.report(
              Fault.RECORDING_FAILED, "recording failed, and is tried again each second", failure);
        } else if (!written) {
          faults.report(Fault.RECORDING_FULL, "the recording has reached its size cap");
        }
        synchronized (spare) {
          spare.push(copy);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      closeQuietly(writer);
      waitingBytesOfAll.addAndGet(-copiesBytes);
      finished.complete(this);
    }
  }

  private void closeQuietly(@Nullable Writer writer) {
    try {
      if (writer != null) {
        writer.close();
      }
    } catch (IOException e) {
      faults.report(Fault.RECORDING_FAILED, "closing a segment failed", e);
    }
  }
}
