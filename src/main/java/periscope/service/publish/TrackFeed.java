package periscope.service.publish;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardSocketOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import periscope.config.ConfigurationException;
import periscope.config.Output;
import periscope.service.pipeline.Report;
import periscope.tracking.track.Track;
import us.hebi.matlab.mat.types.Source;

/**
 * Sends each track over UDP: at its start, then once a period, and once more at its end.
 *
 * <p>Time is that of the reports. A faint track may be absent from a few of them, so it counts as
 * ended only when it has stayed away for a while.
 */
final class TrackFeed implements Destination {
  private static final long ABSENCE_NS = TimeUnit.SECONDS.toNanos(1);

  /**
   * The numbers above this are for ids that last, so that a service and {@code fuse} never clash.
   */
  private static final int LAST_NUMBER = 0x7fff;

  /** A track that was announced: how it was last seen, and when it was last sent. */
  private record Live(TrackUpdate seen, long sentNs) {}

  private final Output output;
  private final TrackUpdate.Format format;
  private final DatagramSocket socket;
  private final Map<Source, Map<Long, Live>> live = new HashMap<>();
  private final BitSet numbersInUse = new BitSet();
  private int lastNumber;

  TrackFeed(Output output, TrackUpdate.Format format) throws IOException {
    this.output = output;
    this.format = format;
    socket = socket(output);
  }

  /** Returns a socket that is not bound yet, with the output's settings for multicast. */
  static DatagramSocket socket(Output output) throws IOException {
    NetworkInterface named =
        output.networkInterface().isEmpty()
            ? null
            : NetworkInterface.getByName(output.networkInterface());
    if (named == null && !output.networkInterface().isEmpty()) {
      throw new ConfigurationException(
          output
              + " names the interface "
              + output.networkInterface()
              + ", but this machine has "
              + NetworkInterface.networkInterfaces()
                  .map(NetworkInterface::getName)
                  .collect(Collectors.joining(", ")));
    }
    var socket = new DatagramSocket(null);
    socket.setOption(
        StandardSocketOptions.IP_MULTICAST_TTL, output.options().getOrDefault("ttl", 1));
    if (named != null) {
      socket.setOption(StandardSocketOptions.IP_MULTICAST_IF, named);
    }
    return socket;
  }

  static Duration period(Output output) {
    return Duration.ofMillis(output.options().getOrDefault("period_ms", 1000));
  }

  @Override
  public void send(Source source, Report report) throws IOException {
    if (source.location().isEmpty()) {
      throw new IOException("the sensor " + source.sensor() + " has no location");
    }
    Map<Long, Live> tracks = live.computeIfAbsent(source, unused -> new HashMap<>());
    var due = new ArrayList<TrackUpdate>();
    for (Track track : report.tracks()) {
      Live known = tracks.get(track.id());
      var update =
          new TrackUpdate(
              source,
              track,
              source.lastingIds()
                  ? LAST_NUMBER + 1 + Math.floorMod(track.id(), LAST_NUMBER + 1)
                  : known == null ? nextNumber() : known.seen().number(),
              source.lastingIds() ? 0 : known == null ? report.timeNs() : known.seen().startNs(),
              report.timeNs(),
              known == null,
              false);
      boolean waits =
          known != null
              && report.timeNs() >= known.sentNs()
              && report.timeNs() - known.sentNs() < period(output).toNanos();
      tracks.put(
          track.id(), new Live(update, known != null && waits ? known.sentNs() : report.timeNs()));
      if (!waits) {
        due.add(update);
      }
    }
    due.addAll(
        end(tracks, seen -> Math.abs((double) report.timeNs() - seen.timeNs()) > ABSENCE_NS));
    transmit(due);
  }

  @Override
  public void end(Source source, long lastNs) throws IOException {
    transmit(end(Objects.requireNonNullElseGet(live.remove(source), HashMap::new), seen -> true));
  }

  @Override
  public void close() {
    socket.close();
  }

  private List<TrackUpdate> end(Map<Long, Live> tracks, Predicate<TrackUpdate> absent) {
    List<TrackUpdate> ended =
        tracks.values().stream()
            .map(Live::seen)
            .filter(absent)
            .map(
                seen ->
                    new TrackUpdate(
                        seen.source(),
                        seen.track(),
                        seen.number(),
                        seen.startNs(),
                        seen.timeNs(),
                        false,
                        true))
            .toList();
    for (TrackUpdate update : ended) {
      tracks.remove(update.track().id());
      numbersInUse.clear(update.number());
    }
    return ended;
  }

  /** Goes round, so that a number rests for as long as it can before it is used again. */
  private int nextNumber() {
    int next = numbersInUse.nextClearBit(lastNumber + 1);
    lastNumber = Math.min(LAST_NUMBER, next <= LAST_NUMBER ? next : numbersInUse.nextClearBit(1));
    numbersInUse.set(lastNumber);
    return lastNumber;
  }

  private void transmit(List<TrackUpdate> updates) throws IOException {
    for (TrackUpdate update : updates) {
      InetAddress to = InetAddress.getByName(output.host());
      if (!socket.isBound()) {
        socket.bind(to.isLoopbackAddress() ? new InetSocketAddress(to, 0) : null);
      }
      byte[] bytes = format.encode(update);
      socket.send(new DatagramPacket(bytes, bytes.length, to, output.port()));
    }
  }
}
