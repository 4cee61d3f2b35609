package periscope.bridge;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import periscope.config.ConfigurationException;
import periscope.replay.IqStream;

/**
 * Samples from GNU Radio's ZeroMQ PUB sink: float32 I, Q, with the channels as one vector item.
 *
 * <p>The sink numbers nothing. A silence is taken for a gap as long as the wall clock says; shorter
 * gaps show in the symbol timing.
 */
public final class GnuRadioStream implements IqStream {
  private static final byte[] TAGS_MAGIC = {(byte) 0xf0, 0x5f, 0x01};
  private static final Duration SILENCE = Duration.ofSeconds(1);

  private final Subscription subscription;
  private final double sampleRateHz;
  private final BooleanSupplier stopped;
  private ByteBuffer pending = ByteBuffer.allocate(0);
  private long startNs = -1;
  private long samples;
  private long lost;

  public GnuRadioStream(String address, double sampleRateHz, BooleanSupplier stopped) {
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
      List<byte[]> parts = subscription.poll();
      // A key, if the sink has one, is a first part of its own.
      if (!parts.isEmpty()) {
        take(parts.get(parts.size() - 1));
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

  private void take(byte[] message) {
    if (startNs < 0 || subscription.afterSilence()) {
      if (Arrays.equals(Arrays.copyOf(message, TAGS_MAGIC.length), TAGS_MAGIC)) {
        throw new ConfigurationException(
            "the ZMQ PUB Sink sends tags among its samples; set its Pass Tags to No");
      }
      pending.position(pending.limit());
      lost =
          startNs < 0
              ? 0
              : Math.max(
                  lost + 1,
                  (long) ((Subscription.nowNs() - startNs) * 1e-9 * sampleRateHz) - samples);
      startNs = startNs < 0 ? Subscription.nowNs() : startNs;
    }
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
