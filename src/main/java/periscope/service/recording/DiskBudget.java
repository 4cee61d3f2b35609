package periscope.service.recording;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;

/** The size cap that all the takes of one run share. It never deletes what another run recorded. */
final class DiskBudget {
  private static final long LARGEST_SEGMENT_BYTES = 64 << 20;
  private static final int SEGMENTS_IN_THE_CAP = 16;

  private record Finished(Path file, long bytes) {}

  private final long capBytes;
  private final boolean dropOldest;
  private final Deque<Finished> finished = new ArrayDeque<>();
  private long usedBytes;

  DiskBudget(long capBytes, boolean dropOldest) {
    this.capBytes = capBytes;
    this.dropOldest = dropOldest;
  }

  long segmentBytes() {
    return Math.min(LARGEST_SEGMENT_BYTES, capBytes / SEGMENTS_IN_THE_CAP);
  }

  /** Takes room for so many bytes, if there is any or it can be made. */
  synchronized boolean take(long bytes) throws IOException {
    while (usedBytes + bytes > capBytes && !finished.isEmpty()) {
      Finished oldest = finished.removeFirst();
      usedBytes -= oldest.bytes();
      Files.deleteIfExists(oldest.file());
    }
    boolean fits = usedBytes + bytes <= capBytes;
    usedBytes += fits ? bytes : 0;
    return fits;
  }

  synchronized void giveBack(long bytes) {
    usedBytes -= bytes;
  }

  /** Notes a segment that nothing more will be written to. */
  synchronized void finish(Path file, long bytes) {
    if (dropOldest) {
      finished.add(new Finished(file, bytes));
    }
  }
}
