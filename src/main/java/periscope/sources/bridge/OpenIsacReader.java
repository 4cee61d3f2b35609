package periscope.sources.bridge;

import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import periscope.config.ConfigurationException;
import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Channel estimates from an OpenISAC backend's monostatic stream.
 *
 * <p>At the start and after each silence it turns the backend's own clutter filter and transforms
 * off, sets the symbol stride, which cannot be read back, and asks for the format.
 */
public final class OpenIsacReader implements CpiReader {
  private static final long ASK_AGAIN_NS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int ASKS_FOR_ESTIMATES = 10;

  private final Site site;
  private final OpenIsacClock clock;
  private final Conventions conventions;
  private final BooleanSupplier stopped;
  private final Subscription frames;
  private final ZMQ.Socket control;
  private final BeamPlan plan;
  private final Cpi cpi;
  private @Nullable OpenIsacFormat format;
  private long askAtNs = System.nanoTime();
  private int otherFormats;
  private boolean setUp;

  public OpenIsacReader(
      String dataAddress,
      String controlAddress,
      Site site,
      OptionalInt stride,
      Conventions conventions,
      BooleanSupplier stopped) {
    this.site = site;
    clock = new OpenIsacClock(site.radio(), stride);
    this.conventions = conventions;
    this.stopped = stopped;
    frames =
        new Subscription(
            dataAddress, Duration.ofMillis(1000 + (long) (3000 * site.radio().dwellS())));
    control = frames.connect(SocketType.DEALER, controlAddress);
    plan = BeamPlan.plain(site);
    cpi =
        new Cpi(
            Samples.allocate(
                SampleFormat.CF32,
                site.antennas(),
                site.radio().symbols(),
                site.radio().subcarriers()),
            new Samples());
    cpi.planId = plan.id();
  }

  @Override
  public @Nullable Cpi next() {
    while (!stopped.getAsBoolean()) {
      List<byte[]> parts = frames.poll();
      // A backend that was away may have restarted, with its filter on again.
      if (!parts.isEmpty()
          && format != null
          && (frames.afterSilence() || !format.fits(parts.get(0)))) {
        setUp = false;
      }
      negotiate();
      if (!parts.isEmpty() && format != null) {
        if (format.fits(parts.get(0))) {
          format.copy(parts.get(0), conventions, cpi.received);
          cpi.sequence++;
          cpi.timeNs = clock.stamp(format.firstSymbol(parts.get(0)), Subscription.nowNs());
          return cpi;
        }
        clock.gap();
      }
    }
    return null;
  }

  @Override
  public BeamPlan plan() {
    return plan;
  }

  @Override
  public double progress() {
    return 0;
  }

  @Override
  public long gaps() {
    return clock.gaps();
  }

  @Override
  public void close() {
    frames.close();
  }

  private void negotiate() {
    for (byte[] reply; (reply = control.recv(ZMQ.DONTWAIT)) != null; ) {
      OpenIsacFormat.parse(reply).ifPresent(this::adopt);
    }
    if (!setUp && System.nanoTime() - askAtNs >= 0) {
      askAtNs = System.nanoTime() + ASK_AGAIN_NS;
      control.send(OpenIsacFormat.command("CMD MTI ", 0));
      control.send(OpenIsacFormat.command("CMD SKIP", 1));
      control.send(OpenIsacFormat.command("CMD STRD", clock.stride()));
      control.send(OpenIsacFormat.command("REQ PARM", 0));
    }
  }

  private void adopt(OpenIsacFormat reported) {
    if (reported.frameFormat() == OpenIsacFormat.CHANNEL_ESTIMATES) {
      reported.check(site);
      format = reported;
      setUp = true;
      otherFormats = 0;
      return;
    }
    format = null;
    setUp = false;
    if (++otherFormats == ASKS_FOR_ESTIMATES) {
      throw new ConfigurationException(
          "OpenISAC keeps sending frames of format "
              + reported.frameFormat()
              + ", and not channel estimates; turn off its backend processing and its compact mask");
    }
  }
}
