package periscope.service.recording;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.InvalidProtocolBufferException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Slot;
import periscope.service.replay.CpiReader;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.PlanCodec;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.beam.BeamPlan;

/** Reads one take's segments in turn. Whatever is damaged or missing is named in the log. */
final class RecordingReader implements CpiReader {
  private static final Logger LOG = LoggerFactory.getLogger(RecordingReader.class);

  private final List<Path> segments;
  private final Site site;
  private final CpiCodec codec = new CpiCodec();
  private int index = -1;
  private @Nullable SegmentReader reader;
  private @Nullable BeamPlan plan;
  private long segmentBytes = 1;

  RecordingReader(List<Path> segments, Site site) {
    this.segments = segments;
    this.site = site;
  }

  @Override
  public @Nullable Cpi next() throws IOException {
    while (reader != null || openNext()) {
      SegmentReader open = requireNonNull(reader);
      try {
        int type = open.next();
        if (type == Segment.CPI) {
          return cpi(open.payload());
        }
        if (type < 0) {
          close();
        } else {
          note(type, open.payload());
        }
      } catch (SegmentReader.BrokenException e) {
        giveUp(e.getMessage(), e.torn);
      } catch (RefusedException | InvalidProtocolBufferException e) {
        giveUp(e.getMessage(), false);
      }
    }
    return null;
  }

  @Override
  public BeamPlan plan() {
    return requireNonNull(plan);
  }

  @Override
  public double progress() {
    return Math.min(
        1,
        (index + (reader == null ? 1 : (double) reader.position() / segmentBytes))
            / segments.size());
  }

  @Override
  public void close() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }

  private boolean openNext() throws IOException {
    if (index + 1 == segments.size()) {
      return false;
    }
    Path segment = segments.get(++index);
    long missing =
        Recording.number(segment)
            - 1
            - (index == 0 ? 0 : Recording.number(segments.get(index - 1)));
    if (missing > 0) {
      LOG.warn(
          "{} segments before {} are not there, so the first reports after it may differ from the live ones",
          missing,
          segment);
    }
    segmentBytes = Math.max(1, Files.size(segment));
    reader =
        new SegmentReader(
            segment,
            (int)
                Math.min(
                    Integer.MAX_VALUE / 2,
                    Math.max(
                        4 << 20,
                        PlanCodec.mostBytes(site)
                            + CpiCodec.messageBytes(site, site.station().transmit().size() + 1))));
    return true;
  }

  private Cpi cpi(Slot payload) throws RefusedException {
    codec.parse(payload.bytes(), payload.length(), payload.cpi);
    if (plan == null) {
      throw new RefusedException(Fault.UNKNOWN_PLAN, "a CPI stands before any plan");
    }
    codec.bind(site, plan, payload.cpi);
    return payload.cpi;
  }

  /** Records of other types are passed over, so a later release may add some. */
  private void note(int type, Slot payload)
      throws InvalidProtocolBufferException, RefusedException {
    if (type == Segment.PLAN) {
      plan =
          PlanCodec.decode(
              RadioProto.BeamPlan.parser().parseFrom(payload.bytes(), 0, payload.length()),
              site,
              () -> SurfaceLink.of(site));
    } else if (type == Segment.GAP) {
      LOG.warn(
          "{} lacks {} CPIs that the disk was too slow or too full for, so reports after them may differ from the live ones",
          segments.get(index),
          ByteBuffer.wrap(payload.bytes()).order(ByteOrder.LITTLE_ENDIAN).getLong());
    }
  }

  private void giveUp(@Nullable String fault, boolean torn) throws IOException {
    if (torn && index == segments.size() - 1) {
      LOG.info(
          "{} ends in a torn record, as after a crash; all before it was read",
          segments.get(index));
    } else {
      LOG.warn("Skipping the rest of the damaged segment {}: {}", segments.get(index), fault);
    }
    close();
  }
}
