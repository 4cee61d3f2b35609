package periscope.bridge;

import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import periscope.beam.BeamPlan;
import periscope.config.ConfigurationException;
import periscope.detect.Cpi;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.replay.Conventions;
import periscope.replay.CpiReader;
import periscope.site.Site;

/**
 * Channel estimates from an OpenISAC backend's monostatic stream.
 *
 * <p>At the start and after each silence it turns the backend's own clutter filter and transforms
 * off, sets the symbol stride, which cannot be read back, and asks for the format.
 */
public final class OpenIsacReader implements CpiReader {
  private static final Logger LOG = LoggerFactory.getLogger(OpenIsacReader.class);
  private static final long ASK_AGAIN_NS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int ASKS_FOR_ESTIMATES = 10;

  private final Site site;
  private final int stride;
  private final Conventions conventions;
  private final BooleanSupplier stopped;
  private final Subscription frames;
  private final ZMQ.Socket control;
  private final BeamPlan plan;
  private final Cpi cpi;
  private @Nullable OpenIsacFormat format;
  private long askAtNs = System.nanoTime();
  private int otherFormats;
  private long lastSymbol = -1;
  private long gaps;

  public OpenIsacReader(
      String dataAddress,
      String controlAddress,
      Site site,
      int stride,
      Conventions conventions,
      BooleanSupplier stopped) {
    this.site = site;
    this.stride = stride;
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
        format = null;
      }
      negotiate();
      if (!parts.isEmpty() && format != null && format.fits(parts.get(0))) {
        format.copy(parts.get(0), conventions, cpi.received);
        stamp(format.firstSymbol(parts.get(0)));
        return cpi;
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
    return gaps;
  }

  @Override
  public void close() {
    frames.close();
  }

  private void negotiate() {
    for (byte[] reply; (reply = control.recv(ZMQ.DONTWAIT)) != null; ) {
      OpenIsacFormat.parse(reply).ifPresent(this::adopt);
    }
    if (format == null && System.nanoTime() - askAtNs >= 0) {
      askAtNs = System.nanoTime() + ASK_AGAIN_NS;
      control.send(OpenIsacFormat.command("CMD MTI ", 0));
      control.send(OpenIsacFormat.command("CMD SKIP", 1));
      control.send(OpenIsacFormat.command("CMD STRD", stride));
      control.send(OpenIsacFormat.command("REQ PARM", 0));
    }
  }

  private void adopt(OpenIsacFormat reported) {
    if (reported.frameFormat() == OpenIsacFormat.CHANNEL_ESTIMATES) {
      reported.check(site);
      format = reported;
      otherFormats = 0;
    } else if (++otherFormats == ASKS_FOR_ESTIMATES) {
      throw new ConfigurationException(
          "OpenISAC keeps sending frames of format "
              + reported.frameFormat()
              + ", and not channel estimates; turn off its backend processing and its compact mask");
    }
  }

  /**
   * Frames carry no time. They are a dwell apart, unless their symbols or the wall clock say more.
   */
  private void stamp(OptionalLong firstSymbol) {
    double dwellNs = site.radio().dwellS() * 1e9;
    double byClock = (Subscription.nowNs() - cpi.timeNs) / dwellNs;
    long symbols = firstSymbol.orElse(-1) - lastSymbol;
    double dwells =
        symbols > 0 && lastSymbol >= 0
            ? (double) symbols / stride / site.radio().symbols()
            : byClock > 3 ? byClock : 1;
    if (cpi.sequence > 0 && dwells > 1.5 && Long.bitCount(++gaps) == 1) {
      LOG.warn("Frames from OpenISAC are missing; {} gaps so far", gaps);
    }
    cpi.timeNs =
        cpi.sequence++ == 0 ? Subscription.nowNs() : cpi.timeNs + Math.round(dwells * dwellNs);
    lastSymbol = firstSymbol.orElse(-1);
  }
}
