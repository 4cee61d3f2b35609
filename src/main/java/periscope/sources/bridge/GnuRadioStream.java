package periscope.sources.bridge;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import periscope.config.ConfigurationException;
import periscope.dsp.SampleFormat;
import periscope.sources.waveform.IqStream;
import zmq.Msg;

/**
 * Samples from GNU Radio's ZeroMQ PUB sink: I, Q in a wire format, with the channels as one vector
 * item.
 *
 * <p>The sink numbers nothing. Time is counted in samples, which is exact while none are lost.
 * After any sign of a loss, the wall clock says how long it was: a silence, a break in the symbol
 * timing, or a count that lags though nothing waits to be read.
 */
public final class GnuRadioStream implements IqStream {
  private static final byte[] TAGS_MAGIC = {(byte) 0xf0, 0x5f, 0x01};
  private static final Duration SILENCE = Duration.ofSeconds(1);

  /** Far more than a flowgraph's buffers hold, and less than a map's events take to go stale. */
  private static final long MOST_LAG_NS = TimeUnit.SECONDS.toNanos(2);

  private final MessagePool pool = new MessagePool();
  private final Subscription subscription;
  private final LongSupplier clockNs;
  private boolean gapSeen;
  private final double sampleRateHz;
  private final BooleanSupplier stopped;
  private final Strand strand;

  /** The messages that are held, each with the place of its first byte in the stream. */
  private final List<Message> messages = new ArrayList<>();

  /** The gaps that have not been passed yet. */
  private final Deque<Gap> gaps = new ArrayDeque<>();

  private long startNs = -1;
  private long bytes;
  private long lost;
  private long lostBefore;
  private boolean ended;

  private record Message(long start, ByteBuffer data) {}

  /** Before a sample, so many have been lost in all. */
  private record Gap(long sample, long lost) {}

  public GnuRadioStream(
      String address,
      int channels,
      SampleFormat format,
      double sampleRateHz,
      BooleanSupplier stopped) {
    this(address, channels, format, sampleRateHz, stopped, Subscription::nowNs);
  }

  GnuRadioStream(
      String address,
      int channels,
      SampleFormat format,
      double sampleRateHz,
      BooleanSupplier stopped,
      LongSupplier clockNs) {
    this.clockNs = clockNs;
    subscription = new Subscription(address, SILENCE, pool);
    strand = new Strand(channels, format, this::copy);
    this.sampleRateHz = sampleRateHz;
    this.stopped = stopped;
  }

  @Override
  public List<Strand> strands() {
    return List.of(strand);
  }

  @Override
  public long hold(long from, long until) {
    ended = false;
    while (true) {
      forget(from);
      if (!gaps.isEmpty() && gaps.peek().sample() < until) {
        return gaps.peek().sample();
      }
      if (samples() >= until) {
        return until;
      }
      if (stopped.getAsBoolean()) {
        ended = true;
        return samples();
      }
      boolean fresh = subscription.drained();
      List<Msg> parts = subscription.receive();
      // A key, if the sink has one, is a first part of its own.
      if (!parts.isEmpty()) {
        take(parts.get(parts.size() - 1).buf(), fresh);
      }
    }
  }

  @Override
  public boolean ended() {
    return ended;
  }

  private long samples() {
    return bytes / strand.bytes();
  }

  private void forget(long before) {
    while (!gaps.isEmpty() && gaps.peek().sample() <= before) {
      lostBefore = gaps.remove().lost();
    }
    if (messages.size() > 1 && messages.get(1).start() <= before * strand.bytes()) {
      List<Message> passed = messages.subList(0, indexOf(before * strand.bytes()));
      passed.forEach(message -> pool.release(message.data()));
      passed.clear();
    }
  }

  /** Returns the last message that starts at a byte or before it. */
  private int indexOf(long at) {
    int low = 0;
    for (int high = messages.size() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (messages.get(middle).start() <= at) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  private void copy(long first, int count, byte[] into, int at) {
    long from = first * strand.bytes();
    long until = from + (long) count * strand.bytes();
    for (int i = indexOf(from); from < until; i++) {
      Message message = messages.get(i);
      int length =
          (int)
              (Math.min(until, i + 1 < messages.size() ? messages.get(i + 1).start() : bytes)
                  - from);
      message.data().get((int) (from - message.start()), into, at, length);
      from += length;
      at += length;
    }
  }

  private void take(ByteBuffer message, boolean fresh) {
    boolean restarted = startNs < 0 || subscription.afterSilence();
    if (restarted
        && message.limit() >= TAGS_MAGIC.length
        && message.slice(0, TAGS_MAGIC.length).equals(ByteBuffer.wrap(TAGS_MAGIC))) {
      throw new ConfigurationException(
          "the ZMQ PUB Sink sends tags among its samples; set its Pass Tags to No");
    }
    long items = message.limit() / strand.bytes();
    long lagNs =
        clockNs.getAsLong() - startNs - Math.round((samples() + lost + items) / sampleRateHz * 1e9);
    if (startNs < 0) {
      startNs = clockNs.getAsLong();
    } else if (restarted) {
      // What is left of an item belongs to no other.
      bytes = samples() * strand.bytes();
      messages.removeIf(held -> held.start() >= bytes);
      lose(Math.max(1, (long) (lagNs * 1e-9 * sampleRateHz)));
    } else if (gapSeen) {
      startNs += Math.max(0, lagNs);
    } else if (fresh && lagNs > MOST_LAG_NS) {
      lose((long) (lagNs * 1e-9 * sampleRateHz));
    }
    gapSeen = false;
    messages.add(new Message(bytes, message));
    bytes += message.limit();
  }

  private void lose(long count) {
    lost += count;
    gaps.add(new Gap(samples(), lost));
  }

  @Override
  public void noteGap() {
    gapSeen = true;
  }

  @Override
  public long lost() {
    return lostBefore;
  }

  @Override
  public long startNs() {
    return startNs;
  }

  @Override
  public double progress() {
    return 0;
  }

  @Override
  public void close() {
    subscription.close();
  }
}
