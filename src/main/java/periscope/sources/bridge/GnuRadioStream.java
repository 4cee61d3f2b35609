package periscope.sources.bridge;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import periscope.config.ConfigurationException;
import periscope.sources.waveform.IqStream;

/**
 * Samples from GNU Radio's ZeroMQ PUB sink: float32 I, Q, with the channels as one vector item.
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

  private final Subscription subscription;
  private final LongSupplier clockNs;
  private boolean gapSeen;
  private final double sampleRateHz;
  private final BooleanSupplier stopped;
  private ByteBuffer pending = ByteBuffer.allocate(0);
  private long startNs = -1;
  private long samples;
  private long lost;

  public GnuRadioStream(String address, double sampleRateHz, BooleanSupplier stopped) {
    this(address, sampleRateHz, stopped, Subscription::nowNs);
  }

  GnuRadioStream(
      String address, double sampleRateHz, BooleanSupplier stopped, LongSupplier clockNs) {
    this.clockNs = clockNs;
    subscription = new Subscription(address, SILENCE);
    this.sampleRateHz = sampleRateHz;
    this.stopped = stopped;
  }

  @Override
  public int read(float[][] channels, int at, int most) {
    int itemBytes = 8 * channels.length;
    while (pending.remaining() < itemBytes) {
      if (stopped.getAsBoolean()) {
        return -1;
      }
      boolean fresh = subscription.drained();
      List<byte[]> parts = subscription.poll();
      // A key, if the sink has one, is a first part of its own.
      if (!parts.isEmpty()) {
        byte[] message = parts.get(parts.size() - 1);
        take(message, message.length / itemBytes, fresh);
      }
    }
    int count = Math.min(most, pending.remaining() / itemBytes);
    for (int i = 2 * at; i < 2 * (at + count); i += 2) {
      for (float[] channel : channels) {
        channel[i] = pending.getFloat();
        channel[i + 1] = pending.getFloat();
      }
    }
    samples += count;
    return count;
  }

  private void take(byte[] message, int items, boolean fresh) {
    boolean restarted = startNs < 0 || subscription.afterSilence();
    if (restarted && Arrays.equals(Arrays.copyOf(message, TAGS_MAGIC.length), TAGS_MAGIC)) {
      throw new ConfigurationException(
          "the ZMQ PUB Sink sends tags among its samples; set its Pass Tags to No");
    }
    long lagNs =
        clockNs.getAsLong() - startNs - Math.round((samples + lost + items) / sampleRateHz * 1e9);
    if (startNs < 0) {
      startNs = clockNs.getAsLong();
    } else if (restarted) {
      pending.position(pending.limit());
      lost += Math.max(1, (long) (lagNs * 1e-9 * sampleRateHz));
    } else if (gapSeen) {
      startNs += Math.max(0, lagNs);
    } else if (fresh && lagNs > MOST_LAG_NS) {
      lost += (long) (lagNs * 1e-9 * sampleRateHz);
    }
    gapSeen = false;
    pending =
        (pending.hasRemaining()
                ? ByteBuffer.allocate(pending.remaining() + message.length)
                    .put(pending)
                    .put(message)
                    .flip()
                : ByteBuffer.wrap(message))
            .order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public void noteGap() {
    gapSeen = true;
  }

  @Override
  public long lost() {
    return lost;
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
