package periscope.service.monitor;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import periscope.proto.RadioProto;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.pipeline.MapPicture;
import periscope.service.pipeline.Report;
import periscope.service.wire.ReportCodec;
import periscope.site.Location;
import periscope.tracking.fusion.FusionSettings;

/**
 * The past of each sensor and of the joint picture: five frames a second of their own time, or of a
 * replay every scan. It stays when a radio leaves.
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

  /** A replay's frames are small by the time that they wait. */
  private static final int MOST_WAITING_OF_REPLAYS = 1024;

  private static final int MOST_NAMES = 512;
  private static final int MOST_RANGES = 160;
  private static final int MOST_RATES = 48;
  private static final int MOST_PLOTS = 16;

  /** What a frame's objects take besides their arrays. */
  private static final int OVERHEAD_BYTES = 200;

  /**
   * One scan.
   *
   * @param number rises by one, and is never used again
   * @param connection counts a sensor's from 1; ids start again with each
   * @param leftOut how many scans just before it are not kept
   * @param encoded its report, with only the strongest plots
   * @param map of all beams; the joint picture has none, and an old frame of a long replay has lost
   *     it
   * @param profile the highest level at each range
   */
  record Frame(
      long number,
      int connection,
      long leftOut,
      ByteString encoded,
      Optional<ThinMap> map,
      Optional<ThinMap> profile) {
    RadioProto.ScanReport report() {
      try {
        return RadioProto.ScanReport.parseFrom(encoded);
      } catch (InvalidProtocolBufferException e) {
        throw new IllegalStateException("a report that was just written cannot be read", e);
      }
    }

    int bytes() {
      return OVERHEAD_BYTES
          + encoded.size()
          + map.map(ThinMap::bytes).orElse(0)
          + profile.map(ThinMap::bytes).orElse(0);
    }
  }

  /**
   * What is known of a sensor, also once it has left.
   *
   * @param site as JSON
   */
  record Source(String name, Optional<Location> location, String site, boolean replay) {}

  private static final class Reel {
    final NavigableMap<Long, Frame> frames = new TreeMap<>();
    Source source;
    int connections;
    long bytes;

    /** The frames up to this one have lost their maps. */
    long stripped;

    boolean thinned;
    boolean ended;

    Reel(Source source) {
      this.source = source;
    }
  }

  private final Executor httpThread;
  private final long mostBytes;
  private final LongSupplier wallNs;
  private final AtomicInteger waiting = new AtomicInteger();

  /** In the order of their last connection. */
  private final Map<String, Reel> reels = new LinkedHashMap<>();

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

  /** Returns the frames of a sensor or of the joint picture that come after one, oldest first. */
  Stream<Frame> of(String name, long after) {
    return reel(name).stream().flatMap(reel -> reel.frames.tailMap(after, false).values().stream());
  }

  Optional<Source> source(String name) {
    return reel(name).map(reel -> reel.source);
  }

  /** Says whether any scan is missing from the frames. */
  boolean thinned(String name) {
    return reel(name).filter(reel -> reel.thinned).isPresent();
  }

  void end(String name) {
    reel(name).ifPresent(reel -> reel.ended = true);
  }

  /** Returns each name that has frames, and whether it is a replay that has ended. */
  ObjectNode names() {
    ObjectNode json = Views.object();
    reels.values().stream()
        .filter(reel -> !reel.frames.isEmpty())
        .forEach(reel -> json.putObject(reel.source.name).put("ended", reel.ended));
    return json;
  }

  @Override
  public Tap attach(Sensor sensor) {
    return tap(
        new Source(
            sensor.name(),
            sensor.configuration().location(),
            Views.site(sensor).toString(),
            sensor.replayed()),
        sensor::picturesForATap);
  }

  @Override
  public Tap attachFused(FusionSettings fusion, boolean simulated) {
    return tap(
        new Source(FusionSettings.NAME, Optional.of(fusion.origin()), "{}", false), List::of);
  }

  Tap tap(Source source, Supplier<List<Supplier<MapPicture>>> maps) {
    var connection = new AtomicInteger();
    httpThread.execute(() -> connection.set(connect(source)));
    return new Tap() {
      private OptionalLong framedNs = OptionalLong.empty();
      private long framedAtNs;
      private long leftOut;

      @Override
      public void onReport(Report report) {
        boolean due =
            source.replay
                ? waiting.get() < MOST_WAITING_OF_REPLAYS
                : framedNs.isEmpty()
                    || (Math.abs(report.timeNs() - framedNs.getAsLong()) >= FRAME_NS
                        && wallNs.getAsLong() - framedAtNs >= LEAST_WALL_NS
                        && waiting.get() < MOST_WAITING);
        if (!due) {
          leftOut++;
          return;
        }
        framedNs = OptionalLong.of(report.timeNs());
        framedAtNs = wallNs.getAsLong();
        long before = leftOut;
        leftOut = 0;
        List<Supplier<MapPicture>> copies = maps.get();
        // A replay can wait, and must not outrun the HTTP thread.
        Optional<ThinMap> made = source.replay ? thin(copies) : Optional.empty();
        List<Supplier<MapPicture>> left = source.replay ? List.of() : copies;
        waiting.incrementAndGet();
        httpThread.execute(
            () -> {
              waiting.decrementAndGet();
              reel(source.name)
                  .ifPresent(
                      reel ->
                          add(reel, connection.get(), before, report, made.or(() -> thin(left))));
            });
      }

      @Override
      public void onEnd() {
        httpThread.execute(
            () ->
                reel(source.name)
                    .filter(reel -> reel.connections == connection.get())
                    .ifPresent(reel -> reel.ended = source.replay));
      }
    };
  }

  private Optional<Reel> reel(String name) {
    return Optional.ofNullable(reels.get(name));
  }

  private int connect(Source source) {
    Reel reel = Objects.requireNonNullElseGet(reels.remove(source.name), () -> new Reel(source));
    reel.source = source;
    reel.ended = false;
    reels.put(source.name, reel);
    if (reels.size() > MOST_NAMES) {
      Reel oldest = reels.values().iterator().next();
      reels.remove(oldest.source.name);
      bytes -= oldest.bytes;
    }
    return ++reel.connections;
  }

  private static Optional<ThinMap> thin(List<Supplier<MapPicture>> maps) {
    return maps.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new ThinMap(
                MapPicture.strongest(maps.stream().map(Supplier::get).toList()),
                ThinMap.Window.WHOLE,
                MOST_RANGES,
                ThinMap.Window.WHOLE,
                MOST_RATES));
  }

  private void add(Reel reel, int connection, long leftOut, Report report, Optional<ThinMap> map) {
    var brief =
        new Report(
            report.sensor(),
            report.lastSequence(),
            report.timeNs(),
            report.plots().stream().limit(MOST_PLOTS).toList(),
            report.tracks(),
            report.rangeOffsetM());
    reel.thinned |= leftOut > 0;
    put(
        reel,
        new Frame(
            ++lastNumber,
            connection,
            leftOut,
            ReportCodec.encode(brief).toByteString(),
            map,
            map.map(ThinMap::new)));
    while (bytes > mostBytes) {
      shorten(Collections.max(reels.values(), Comparator.comparingLong(one -> one.bytes)));
    }
  }

  /** A replay loses its oldest maps before it loses any scan. */
  private void shorten(Reel reel) {
    Map.Entry<Long, Frame> mapped =
        reel.source.replay ? reel.frames.higherEntry(reel.stripped) : null;
    if (mapped != null) {
      Frame old = mapped.getValue();
      reel.stripped = old.number;
      put(
          reel,
          new Frame(
              old.number, old.connection, old.leftOut, old.encoded, Optional.empty(), old.profile));
    } else {
      reel.thinned = true;
      count(reel, -reel.frames.pollFirstEntry().getValue().bytes());
    }
  }

  private void put(Reel reel, Frame frame) {
    Frame replaced = reel.frames.put(frame.number, frame);
    count(reel, frame.bytes() - (replaced == null ? 0 : replaced.bytes()));
  }

  private void count(Reel reel, int more) {
    reel.bytes += more;
    bytes += more;
  }
}
