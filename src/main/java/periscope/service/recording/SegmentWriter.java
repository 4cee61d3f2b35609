package periscope.service.recording;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.proto.RecordingProto;
import periscope.service.pipeline.Slot;
import periscope.service.wire.PlanCodec;
import periscope.site.beam.BeamPlan;

/** Appends one take's CPIs to segments, each of which can be read without the others. */
final class SegmentWriter implements TakeRecorder.Writer {
  /** Where segments go. Tests put a slow or a full disk here. */
  interface Disk {
    WritableByteChannel create(Path file) throws IOException;

    static Disk real() {
      return file ->
          FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    }
  }

  /** The JDK copies what it writes into a direct buffer of the same size, and keeps that. */
  private static final int LARGEST_WRITE_BYTES = 1 << 20;

  private final Path folder;
  private final byte[] header;
  private final DiskBudget budget;
  private final Disk disk;
  private @Nullable WritableByteChannel channel;
  private @Nullable BeamPlan writtenPlan;
  private long number;
  private long bytes;

  /** How many of the CPIs since the last written one are in a note on the disk already. */
  private long notedLost;

  SegmentWriter(Path folder, RecordingProto.Take header, DiskBudget budget, Disk disk) {
    this.folder = folder;
    this.header = header.toByteArray();
    this.budget = budget;
    this.disk = disk;
  }

  /**
   * Writes a CPI, after a note of so many lost ones. Returns false if the size cap leaves no room.
   */
  @Override
  public boolean write(Slot slot, long lostBefore) throws IOException {
    if (bytes > budget.segmentBytes()) {
      close();
    }
    var parts = new ArrayList<ByteBuffer>();
    if (channel == null) {
      parts.add(Segment.start());
      Collections.addAll(parts, Segment.record(Segment.TAKE, header, header.length));
    }
    ByteBuffer[] gap =
        lostBefore > notedLost
            ? Segment.record(
                Segment.GAP, Segment.buffer(8).putLong(lostBefore - notedLost).array(), 8)
            : new ByteBuffer[0];
    Collections.addAll(parts, gap);
    BeamPlan plan = requireNonNull(slot.plan);
    if (!plan.equals(writtenPlan)) {
      byte[] message = PlanCodec.encode(plan, true).toByteArray();
      Collections.addAll(parts, Segment.record(Segment.PLAN, message, message.length));
    }
    Collections.addAll(parts, Segment.record(Segment.CPI, slot.bytes(), slot.length()));
    if (!budget.take(remaining(parts))) {
      // Once finished, this segment too may be dropped to make room.
      close();
      return false;
    }
    try {
      append(parts);
    } finally {
      notedLost = remaining(List.of(gap)) == 0 ? lostBefore : notedLost;
    }
    notedLost = 0;
    writtenPlan = plan;
    return true;
  }

  private void append(List<ByteBuffer> parts) throws IOException {
    long wanted = remaining(parts);
    try {
      if (channel == null) {
        channel = disk.create(folder.resolve(Segment.name(number + 1)));
        number++;
      }
      for (ByteBuffer part : parts) {
        while (part.hasRemaining()) {
          part.position(
              part.position()
                  + channel.write(
                      part.slice(
                          part.position(), Math.min(part.remaining(), LARGEST_WRITE_BYTES))));
        }
      }
    } finally {
      bytes += wanted - remaining(parts);
      budget.giveBack(remaining(parts));
    }
  }

  /** Ends the segment. The next CPI begins a new one. */
  @Override
  public void close() throws IOException {
    WritableByteChannel open = channel;
    if (open != null) {
      budget.finish(folder.resolve(Segment.name(number)), bytes);
      channel = null;
      writtenPlan = null;
      bytes = 0;
      open.close();
    }
  }

  private static long remaining(List<ByteBuffer> parts) {
    return parts.stream().mapToLong(ByteBuffer::remaining).sum();
  }
}
