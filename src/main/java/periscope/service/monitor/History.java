package periscope.service.monitor;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import periscope.io.wire.ReportCodec;
import periscope.proto.RadioProto;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.Report;
import periscope.signal.detect.MapView;
import periscope.tracking.fusion.FusionSettings;

/**
 * The recent past of each sensor and of the joint picture, as five frames a second of their own
 * time.
 *
 * <p>All share one budget of memory, and the longest history gives way first. A sensor's thread
 * only copies its maps, after its report has gone out; all else belongs to the HTTP thread.
 */
final class History implements Tap.Source {
  /** An hour of one default sensor. */
  private static final long MOST_BYTES = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16);

  private static final long FRAME_NS = 175_000_000;

  /** Bounds the cost to a sender that runs flat out. */
  private static final long LEAST_WALL_NS = 20_000_000;

  private static final int MOST_WAITING = 16;
  private static final int MOST_RANGES = 160;
  private static final int MOST_RATES = 48;
  private static final int MOST_PLOTS = 16;

  /** What a frame's objects take besides their arrays. */
  private static final int OVERHEAD_BYTES = 200;

  /**
   * One scan.
   *
   * @param number rises by one, and is never used again
   * @param encoded its report, with only the strongest plots
   * @param map of all beams; the joint picture has none
   */
  record Frame(long number, ByteString encoded, Optional<ThinMap> map) {
    RadioProto.ScanReport report() {
      try {
        return RadioProto.ScanReport.parseFrom(encoded);
      } catch (InvalidProtocolBufferException e) {
        throw new IllegalStateException("a report that was just written cannot be read", e);
      }
    }

    int bytes() {
      return OVERHEAD_BYTES + encoded.size() + map.map(ThinMap::bytes).orElse(0);
    }
  }

  private static final class Reel {
    final Deque<Frame> frames = new ArrayDeque<>();
    long bytes;
  }

  private final Executor httpThread;
  private final long mostBytes;
  private final LongSupplier wallNs;
  private final AtomicInteger waiting = new AtomicInteger();
  private final Map<String, Reel> reels = new HashMap<>();
  private long bytes;
  private long lastNumber;

  History(Executor httpThread, LongSupplier wallNs) {
    this(httpThread, wallNs, MOST_BYTES);
  }

  History(Executor httpThread, LongSupplier wallNs, long mostBytes) {
    this.httpThread = httpThread;
    this.wallNs = wallNs;
    this.mostBytes = mostBytes;
  }

  /** Returns the frames of a sensor or of the joint picture, oldest first. */
  Stream<Frame> of(String name) {
    Reel reel = reels.get(name);
    return reel == null ? Stream.empty() : reel.frames.stream();
  }

  @Override
  public Tap attach(Sensor sensor) {
    return tap(() -> sensor.pictures(MapView.LIVE));
  }

  @Override
  public Tap attachFused(FusionSettings fusion, boolean simulated) {
    return tap(List::of);
  }

  Tap tap(Supplier<List<MapPicture>> maps) {
    return new Tap() {
      private final Reel reel = new Reel();
      private OptionalLong framedNs = OptionalLong.empty();
      private long framedAtNs;

      @Override
      public void onReport(Report report) {
        boolean first = framedNs.isEmpty();
        if (first
            || (Math.abs(report.timeNs() - framedNs.getAsLong()) >= FRAME_NS
                && wallNs.getAsLong() - framedAtNs >= LEAST_WALL_NS
                && waiting.get() < MOST_WAITING)) {
          framedNs = OptionalLong.of(report.timeNs());
          framedAtNs = wallNs.getAsLong();
          List<MapPicture> copies = maps.get();
          waiting.incrementAndGet();
          httpThread.execute(
              () -> {
                waiting.decrementAndGet();
                if (first) {
                  // Ids start again with each connection, so two connections never share a history.
                  Reel earlier = reels.put(report.sensor(), reel);
                  bytes -= earlier == null ? 0 : earlier.bytes;
                }
                if (reel.equals(reels.get(report.sensor()))) {
                  add(reel, report, copies);
                }
              });
        }
      }
    };
  }

  private void add(Reel reel, Report report, List<MapPicture> maps) {
    var brief =
        new Report(
            report.sensor(),
            report.lastSequence(),
            report.timeNs(),
            report.plots().stream().limit(MOST_PLOTS).toList(),
            report.tracks(),
            report.rangeOffsetM());
    var frame =
        new Frame(
            ++lastNumber,
            ReportCodec.encode(brief).toByteString(),
            maps.isEmpty()
                ? Optional.empty()
                : Optional.of(
                    new ThinMap(
                        MapPicture.strongest(maps),
                        ThinMap.Window.WHOLE,
                        MOST_RANGES,
                        ThinMap.Window.WHOLE,
                        MOST_RATES)));
    reel.frames.add(frame);
    reel.bytes += frame.bytes();
    bytes += frame.bytes();
    while (bytes > mostBytes) {
      Reel longest = Collections.max(reels.values(), Comparator.comparingLong(one -> one.bytes));
      int freed = longest.frames.removeFirst().bytes();
      longest.bytes -= freed;
      bytes -= freed;
    }
    reels.values().removeIf(one -> one.frames.isEmpty() && !one.equals(reel));
  }
}
